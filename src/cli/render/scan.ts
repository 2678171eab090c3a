import { type Column, numberText, shorten } from "../../base/section.ts";
import { isScalar, type Scalar, type Value } from "../../base/value.ts";
import { rowRecord } from "../../client/records.ts";
import { hduLabel } from "../../formats/part.ts";
import { degreesText } from "../../formats/shared/earth_extent.ts";
import { fieldNamed } from "../../scan/values/fields.ts";
import type { ScanRow } from "../../scan/rows/row.ts";
import type { Cover } from "../../sky/footprint.ts";
import { wrapLine } from "./fit.ts";
import { toJson } from "./json.ts";
import { blanks, type Line, type Span, span } from "./line.ts";
import {
  cellText,
  csvWriter,
  jsonWriter,
  OwnText,
  type RowFormat,
  type RowWriter,
} from "./records.ts";
import { columnWidths, fitColumns, leftOut, tableRow } from "./table.ts";
import { paintLines, type Theme } from "./theme.ts";
import { CLI_WORDING } from "./wording.ts";

/** A text table takes its column widths from this many files, and then streams. */
const FILES_MEASURED = 64;
/** A longer value is cut in a table that is for reading. JSON and CSV have all of it. */
export const MAX_CELL_LENGTH = 60;

/** The title of the column of HDUs in a search by position. */
export const COVERS_TITLE = "HDU (x, y)";

type ShownHdu = Pick<Cover, "hdu_index" | "name"> & Partial<Cover & { version: number }>;

/** How to write a scan's rows. */
export interface ScanLayout {
  format: RowFormat;
  /**
   * "all" where wildcards leave the columns to the files: a table then has to wait for the last of
   * them. With "each", a file that brings new ones starts a new table.
   */
  columns: string[] | "all" | "each";
  /** The column that the rows are sorted by, which is the last to go where room is short. */
  kept?: string;
  hasCovers: boolean;
  /** Set where each row is one target in one file. */
  hasTargets?: boolean;
  /** Set where each row is an HDU. */
  hasHdus: boolean;
  /** Leaves CSV cells unguarded. */
  isRaw?: boolean;
  width: number;
  theme?: Theme;
  /** Set for a person at a terminal, who is spared empty columns and the folder in each path. */
  onTerminal?: { folder: string };
  /** Called with what a table left out to fit the width. */
  onCut(sentence: string): void;
}

/** Writes the rows that match. */
export function scanWriter(layout: ScanLayout): RowWriter<ScanRow> {
  const { format, columns, hasCovers, hasHdus } = layout;
  if (format === "json" || format === "jsonl") {
    return matching(jsonWriter(format, (row) => toJson(rowRecord(row, CLI_WORDING), "one line")));
  }
  if (columns === "all") {
    const held: ScanRow[] = [];
    return {
      write(rows) {
        for (const row of rows) if (row.matches) held.push(row);
        return "";
      },
      end() {
        const writer = scanWriter({ ...layout, columns: namesIn(held) });
        return writer.write(held) + writer.end();
      },
    };
  }
  if (format === "text" || columns === "each") return textWriter(columns, layout);
  if (layout.hasTargets) return matching(targetCsvWriter(columns, layout.isRaw));
  const titles = [
    "s3_uri",
    ...hasHdus ? ["hdu_index", "hdu_name", "hdu_version"] : [],
    ...columns.map(titleCell),
    ...hasCovers ? ["covers"] : [],
    "error",
  ];
  return matching(csvWriter<ScanRow>(titles, (row) => {
    const { hdu, covers, error } = rowRecord(row, CLI_WORDING);
    return [
      row.uri,
      ...hasHdus ? [hdu?.hdu_index, hdu?.name, hdu?.version] : [],
      ...columns.map((name) => row.amounts?.get(name) ?? row.values.get(name)),
      ...hasCovers ? [covers] : [],
      error,
    ];
  }, layout.isRaw));
}

