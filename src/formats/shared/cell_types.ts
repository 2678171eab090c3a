/** The types that a column of text may turn out to have. */
export type CellType = "int64" | "float64" | "bool" | "date" | "timestamp" | "string";

const MISSING = /^(|NA|N\/A|#N\/A|null|None|\\N|--?)$/i;
const DATE = "(\\d{4}([-/])\\d\\d?\\2\\d\\d?|\\d\\d?([-/.])\\d\\d?\\3\\d{4})";
const PATTERNS: [CellType, RegExp][] = [
  ["int64", /^[-+−]?(0|[1-9]\d*)$/],
  ["float64", /^[-+−]?((\d+[.,]\d*|[.,]\d+)([ed][-+]?\d+)?|\d+e[-+]?\d+|inf(inity)?|nan)$/i],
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
  if (isNumeric(a) && isNumeric(b)) return "float64";
  return [a, b].sort().join() === "date,timestamp" ? "timestamp" : "string";
}

/** The type of a column of rows. */
export function typeOfColumn(rows: string[][], at: number): CellType | undefined {
  return rows.reduce<CellType | undefined>(
    (type, row) => widerOf(type, typeOfCell(row[at] ?? "")),
    undefined,
  );
}

/** Whether a type is one of numbers. */
export function isNumeric(type: CellType | undefined): boolean {
  return type === "int64" || type === "float64";
}

/** The types of a table's columns, as far as its rows have shown them. */
export class ColumnTypes {
  /** Set once later rows no longer count. */
  isSampled = false;
  readonly #types: (CellType | undefined)[] = [];
  #shown = this.#types;

  /** Undefined while a column has had no value. */
  at(column: number): CellType | undefined {
    return this.#shown[column];
  }

  /** Whether a cell is of the kind that its column has had in all rows so far. */
  allows(column: number, text: string): boolean {
    const type = this.#types[column] ?? "string";
    return type === "string" || widerOf(type, typeOfCell(text)) !== "string";
  }

  add(cells: string[], width: number): void {
    const types = this.#types;
    for (let at = Math.min(width, cells.length) - 1; at >= 0; at--) {
      if (types[at] !== "string") types[at] = widerOf(types[at], typeOfCell(cells[at] ?? ""));
    }
  }

  /** A scan's types must not depend on whether another of its keywords counts the rows. */
  endSample(): void {
    this.isSampled = true;
    this.#shown = [...this.#types];
  }
}
