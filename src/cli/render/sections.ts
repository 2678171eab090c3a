import type { Fact, Section } from "../../base/section.ts";
import { wrapLine } from "./fit.ts";
import { type Line, span, spansOf, widthOf } from "./line.ts";
import { tableLines } from "./table.ts";
import { treeLines } from "./tree.ts";
import { hintText } from "./wording.ts";

/** The room that a report has. */
export interface Viewport {
  /** Infinity in a pipe, where nothing is cut. */
  width: number;
  /** A tree folds beyond this many lines. */
  treeLines?: number;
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
  switch (section.kind) {
    case "facts":
      return factLines(section.facts, viewport.width);
    case "text":
      return section.lines.map(spansOf);
    case "hint":
      return [[span(hintText(section.hint), "dim")]];
    case "tree": {
      const { lines, isFolded } = treeLines(section.root, viewport.treeLines ?? Infinity);
      layout.isFolded ||= isFolded;
      return lines;
    }
    case "table": {
      const { lines, note } = tableLines(
        section.columns,
        section.rows.map(spansOf),
        viewport.width,
      );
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