/** A target that several HDUs hold has the first, from which its values come too. */
function targetCsvWriter(columns: string[], isRaw?: boolean): RowWriter<ScanRow> {
  const titles = ["s3_uri", "target", "hdu", "x", "y", ...columns.map(titleCell), "error"];
  return csvWriter<ScanRow>(titles, (row) => {
    const { uri, target, covers, amounts, values, error } = row;
    const cover = covers?.[0];
    return [
      uri,
      target?.name,
      cover?.hdu_index,
      cover?.x,
      cover?.y,
      ...columns.map((name) => withoutJson(amounts?.get(name) ?? values.get(name) ?? null)),
      error && rowRecord(row, CLI_WORDING).error,
    ];
  }, isRaw);
}

/** A list's items have semicolons between them, and a mapping's are `key=value`. */
function withoutJson(value: Value): Scalar {
  if (isScalar(value)) return value;
  const items = Array.isArray(value)
    ? value.map(withoutJson)
    : [...value].map(([key, item]) => `${key}=${withoutJson(item) ?? ""}`);
  return items.join(";");
}

/** A keyword as a cell of CSV. A common field keeps its `@`, so that a script finds its column. */
export function titleCell(keyword: string): string | OwnText {
  return fieldNamed(keyword) ? new OwnText(keyword) : keyword;
}

/** A value as a cell of a table. A quantity or a time reads as its amount. */
export function valueSpan(value: Value = null, max = Infinity): Span {
  if (value === null) return span("-", "dim");
  const [amount, unit = ""] = value instanceof Map ? [value.get("value"), value.get("unit")] : [];
  if (amount !== undefined && isScalar(amount) && isScalar(unit)) {
    return span(`${amount} ${unit}`.trim(), "number");
  }
  const text = typeof value === "number" ? numberText(value) : cellText(value);
  return span(shorten(text, max), typeof value === "string" ? "string" : "number");
}

/** A keyword's value as a cell of a table. A box reads as it is typed, with so many decimals. */
export function keywordSpan(
  keyword: string,
  value: Value = null,
  max = Infinity,
  decimals?: number,
): Span {
  return fieldNamed(keyword) === "bbox" && Array.isArray(value)
    ? span(value.map((degrees) => degreesText(Number(degrees), decimals)).join(" "), "number")
    : valueSpan(value, max);
}

/** The HDUs of a row that hold the position, each with the pixel, or else the row's own HDU. */
export function hdusText({ covers, hdu }: ScanRow): string {
  return (covers ?? (hdu ? [hdu] : [])).map(hduText).filter(Boolean).join("; ");
}

function matching(writer: RowWriter<ScanRow>): RowWriter<ScanRow> {
  return { ...writer, write: (rows) => writer.write(rows.filter(({ matches }) => matches)) };
}

function namesIn(rows: ScanRow[]): string[] {
  return [...new Set(rows.flatMap(({ values }) => [...values.keys()]))];
}

