import { shorten } from "../../base/section.ts";
import { counted } from "../../base/units.ts";
import { isNumeric, typeOfCell, typeOfColumn, widerOf } from "../shared/cell_types.ts";
import { type CommentedHeader, commentedHeader } from "./commented_header.ts";
import { isDelimitedTable, isTableOfBlanks, type Names } from "./convincing.ts";
import { bestTrial, statedDelimiter, type Trial } from "./delimiter.ts";
import type { TextRecord } from "./records.ts";
import { BLANKS } from "./split.ts";

/** How a delimited file is laid out, as far as its start shows. */
export interface CsvLayout extends Header {
  delimiter: string;
  /** The text above the header. */
  title?: string;
  /** Whether it would pass for a table with no name to say that it is one. */
  isConvincing: boolean;
}

interface Header extends Names {
  units?: string[];
  /** The columns that RDB's line of definitions declares to be text. */
  isText?: boolean[];
  /** Where each column starts, in a table of fixed widths that a rule under its names shows. */
  starts?: number[];
  /** The number of the first line that may be a row. */
  firstRowLine: number;
  caveats: string[];
}

/** A width and a letter for number, string, date or month, perhaps with a justification. */
const RDB_DEFINITION = /^\d*[NSDM][<>]?$/i;

/** Works out the layout from a file's first text. Undefined where that has no record. */
export function layoutOf(sample: string, extension: string): CsvLayout | undefined {
  const trial = bestTrial(sample, extension);
  const { delimiter, width } = trial;
  const records = trial.records.slice(statedDelimiter(sample) ? 1 : 0);
  const at = Math.max(0, records.findIndex(({ cells }) => !isTitle(cells, trial)));
  const [first, ...rest] = records.slice(at);
  if (!first) return;
  const header = headerOf(trial, first, rest, extension);
  const title = records.slice(0, at).map(({ cells }) => cells.filter(Boolean).join(" ")).join(" ");
  const aboutTitle = `The ${counted(at, "line")} above the header ${at > 1 ? "are" : "is"}`;
  const caveats = [
    trial.caveat,
    title && `${aboutTitle} taken for a title: "${shorten(title, 40)}".`,
    ...header.caveats,
  ];
  const rows = [first, ...rest].filter(({ line }) => line >= header.firstRowLine)
    .map(({ cells }) => cells);
  const isEven = width > 1 && [header.names, ...rows].every(({ length }) => length === width);
  const isWordy = delimiter === "," ? /, /.test(sample) : delimiter !== "\t";
  return {
    ...header,
    delimiter,
    title: title || undefined,
    isConvincing: header.isText !== undefined || (header.starts !== undefined && width > 1) ||
      (isEven && at <= rows.length && rows.length > 0 &&
        (delimiter === BLANKS
          ? isTableOfBlanks(header, rows)
          : isDelimitedTable(header, rows, isWordy || title !== ""))),
    caveats: caveats.filter((caveat): caveat is string => Boolean(caveat)),
  };
}

function headerOf(trial: Trial, first: TextRecord, rest: TextRecord[], extension: string): Header {
  const names = first.cells;
  const rows = rest.map(({ cells }) => cells);
  const after = (record: TextRecord | undefined) => (record ?? first).line + 1;
  const proven = { names, source: "proven" as const, caveats: [] };
  if (trial.delimiter === "\t" && areRdbDefinitions(rows, extension)) {
    const isText = rows[0]?.map((definition) => /S/i.test(definition));
    return { ...proven, isText, firstRowLine: after(rest[0]) };
  }
  // VizieR and astropy put a rule, and perhaps units, between the names and the rows.
  const ruleAt = rows.slice(0, 2).findIndex(isRule);
  const units = ruleAt === 1 ? rows[0] : undefined;
  if (ruleAt >= 0 && !units?.some((unit) => isNumeric(typeOfCell(unit)))) {
    const isFixed = trial.delimiter === BLANKS && rows[ruleAt]?.length === names.length &&
      rest.slice(ruleAt).every(({ text }) => fitsRule(text, rest[ruleAt]?.text ?? ""));
    const starts = isFixed
      ? Array.from(rest[ruleAt]?.text.matchAll(/\S+/g) ?? [], ({ index }) => index)
      : undefined;
    return { ...proven, units, starts, firstRowLine: after(rest[ruleAt]) };
  }
  const hashedRows = trial.hashed.filter(({ line, cells }) =>
    line > first.line && cells.length === names.length && trial.delimiter !== BLANKS
  );
  const below = rows.length > 0 ? rows : hashedRows.map(({ cells }) => cells);
  const comment = commentedHeader(trial, first.line);
  const hasNames = looksLikeNames(names, below);
  if (comment && (!hasNames || outranks(comment, first, below, trial))) {
    return headerFrom(comment, trial, first, hasNames);
  }
  if (!hasNames) {
    return {
      names: names.map((_, index) => `col${index + 1}`),
      source: "none",
      firstRowLine: firstRowAfter(0, trial, first),
      caveats: ["The first line reads as a row, and not as names, so the columns are numbered."],
    };
  }
  const caveat =
    "The line under the header has text where the other rows have numbers. It may hold units or the true names, but is counted as a row.";
  const caveats = startsWithLabels(rows) ? [caveat] : [];
  return { names, source: "line", firstRowLine: after(first), caveats };
}

