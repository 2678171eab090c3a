import stringWidth from "fast-string-width";
import type { Cell, Tone } from "../../base/section.ts";
import { escapeText, isPlainAscii } from "./escape.ts";

/** What a span can stand for. */
export type Style = Tone | "heading" | "rule" | "folder" | "good" | "match" | "cursor" | "qr";

/** Text in one style. Make it with {@link span}, which escapes it. */
export interface Span {
  readonly text: string;
  readonly style?: Style;
}

/** One line of output. */
export type Line = Span[];

/** Any text as a span that is safe to print. */
export function span(text: string, style?: Style): Span {
  return { text: escapeText(text), style };
}

/** A report's cells as a line. */
export function spansOf(cells: Cell[]): Line {
  return cells.map(({ text, tone }) => span(text, tone));
}

/** A run of blanks. */
export function blanks(count: number): Span {
  return { text: " ".repeat(Math.max(0, count)) };
}

/** A line's text, without styles. */
export function textOfLine(line: Line): string {
  return line.map(({ text }) => text).join("");
}

/** How many cells of a terminal some escaped text takes. */
export function textWidth(text: string): number {
  return isPlainAscii(text) ? text.length : stringWidth(text);
}

/** How many cells of a terminal a line takes. */
export function widthOf(line: Line): number {
  return line.reduce((width, { text }) => width + textWidth(text), 0);
}

/** The parts that are set, with a dim dot between them. */
export function dotted(parts: (Span | undefined | false | "")[]): Line {
  return parts.filter((part) => typeof part === "object")
    .flatMap((part, index) => index === 0 ? [part] : [span(" · ", "dim"), part]);
}

/** Lines moved to the right. */
export function indented(lines: Line[]): Line[] {
  return lines.map((line) => line.length > 0 ? [blanks(2), ...line] : line);
}
