import type { Fact, Section } from "../../base/section.ts";
import { counted } from "../../base/units.ts";
import { wrapLine } from "./fit.ts";
import { type Line, span, spansOf, widthOf } from "./line.ts";
import { MAP_MARGIN, mapLines } from "./map.ts";
import { tableLines } from "./table.ts";
import { treeLines } from "./tree.ts";
import { hintText } from "./wording.ts";

/** The room that a report has. */
export interface Viewport {
  /** Infinity in a pipe, where nothing is cut. */
  width: number;
  /** How many lines a terminal has. Unset in a pipe. */
  height?: number;
  /** Set where the locale has no Unicode, so that pictures must do without. */
  isAscii?: boolean;
  /** A tree folds beyond this many lines. */
  treeLines?: number;
  /** How many lines a map has, and a section that shrinks. */
  shrunkLines?: number;
  /** How to see what a table left out. */
  remedy?: string;
  /** Leaves that unsaid, where the reader knows that it is a glimpse. */
  isQuiet?: boolean;
}

/** A report as lines. */
export interface Layout {
  lines: Line[];
  /** The lines that open a part. */
  parts: number[];
  /** Whether a tree is folded. */
  isFolded: boolean;
  /** Whether a table lost text or columns to the width, or a line was broken. */
  isCut: boolean;
}

/** Lays sections out, with no line wider than the room. */
export function layOut(sections: Section[], viewport: Viewport): Layout {
  const layout: Layout = { lines: [], parts: [], isFolded: false, isCut: false };
  const { lines } = layout;
  for (const section of sections) {
    const body = bodyOf(section, viewport, layout);
    if (body.length === 0 && !section.opensPart) continue;
    if (lines.length > 0 && !section.isJoined) lines.push([]);
    if (section.opensPart) layout.parts.push(lines.length);
    if (section.title) lines.push(...wrapLine([span(section.title, "heading")], viewport.width));
    for (const line of body) {
      const rows = wrapLine(line, viewport.width);
      layout.isCut ||= rows.length > 1;
      for (const row of rows) lines.push(row);
    }
  }
  return layout;
}

function bodyOf(section: Section, viewport: Viewport, layout: Layout): Line[] {
  const maxLines = section.shrinks ? viewport.shrunkLines : undefined;
  switch (section.kind) {
    case "facts":
      return factLines(section.facts, viewport.width);
    case "text":
      return section.lines.map(spansOf);
    case "map": {
      const rows = viewport.shrunkLines && viewport.shrunkLines - MAP_MARGIN;
      return mapLines(section.draw, { ...viewport, rows });
    }
    case "hint":
      return [[span(hintText(section.hint), "dim")]];
    case "tree": {
      const { lines, isFolded } = treeLines(
        section.root,
        maxLines ?? viewport.treeLines ?? Infinity,
        maxLines !== undefined,
      );
      layout.isFolded ||= isFolded;
      return lines;
    }
    case "table": {
      const { columns, rows, shrinks = "" } = section;
      const shown = maxLines && rows.length >= maxLines ? rows.slice(0, maxLines - 2) : rows;
      const { lines, note } = tableLines(columns, shown.map(spansOf), viewport.width);
      if (shown !== rows) {
        const more = counted(rows.length - shown.length, `more ${shrinks}`);
        lines.push([span(`… and ${more}. ${viewport.remedy ?? ""}`.trim(), "dim")]);
      }
      if (note && !viewport.isQuiet) {
        lines.push([span(`${note} ${viewport.remedy ?? ""}`.trim(), "dim")]);
      }
      layout.isCut ||= note !== "";
      return lines;
    }
  }
}

/** Facts with dots between them, breaking lines between facts alone. */
function factLines(facts: Fact[], width: number): Line[] {
  const dot = span(" · ", "dim");
  const lines: Line[] = [];
  for (const { label, text, tone } of facts) {
    const fact = [...label ? [span(`${label} `, "dim")] : [], span(text, tone)];
    const last = lines.at(-1);
    if (last && widthOf([...last, dot, ...fact]) <= width) last.push(dot, ...fact);
    else lines.push(fact);
  }
  return lines;
}