function headerFrom(
  { names, units, record, hasRival }: CommentedHeader,
  trial: Trial,
  first: TextRecord,
  couldBeNames: boolean,
): Header {
  const isInDoubt = hasRival || (couldBeNames && /^ *# /.test(record.text));
  const caveat =
    `The names were taken from the comment in line ${record.line}, though another line could hold them.`;
  const firstRowLine = firstRowAfter(record.line, trial, first);
  return { names, units, source: "comment", firstRowLine, caveats: isInDoubt ? [caveat] : [] };
}

/** Rows such as `#1001,9.5` may come right above the first line that has no `#`. */
function firstRowAfter(headerLine: number, { hashed, width }: Trial, first: TextRecord): number {
  let { line } = first;
  for (const record of hashed.toReversed()) {
    const isRow = record.cells.length === width && /^#\S/.test(record.text) &&
      record.cells.some((cell) => isNumeric(typeOfCell(cell)));
    if (isRow && record.line === line - 1 && record.line > headerLine) line--;
  }
  return line;
}

/** Whether a comment such as `#gene,symbol` is the header, though the line under it could be one too. */
function outranks(
  { record }: CommentedHeader,
  first: TextRecord,
  rows: string[][],
  { delimiter, width }: Trial,
): boolean {
  return delimiter !== BLANKS && width > 1 && record.line === first.line - 1 &&
    record.cells.length === width && !/[,;] /.test(record.text) && !standsOut(first.cells, rows);
}

/** A spreadsheet pads a title with empty cells, and other writers leave it short. */
function isTitle(cells: string[], { width, delimiter }: Trial): boolean {
  if (delimiter === BLANKS) return cells.length !== width;
  const filled = cells.filter(Boolean).length;
  return width > 1 &&
    (cells.length < width - 1 || (filled === 1 && cells[0] !== "") || filled < width / 3);
}

/** One or two dashes in each cell are missing values. */
function isRule(cells: string[]): boolean {
  return cells.some(({ length }) => length > 2) && cells.every((cell) => /^[-=:]*$/.test(cell));
}

/** Whether a line is blank wherever a rule has a gap. */
function fitsRule(line: string, rule: string): boolean {
  return rule.trimEnd().matchAll(/(?<=\S) /g).every(({ index }) => (line[index] ?? " ") === " ");
}

/** A row of flags may be all `N` too, so without the name there must be widths, or numbers below. */
function areRdbDefinitions([definitions, ...rows]: string[][], extension: string): boolean {
  if (!definitions?.every((cell) => RDB_DEFINITION.test(cell))) return false;
  const isWidth = (cell: string, at: number) =>
    /^\d/.test(cell) && !RDB_DEFINITION.test(rows[0]?.[at] ?? "");
  return extension === "rdb" || definitions.some(isWidth) ||
    definitions.some((cell, at) => /N/i.test(cell) && isNumeric(typeOfColumn(rows, at)));
}

function looksLikeNames(first: string[], rows: string[][]): boolean {
  const types = first.map(typeOfCell);
  if (types.every((type) => !type || type === "string")) return true;
  const years = first.filter((cell) => /^(19|20)\d\d$/.test(cell)).map(Number);
  return standsOut(first, rows) ||
    (years.length > 1 && years.every((year, at) => year > (years[at - 1] ?? 0)) &&
      types[0] !== "int64");
}

/** Whether a line has text in a column to which the rows give another type. */
function standsOut(first: string[], rows: string[][]): boolean {
  return first.some((cell, at) => {
    const below = typeOfColumn(rows, at) ?? "string";
    return below !== "string" && widerOf(typeOfCell(cell), below) === "string";
  });
}

/** Whether the first row has text, and no value, in the columns that the others give a type. */
function startsWithLabels([first = [], ...others]: string[][]): boolean {
  const types = first.filter((_, at) => (typeOfColumn(others, at) ?? "string") !== "string")
    .map(typeOfCell);
  return types.includes("string") && types.every((type) => !type || type === "string");
}
