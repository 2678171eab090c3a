import { blanks, type Line, type Span, span, textWidth } from "./line.ts";

const GAP = 2;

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

/** One row of a table. Columns named in `right` align to the right, and empty ones vanish. */
export function tableRow(row: Span[], widths: number[], right: number[] = []): Line {
  const last = row.findLastIndex(({ text }) => text !== "");
  return row.slice(0, last + 1).flatMap((cell, column) => {
    const width = widths[column] ?? 0;
    const spare = Math.max(0, width - textWidth(cell.text));
    const gap = column === last || width === 0 ? 0 : GAP;
    if (right.includes(column)) return [blanks(spare), cell, blanks(gap)];
    return column === last ? [cell] : [cell, blanks(spare + gap)];
  });
}

/** Aligned rows, under titles if there are any. A title that starts with `>` aligns right. */
export function table(titles: string[], rows: Span[][]): Line[] {
  if (rows.length === 0) return [];
  const used = columnWidths(rows);
  const heading = titles.map((title, column) =>
    span(used[column] ? title.replace(/^>/, "") : "", "dim")
  );
  const all = titles.length > 0 ? [heading, ...rows] : rows;
  const widths = used.map((width, column) =>
    Math.max(width, textWidth(heading[column]?.text ?? ""))
  );
  const right = titles.flatMap((title, column) => title.startsWith(">") ? [column] : []);
  return all.map((row) => tableRow(row, widths, right));
}