function textWriter(given: string[] | "each", layout: ScanLayout): RowWriter<ScanRow> {
  const { width, theme, onTerminal } = layout;
  const folder = onTerminal?.folder ?? "";
  const maxLength = width < Infinity || given === "each" ? MAX_CELL_LENGTH : Infinity;
  let held: ScanRow[] = [];
  let seen = 0;
  let table:
    | {
      names: string[];
      showsHdus: boolean;
      columns: Column[];
      natural: number[];
      widths: number[];
    }
    | undefined;
  const cellsOf = (row: ScanRow, names: string[], showsHdus: boolean) => {
    const { uri, values } = row;
    return [
      span(uri.startsWith(folder) && uri.slice(folder.length) || uri),
      ...layout.hasTargets ? [valueSpan(row.target?.name, maxLength)] : [],
      ...showsHdus ? [span(hdusText(row), "key")] : [],
      ...names.map((name) => keywordSpan(name, values.get(name), maxLength)),
    ];
  };
  const linesOf = (rows: ScanRow[]): Line[] => {
    const isFilled = (name: string) =>
      table?.names.includes(name) || rows.some(({ values }) => (values.get(name) ?? null) !== null);
    const names = (given === "each" ? namesIn(rows) : given).filter((name) =>
      !onTerminal || isFilled(name)
    );
    const showsHdus = (layout.hasCovers || layout.hasHdus) &&
      (!onTerminal || table?.showsHdus === true || rows.some(hdusText));
    const lead: Line[] = [];
    let titles: Span[][] = [];
    if (
      !table || showsHdus !== table.showsHdus || !names.every((name) => table?.names.includes(name))
    ) {
      if (table) lead.push([]);
      const columns = columnsFor(names, rows, showsHdus, layout);
      table = { names, showsHdus, columns, natural: [], widths: [] };
      titles = [columns.map(({ title }) => span(title, "dim"))];
    }
    const { columns, natural: before, widths: earlier, names: shown } = table;
    const cells = rows.map((row) => cellsOf(row, shown, showsHdus));
    // A column that has gone stays out, since its title is not on screen.
    table.natural = columnWidths([...titles, ...cells])
      .map((one, at) => earlier[at] === 0 ? 0 : Math.max(one, before[at] ?? 0));
    const staying = titles.length > 0
      ? columns
      : columns.map((column) => ({ ...column, dropRank: 0 }));
    const fit = fitColumns(staying, table.natural, width);
    table.widths = fit.widths;
    if (leftOut(fit)) layout.onCut(leftOut(fit));
    const draw = (row: Span[]) => tableRow(row, columns, fit.widths);
    return lead.concat(
      titles.map(draw),
      rows.flatMap((row, at) => {
        const { error } = rowRecord(row, CLI_WORDING);
        const line = draw(cells[at] ?? []);
        if (error === null) return [line];
        const cause = [blanks(2), span(error, "error")];
        return width < Infinity ? [line, ...wrapLine(cause, width)] : [[...line, ...cause]];
      }),
    );
  };
  const flush = () => {
    const groups = given === "each" ? runsOfOneKind(held) : [held];
    held = [];
    return paintLines(groups.flatMap(linesOf), theme);
  };
  return {
    write(rows) {
      for (const row of rows) if (row.matches) held.push(row);
      seen += rows.length;
      return seen >= FILES_MEASURED && held.length > 0 ? flush() : "";
    },
    end: () => held.length > 0 || !(table || onTerminal) ? flush() : "",
  };
}

/** Splits rows where one shares no column with those before it, as when the format changes. */
function runsOfOneKind(rows: ScanRow[]): ScanRow[][] {
  const runs: ScanRow[][] = [[]];
  const names = new Set<string>();
  for (const row of rows) {
    const own = [...row.values.keys()];
    if (names.size > 0 && own.length > 0 && !own.some((name) => names.has(name))) {
      runs.push([]);
      names.clear();
    }
    own.forEach((name) => names.add(name));
    runs.at(-1)?.push(row);
  }
  return runs;
}

/** Columns go from the right. In a summary, those that are alike in every row go before them. */
function columnsFor(
  names: string[],
  rows: ScanRow[],
  showsHdus: boolean,
  { columns, kept, hasCovers, hasTargets }: ScanLayout,
): Column[] {
  const isSummary = columns === "each";
  const isConstant = (name: string) =>
    isSummary && new Set(rows.map(({ values }) => cellText(values.get(name)))).size === 1;
  return [
    { title: "File", shrinksTo: 30, keepsEnd: true },
    ...hasTargets ? [{ title: "Target", shrinksTo: 20 }] : [],
    ...showsHdus
      ? [hasCovers ? { title: COVERS_TITLE, shrinksTo: 26 } : { title: "HDU", shrinksTo: 16 }]
      : [],
    ...names.map((title, at) => ({
      title,
      shrinksTo: Math.max(19, title.length),
      dropRank: title === kept ? 0 : isConstant(title) ? 2 * names.length - at : at,
    })),
  ];
}

/** An HDU's number and its label, as `peek` shows them, and the pixel if there is one. */
function hduText({ hdu_index, name, version = 1, x = null, y = null }: ShownHdu): string {
  const pixel = x === null || y === null ? "" : `(${x.toFixed(1)}, ${y.toFixed(1)})`;
  return [String(hdu_index ?? ""), hduLabel({ name, version }), pixel].filter(Boolean).join(" ");
}
