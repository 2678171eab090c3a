import type { Column } from "../../base/section.ts";
import { ellipsis } from "./fit.ts";
import { blanks, type Line, type Span, span, textWidth } from "./line.ts";

const GAP = 2;
/** Where even the columns that must stay do not fit, they shrink this far. */
const MIN_COLUMN_WIDTH = 4;

/** How a table fits a width. */
export interface Fit {
  /** Zero for a column that is not shown. */
  widths: number[];
  /** The titles of the columns that went. */
  dropped: string[];
  isShrunk: boolean;
}

/** The width of each column: that of its widest cell. */
export function columnWidths(rows: Span[][]): number[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach(({ text }, column) =>
      widths[column] = Math.max(widths[column] ?? 0, textWidth(text))
    );
  }
  return widths;
}

/** Drops columns by their rank until the rest can shrink into `width`, then shrinks the widest. */
export function fitColumns(columns: Column[], natural: number[], width: number): Fit {
  const widths = [...natural];
  const total = (each: number[]) => each.reduce((sum, one) => sum + (one && one + GAP), -GAP);
  const floors = () => widths.map((one, at) => Math.min(one, columns[at]?.shrinksTo ?? one));
  const droppable = columns.map(({ dropRank = 0 }, at) => ({ dropRank, at }))
    .filter(({ dropRank, at }) => dropRank && widths[at]).sort((a, b) => b.dropRank - a.dropRank);
  for (const { at } of droppable) if (total(floors()) > width) widths[at] = 0;
  const dropped = columns.filter((_, at) => natural[at] && !widths[at]).map(({ title }) => title);
  const isShrunk = total(widths) > width;
  for (const min of [floors(), widths.map(() => MIN_COLUMN_WIDTH)]) {
    widths.forEach((one, at) => widths[at] = Math.min(one, Math.max(width, min[at] ?? 0)));
    for (let excess = total(widths) - width; excess > 0; excess--) {
      const spare = widths.map((one, at) => one > (min[at] ?? 0) ? one : 0);
      const widest = Math.max(...spare);
      if (widest === 0) break;
      widths[spare.indexOf(widest)] = widest - 1;
    }
  }
  return { widths, dropped, isShrunk };
}

/** One row of a table, with its cells cut to the widths. */
export function tableRow(row: Span[], columns: Column[], widths: number[]): Line {
  const last = row.findLastIndex(({ text }, at) => text !== "" && widths[at]);
  return row.slice(0, last + 1).flatMap((cell, at) => {
    const width = widths[at] ?? 0;
    if (width === 0) return [];
    const spare = width - textWidth(cell.text);
    const shown = spare < 0 ? ellipsis([cell], width, columns[at]?.keepsEnd ? 0 : 1) : [cell];
    if (columns[at]?.alignsRight) return [blanks(spare), ...shown, blanks(at === last ? 0 : GAP)];
    return at === last ? shown : [...shown, blanks(Math.max(0, spare) + GAP)];
  });
}

/** What a fit left out, as a sentence. Empty if nothing. */
export function leftOut({ dropped, isShrunk }: Pick<Fit, "dropped" | "isShrunk">): string {
  const names = dropped.length > 8
    ? [...dropped.slice(0, 6), `${dropped.length - 6} more`]
    : dropped;
  const parts = [...names, ...isShrunk ? ["text marked …"] : []];
  return parts.length > 0 ? `Left out to fit: ${parts.join(", ")}.` : "";
}

/** Aligned rows, under the columns' titles if they have any, and what was left out to fit. */
export function tableLines(
  columns: Column[],
  rows: Span[][],
  width = Infinity,
): { lines: Line[]; note: string } {
  if (rows.length === 0) return { lines: [], note: "" };
  const used = columnWidths(rows);
  const heading = columns.map(({ title }, at) => span(used[at] ? title : "", "dim"));
  const all = columns.some(({ title }) => title) ? [heading, ...rows] : rows;
  const natural = used.map((one, at) => Math.max(one, textWidth(heading[at]?.text ?? "")));
  const fit = fitColumns(columns, natural, width);
  return { lines: all.map((row) => tableRow(row, columns, fit.widths)), note: leftOut(fit) };
}
