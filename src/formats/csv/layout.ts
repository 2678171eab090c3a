import { shorten } from "../../base/section.ts";
import { counted } from "../../base/units.ts";
import { Records } from "./records.ts";
import { typeOfCell, typeOfColumn, widerOf } from "./types.ts";

/** How a CSV file is laid out, as far as its start shows. */
export interface CsvLayout {
  delimiter: string;
  names: string[];
  units?: string[];
  /** How many records that hold anything come before the first row. */
  lead: number;
  /** The text above the header. */
  title?: string;
  /** Whether it would pass for a table with no name to say that it is one. */
  isConvincing: boolean;
  caveats: string[];
}

/** The delimiters, by their names. The earlier is the less likely to be part of a value. */
export const DELIMITERS = new Map([["\t", "tabs"], [";", "semicolons"], ["|", "bars"], [
  ",",
  "commas",
]]);
const ROWS_WEIGHED = 200;

interface Trial {
  delimiter: string;
  records: string[][];
  /** The commonest number of cells, and how many records have it. */
  width: number;
  agreeing: number;
  /** How many cells are left with half a pair of quotes, as a delimiter inside quotes leaves them. */
  torn: number;
}

/** Works out the layout from a file's first text. Undefined where that has no record. */
export function layoutOf(sample: string): CsvLayout | undefined {
  const stated = /^"?sep=(.)"?\s*[\r\n]/i.exec(sample)?.[1];
  const trials = (stated ? [stated] : [...DELIMITERS.keys()]).map((delimiter) =>
    trialOf(sample, delimiter)
  );
  const [best = trials.at(-1), rival] = trials.filter(({ width }) => width > 1)
    .sort((a, b) =>
      Number(a.torn > 0 && b.torn === 0) - Number(b.torn > 0 && a.torn === 0) ||
      b.agreeing - a.agreeing
    );
  if (!best || best.records.length === 0) return;
  const { delimiter, records, width } = best;
  const caveats: string[] = [];
  if (rival?.agreeing === best.agreeing) {
    const [taken, other] = [best, rival].map((trial) => DELIMITERS.get(trial.delimiter));
    caveats.push(
      `Both ${taken} and ${other} split every line evenly, so the delimiter is ambiguous. The ${taken} were taken.`,
    );
  }
  const start = stated ? 1 : 0;
  const at = Math.max(
    start,
    records.findIndex((cells, index) => index >= start && !isTitle(cells, width)),
  );
  const title = records.slice(start, at).map((cells) => cells.filter(Boolean).join(" ")).join(" ");
  if (title) {
    caveats.push(
      `The ${counted(at - start, "line")} above the header ${
        at - start > 1 ? "are" : "is"
      } taken for a title: "${shorten(title, 40)}".`,
    );
  }
  const [first = [], ...rest] = records.slice(at);
  // VizieR and IPAC put units and a rule between the names and the rows.
  const ruled =
    rest.slice(0, 2).findIndex((cells) =>
      cells.join("").length > 2 && cells.every((cell) => /^-+$/.test(cell))
    ) + 1;
  const rows = rest.slice(ruled);
  const hasNames = ruled > 0 || looksLikeNames(first, rows);
  const commented = hasNames ? undefined : commentedNames(sample, delimiter, width);
  if (!hasNames && !commented) {
    caveats.push("The first line reads as a row, and not as names, so the columns are numbered.");
  }
  if (hasNames && ruled === 0 && startsWithLabels(rows)) {
    caveats.push(
      "The line under the header has text where the other rows have numbers. It may hold units or the true names, but is counted as a row.",
    );
  }
  const types = first.map((_, column) => typeOfColumn(rows, column) ?? "string");
  const isEven = width > 1 && rows.length > 0 &&
    [first, ...rows].every(({ length }) => length === width);
  const isNamed = (hasNames || commented) &&
    (commented ?? first).every((name) =>
      /^(\S+( \S+){0,3})?$/.test(name) && !/[.!?:{}]$/.test(name)
    );
  const isWordy = delimiter === "," ? /, /.test(sample) : delimiter !== "\t";
  return {
    delimiter,
    names: hasNames ? first : commented ?? first.map((_, index) => `col${index + 1}`),
    units: ruled === 2 ? rest[0] : undefined,
    lead: at + (hasNames ? 1 : 0) + ruled,
    title: title || undefined,
    isConvincing: isEven && at <= rows.length &&
      (isNamed
        ? types.some((type) => type !== "string") ||
          (rows.length > 1 && !isWordy && !title && first.every(Boolean))
        : types.every((type) => type !== "string")),
    caveats,
  };
}

function trialOf(sample: string, delimiter: string): Trial {
  const records: string[][] = [];
  try {
    new Records(delimiter, (cells) => {
      if (cells.some(Boolean) && records.length < ROWS_WEIGHED) records.push(cells);
    }).write(sample);
  } catch {
    // With the wrong delimiter, quotes may seem out of place.
  }
  const [width = 0, same = []] = [...Map.groupBy(records, ({ length }) => length)]
    .sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0] ?? [];
  const torn = records.flat().filter(isTorn).length;
  return { delimiter, records, width, agreeing: same.length, torn };
}

function isTorn(cell: string): boolean {
  const quotes = cell.split('"').length - 1;
  return /"[\t;|,]"/.test(cell) || (quotes % 2 === 1 && /^"|[\t;|,]"/.test(cell));
}

/** A spreadsheet pads a title with empty cells, and other writers leave it short. */
function isTitle(cells: string[], width: number): boolean {
  const filled = cells.filter(Boolean).length;
  return width > 1 &&
    (cells.length < width - 1 || (filled === 1 && cells[0] !== "") || filled < width / 3);
}

function looksLikeNames(first: string[], rows: string[][]): boolean {
  const types = first.map(typeOfCell);
  if (types.every((type) => !type || type === "string")) return true;
  const standsOut = (type: typeof types[number], at: number) => {
    const below = typeOfColumn(rows, at);
    return below !== undefined && below !== "string" && widerOf(type, below) === "string";
  };
  const years = first.filter((cell) => /^(19|20)\d\d$/.test(cell)).map(Number);
  return types.some(standsOut) ||
    (years.length > 1 && years.every((year, at) => year > (years[at - 1] ?? 0)) &&
      types[0] !== "int64");
}

/** Whether the first row has text, and no value, in the columns that the others give a type. */
function startsWithLabels([first = [], ...others]: string[][]): boolean {
  const types = first.filter((_, at) => (typeOfColumn(others, at) ?? "string") !== "string")
    .map(typeOfCell);
  return types.includes("string") && types.every((type) => !type || type === "string");
}

/** NumPy and astropy can write the names as the last comment before the rows. */
function commentedNames(sample: string, delimiter: string, width: number): string[] | undefined {
  const lines = sample.split(/\r\n?|\n/).filter((line) => line.trim());
  const comment = lines[lines.findIndex((line) => !line.startsWith("#")) - 1];
  const [names] = trialOf(`${comment?.replace(/^#+ */, "") ?? ""}\n`, delimiter).records;
  return names?.length === width ? names : undefined;
}
