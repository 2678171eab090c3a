import { isNumeric, typeOfColumn } from "../shared/cell_types.ts";
import { LINE_END } from "../shared/text_lines.ts";
import { Records, type TextRecord } from "./records.ts";
import { BLANKS } from "./split.ts";

/** The delimiters, by their names. The earlier is the less likely to be part of a value. */
export const DELIMITERS = new Map([
  ["\t", "tabs"],
  [";", "semicolons"],
  ["|", "bars"],
  [",", "commas"],
  [BLANKS, "blanks"],
]);
const ROWS_WEIGHED = 200;

/** A file's first text, split by one delimiter. */
export interface Trial {
  delimiter: string;
  /** The records that hold anything, without those that start with `#` and the rules across them. */
  records: TextRecord[];
  /** The records that start with `#`. */
  hashed: TextRecord[];
  /** The commonest number of cells, and how many records have it. */
  width: number;
  agreeing: number;
  /** Whether a cell is left with half a pair of quotes, as a delimiter inside quotes leaves it. */
  isTorn: boolean;
  /** Why the delimiter may be the wrong one. */
  caveat?: string;
}

/** The delimiter that a spreadsheet's `sep=;` line states. */
export function statedDelimiter(sample: string): string | undefined {
  return /^"?sep=(.)"?\s*[\r\n]/i.exec(sample)?.[1];
}

/** Whether a record is one line of dashes across the whole table. */
export function isRuleAcross({ cells, text }: TextRecord): boolean {
  return cells.length === 1 && /^(-{4,}|={4,}|\+[-+=]{3,})$/.test(text.trim());
}

/** A record's cells. Between blanks, a lone `#` starts a comment at the end of a line. */
export function cellsOf({ cells, text }: TextRecord, delimiter: string): string[] {
  const at = delimiter === BLANKS && text.includes(" # ") ? cells.indexOf("#", 1) : -1;
  return at < 0 ? cells : cells.slice(0, at);
}

/** The trial whose delimiter fits the text best. `extension` is that of the file's name. */
export function bestTrial(sample: string, extension: string): Trial {
  const stated = statedDelimiter(sample);
  if (stated) return trialOf(sample, stated);
  const [tabs, commas] = [trialOf(sample, "\t"), trialOf(sample, ",")];
  const isNamedTabs = extension === "tsv" || extension === "rdb";
  if (isNamedTabs && tabs.width > 1) return tabs;
  const [best, rival] = [tabs, trialOf(sample, ";"), trialOf(sample, "|"), commas]
    .filter(({ width }) => width > 1)
    .sort((a, b) => Number(a.isTorn) - Number(b.isTorn) || b.agreeing - a.agreeing);
  if (isNamedTabs) {
    // VizieR names its files so whatever the delimiter.
    if (!best || !isEven(best) || best.records.length < 2) return tabs;
    const name = DELIMITERS.get(best.delimiter);
    return { ...best, caveat: `Its rows have no tabs, so they were split at ${name}.` };
  }
  const blanks = trialOf(sample, BLANKS);
  const isNamed = extension === "csv" || extension === "psv";
  if (prefersBlanks(blanks, best, isNamed)) {
    const caveat = "It has no delimiter other than spaces, so it was split at spaces.";
    return { ...blanks, caveat: isNamed ? caveat : undefined };
  }
  if (!best || rival?.agreeing !== best.agreeing || rival.isTorn !== best.isTorn) {
    return best ?? commas;
  }
  const [taken, other] = [best, rival].map((trial) => DELIMITERS.get(trial.delimiter));
  const caveat =
    `Both ${taken} and ${other} split every line evenly, so the delimiter is ambiguous. The ${taken} were taken.`;
  return { ...best, caveat };
}

/** Any text has blanks, so they count only where nothing else does as well. */
function prefersBlanks(blanks: Trial, other: Trial | undefined, isNamed: boolean): boolean {
  const { records, width, agreeing } = blanks;
  if (width < 2) return false;
  const rows = records.map(({ cells }) => cells).filter(({ length }) => length === width).slice(1);
  // One column of names or of dates has blanks too.
  const isTable = isEven(blanks) && rows[0]?.some((_, at) => isNumeric(typeOfColumn(rows, at)));
  if (!other) return isTable || !isNamed;
  if (agreeing <= other.agreeing || rows.flat().some((cell) => cell.endsWith(other.delimiter))) {
    return false;
  }
  return (isTable && !(isNamed && other.records[0]?.cells.length === other.width)) ||
    (!isNamed && 2 * other.agreeing < other.records.length);
}

function isEven({ records, agreeing }: Trial): boolean {
  return agreeing === records.length;
}

function trialOf(sample: string, delimiter: string): Trial {
  const all: TextRecord[] = [];
  // The header's tabs show the width even where a later quote is not closed.
  const header = delimiter === "\t"
    ? sample.split(LINE_END).find((line) => /^(?!#).*\t.*\S/.test(line))
    : undefined;
  new Records(delimiter, (record) => {
    const cells = cellsOf(record, delimiter);
    if (cells.some(Boolean) && !isRuleAcross(record)) all.push({ ...record, cells });
  }, header?.split("\t").length).write(sample);
  const records = all.filter(({ hasHash }) => !hasHash).slice(0, ROWS_WEIGHED);
  const { value: width, count } = commonest(records.map(({ cells }) => cells.length));
  return {
    delimiter,
    records,
    hashed: all.filter(({ hasHash }) => hasHash),
    width,
    agreeing: count,
    isTorn: records.some(({ cells }) => cells.some(isTorn)),
  };
}

/** The commonest of some numbers, or the largest of those that are. */
function commonest(numbers: number[]): { value: number; count: number } {
  const [value = 0, same = []] = [...Map.groupBy(numbers, (number) => number)]
    .sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0] ?? [];
  return { value, count: same.length };
}

/** JSON in a cell has such quotes by right. */
function isTorn(cell: string): boolean {
  if (/^(\{.*\}|\[.*\])$/s.test(cell)) return false;
  const quotes = cell.split('"').length - 1;
  return /"[\t;|,]"/.test(cell) || (quotes % 2 === 1 && /^"|[\t;|,]"/.test(cell));
}
