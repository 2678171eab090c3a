/**
 * Works out from a list's first lines how its rows are written.
 * @module
 */
import { BLANKS, splitRecord } from "../../formats/csv/split.ts";
import { parseAstropyHeader } from "../../formats/ecsv/header.ts";
import { unpadded } from "../../formats/ipac/mod.ts";
import {
  BadList,
  isAngleUnit,
  type ListColumn,
  positionInCells,
  type TargetColumns,
  targetColumnsOf,
} from "./columns.ts";

/** How a list that has a header is written. */
export interface ListLayout {
  columns: TargetColumns;
  /** How many columns the header has. */
  width: number;
  /** How many lines come before the first row. */
  headerLines: number;
  /** The character between cells, or for IPAC the offset at which each cell ends. */
  cuts: string | number[];
}

const DELIMITERS = ["\t", ",", ";", "|", BLANKS];
/** A line of dashes below a header. */
const RULE = /^[-=\s|+:,;]*$/;
const SEXAGESIMAL_FIELDS = /^\d\d? \d\d? \d\d?(\.\d*)?$|^[-+−]\d\d? \d\d? \d\d?(\.\d*)?$/;

/** Whether a line is a comment, or has no text in any cell. */
export function isSkipped(line: string): boolean {
  return /^\s*#|^[\s,;|"]*$/.test(line);
}

/** Undefined for plain lines, which have no header. */
export function layoutOf(lines: string[]): ListLayout | undefined {
  if (/^# *%ECSV/.test(lines[0] ?? "")) return layoutOfEcsv(lines);
  const bars = lines.findIndex((line) => line.trim() !== "" && !line.startsWith("\\"));
  const afterBars = lines.findIndex((line, at) => at > bars && !line.startsWith("|"));
  if (lines[bars]?.startsWith("|") && !isSkipped(lines[afterBars] ?? "")) {
    return layoutOfIpac(lines.slice(bars, afterBars), afterBars);
  }
  // A title may use the words RA and Dec too, so a header is a line whose first row can be read.
  let doubtful: ListLayout | BadList | undefined;
  for (const [at, line] of lines.entries()) {
    for (const delimiter of /ra|alpha|right/i.test(line) ? DELIMITERS : []) {
      const layout = layoutBelow(lines, at, delimiter);
      if (!layout) continue;
      if (!(layout instanceof BadList) && readsFirstRow(layout, lines)) return layout;
      // A comment may only say what plain lines hold.
      if (!isSkipped(line) || delimiter !== BLANKS) doubtful = layout;
      break;
    }
  }
  if (doubtful instanceof BadList) throw doubtful;
  return doubtful;
}

/** A row's cells, one for each column, or why they do not fit the header, as a clause. */
export function fitted(cells: string[], { columns, width, cuts }: ListLayout): string[] | string {
  const extra = cells.length - width;
  if (cuts !== BLANKS && cells.slice(width).every((cell) => cell === "")) return cells;
  if (extra === 0) return cells;
  const joined = (all: string[], at: number, count: number) =>
    all.toSpliced(at, count, all.slice(at, at + count).join(" "));
  const { ra, dec, name } = columns;
  // Where blanks separate the cells, they may also lie within sexagesimal angles, and within a name.
  for (const fields of cuts === BLANKS ? [3, 1] : []) {
    const inName = extra - 2 * (fields - 1);
    if (inName < 0 || (inName > 0 && (name === undefined || width > 3))) continue;
    const parts = [[ra.at, fields], [dec.at, fields], [name ?? 0, inName + 1]] as const;
    const row = parts.toSorted((a, b) => a[0] - b[0])
      .reduce((all, [at, count]) => joined(all, at, count), cells);
    if (fields === 1 || [ra, dec].every(({ at }) => SEXAGESIMAL_FIELDS.test(row[at] ?? ""))) {
      return row;
    }
  }
  return `it has ${cells.length} cells, and the header has ${width}`;
}

/** The cells of an IPAC row, which lie between the header's bars. */
export function cellsAt(line: string, ends: number[]): string[] {
  return ends.map((end, at) =>
    line.slice(ends[at - 1] ?? 0, end + Number(at === ends.length - 1)).trim()
  );
}

function layoutOfEcsv(lines: string[]): ListLayout {
  const names = lines.findIndex((line) => !isSkipped(line));
  const yaml = lines.slice(1, names < 0 ? undefined : names).filter((line) => /^#(?!#)/.test(line))
    .map((line) => line.replace(/^# ?/, "")).join("\n");
  const frame = /\bframe: (?!icrs|fk5)(\w+)/.exec(yaml)?.[1];
  if (frame) throw new BadList(`Its coordinates are in the frame ${frame}, and not in ICRS.`);
  let header;
  try {
    header = parseAstropyHeader(yaml);
  } catch {
    throw new BadList("Its ECSV header is not valid YAML.");
  }
  const { columns, delimiter } = header;
  return requiredLayout(columns, names < 0 ? lines.length : names + 1, delimiter);
}

function layoutOfIpac(header: string[], headerLines: number): ListLayout {
  const [names = [], , units = []] = header.map((line) =>
    line.trimEnd().replace(/\|$/, "").split("|").slice(1)
  );
  const columns = names.map((name, at) => ({
    name: unpadded(name),
    unit: unpadded(units[at] ?? ""),
  }));
  let end = 0;
  return requiredLayout(columns, headerLines, names.map(({ length }) => end += length + 1));
}

function requiredLayout(
  all: ListColumn[],
  headerLines: number,
  cuts: ListLayout["cuts"],
): ListLayout {
  const columns = targetColumnsOf(all);
  if (columns) return { columns, width: all.length, headerLines, cuts };
  throw new BadList(
    `It has no columns of RA and Dec among ${all.map(({ name }) => name).slice(0, 20).join(", ")}.`,
  );
}

/** The layout if the line at `at` is the header. Lines of units and of dashes may follow it. */
function layoutBelow(
  lines: string[],
  at: number,
  delimiter: string,
): ListLayout | BadList | undefined {
  const title = (lines[at] ?? "").replace(/^\s*#+ */, "");
  const titles =
    splitRecord(delimiter === BLANKS ? title.replace(/\s+(?=[[(])/g, "") : title, delimiter).cells;
  const all: ListColumn[] = titles.map((name) => ({ name }));
  let headerLines = at + 1;
  for (const line of lines.slice(at + 1, at + 4)) {
    const { cells } = splitRecord(line.replace(/^\s*#+ */, ""), delimiter);
    const hasUnits = cells.filter(isAngleUnit).length >= 2 && !/\d\.\d/.test(line);
    if (!hasUnits && !RULE.test(line)) break;
    if (hasUnits && cells.length === all.length) {
      all.forEach((column, at) => column.unit = cells[at]);
    }
    headerLines++;
  }
  try {
    const columns = targetColumnsOf(all);
    return columns && { columns, width: all.length, headerLines, cuts: delimiter };
  } catch (error) {
    if (error instanceof BadList) return error;
    throw error;
  }
}

function readsFirstRow(layout: ListLayout, lines: string[]): boolean {
  const line = lines.slice(layout.headerLines).find((line) => !isSkipped(line));
  const cells = line && fitted(splitRecord(line, String(layout.cuts)).cells, layout);
  return Array.isArray(cells) && typeof positionInCells(cells, layout.columns) === "object";
}
