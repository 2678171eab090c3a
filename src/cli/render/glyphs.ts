/**
 * The characters that pictures are drawn with. None of them needs colour to be read.
 * @module
 */
import type { Line, Span } from "./line.ts";

const UNICODE = {
  /** A bar's cell, and the eighths that may end it. */
  bar: "█",
  barEnds: [..."▏▎▍▌▋▊▉"],
  shades: [..."░▒▓█"],
  heights: [..."▁▂▃▄▅▆▇█"],
  corners: [..."┌┐└┘"],
  across: "─",
  down: "│",
};
const ASCII: typeof UNICODE = {
  bar: "#",
  barEnds: ["|"],
  shades: [...".:*#"],
  heights: [..."_.:=*#"],
  corners: [..."++++"],
  across: "-",
  down: "|",
};
/** Each stands in for one character, so that nothing moves. */
const STAND_INS: Record<string, string> = { "·": "|", "…": "~", "°": "d", "²": "2", "×": "x" };

/** The characters for a terminal with Unicode, or for one without. */
export function glyphsFor(isAscii = false): typeof UNICODE {
  return isAscii ? ASCII : UNICODE;
}

/** Whether the locale or the terminal says that there is no Unicode. A container often has no locale at all. */
export function lacksUnicode(env: Record<string, string>): boolean {
  return !/utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || "UTF-8") ||
    /^(dumb|vt\d+)$/.test(env.TERM ?? "");
}

/** A line without the marks that s3peek itself puts in text. */
export function withoutMarks(line: Line): Line {
  return line.map((span) => ({
    ...span,
    text: span.text.replace(/[·…°²×]/g, (mark) => STAND_INS[mark] ?? mark),
  }));
}

/** A bar for a count, which is `width` long for the largest. Only that of zero is empty. */
export function barSpan(count: number, largest: number, width: number, isAscii?: boolean): Span {
  const { bar, barEnds } = glyphsFor(isAscii);
  const steps = barEnds.length + 1;
  const length = count > 0 ? Math.max(1, Math.round(count / largest * width * steps)) : 0;
  const text = bar.repeat(Math.floor(length / steps)) + (barEnds[length % steps - 1] ?? "");
  return { text, style: "sky" };
}

/** The one of some levels that stands for a value. Zero is a blank. */
export function levelOf(value: number, largest: number, levels: string[]): string {
  return value > 0
    ? levels[Math.min(levels.length, Math.ceil(value / largest * levels.length)) - 1] ?? " "
    : " ";
}
