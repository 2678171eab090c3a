/** The types that a column of text may turn out to have. */
export type CellType = "int64" | "float64" | "bool" | "date" | "timestamp" | "string";

const MISSING = /^(|NA|N\/A|#N\/A|null|None|\\N|--?)$/i;
const DATE = "(\\d{4}([-/])\\d\\d?\\2\\d\\d?|\\d\\d?([-/.])\\d\\d?\\3\\d{4})";
const PATTERNS: [CellType, RegExp][] = [
  ["int64", /^[-+−]?(0|[1-9]\d*)$/],
  ["float64", /^[-+−]?((\d+[.,]\d*|[.,]\d+)(e[-+]?\d+)?|\d+e[-+]?\d+|inf(inity)?|nan)$/i],
  ["bool", /^(true|false)$/i],
  ["date", new RegExp(`^${DATE}$`)],
  [
    "timestamp",
    new RegExp(
      `^${DATE}[T ]\\d\\d?:\\d\\d(:\\d\\d([.,]\\d+)?)? ?(Z|UTC|[AP]M|[-+]\\d\\d:?\\d\\d)?$`,
    ),
  ],
];
const MAX_DIGITS = 19;

/** The narrowest type that holds a cell. Undefined for a missing value. */
export function typeOfCell(text: string): CellType | undefined {
  if (MISSING.test(text)) return;
  const type = PATTERNS.find(([, pattern]) => pattern.test(text))?.[0] ?? "string";
  return type === "int64" && text.replace(/^\D/, "").length > MAX_DIGITS ? "string" : type;
}

/** The narrowest type that holds both. */
export function widerOf(a: CellType | undefined, b: CellType | undefined): CellType | undefined {
  if (!a || !b || a === b) return a ?? b;
  if (a.endsWith("64") && b.endsWith("64")) return "float64";
  return [a, b].sort().join() === "date,timestamp" ? "timestamp" : "string";
}

/** The type of a column of rows. */
export function typeOfColumn(rows: string[][], at: number): CellType | undefined {
  return rows.reduce<CellType | undefined>(
    (type, row) => widerOf(type, typeOfCell(row[at] ?? "")),
    undefined,
  );
}
