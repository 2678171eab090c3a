import { toJson } from "./json.ts";

/** Turns a stream of rows into a stream of text. */
export interface RowWriter<Row> {
  /** The text for some more rows. It may hold them back until a later call. */
  write(rows: Row[]): string;
  /** What closes the output. A stream that fails never gets it, so its JSON cannot pass for whole. */
  end(): string;
}

/** The formats that rows can be printed in. */
export const ROW_FORMATS = ["text", "json", "jsonl", "csv"] as const;

/** One of {@link ROW_FORMATS}. */
export type RowFormat = (typeof ROW_FORMATS)[number];

/** Writes rows as a JSON array with a row on each line, or as JSON Lines. */
export function jsonWriter<Row>(
  format: "json" | "jsonl",
  encode: (row: Row) => string,
): RowWriter<Row> {
  let count = 0;
  const line = (row: Row) =>
    format === "jsonl" ? `${encode(row)}\n` : `${count++ === 0 ? "[" : ","}\n  ${encode(row)}`;
  return {
    write: (rows) => rows.map(line).join(""),
    end: () => format === "jsonl" ? "" : count === 0 ? "[]\n" : "\n]\n",
  };
}

/** A cell that is s3peek's own text and no formula, so that it needs no guard. */
export class OwnText {
  constructor(readonly text: string) {}
}

/** Writes rows as CSV under a line of titles. `isRaw` leaves out the guard against formulas. */
export function csvWriter<Row>(
  titles: (string | OwnText)[],
  cellsOf: (row: Row) => unknown[],
  isRaw = false,
): RowWriter<Row> {
  const csvLine = (cells: unknown[]) =>
    `${cells.map((value) => csvCell(value, isRaw)).join(",")}\n`;
  const pending = [csvLine(titles)];
  return {
    write: (rows) => pending.splice(0).join("") + rows.map((row) => csvLine(cellsOf(row))).join(""),
    end: () => pending.join(""),
  };
}

/** A value as the text of one cell. Lists and mappings are JSON. */
export function cellText(value: unknown): string {
  if (value === null || value === undefined) return "";
  return typeof value === "object" ? toJson(value, "one line") : String(value);
}

function csvCell(value: unknown, isRaw: boolean): string {
  if (value instanceof OwnText) return value.text;
  let text = cellText(value);
  // A spreadsheet runs a cell that starts like a formula. The apostrophe makes it text.
  const isNumber = () => /^-(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text);
  if (!isRaw && /^(\s*[-=+@]|[\t\r])/.test(text) && !isNumber()) text = `'${text}`;
  return /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
