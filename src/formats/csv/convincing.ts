/**
 * Whether text passes for a table where no name says that it is one. Prose must not.
 * @module
 */
import { isNumeric, typeOfColumn } from "../shared/cell_types.ts";

/** A table's names, and where they come from. A rule or RDB's definitions under a line prove it to be names. */
export interface Names {
  names: string[];
  source: "proven" | "line" | "comment" | "none";
}

function isNamed({ source, names }: Names): boolean {
  return source !== "none" &&
    names.every((name) => /^(\S+( \S+){0,3})?$/.test(name) && !/[.!?:{}]$/.test(name));
}

/** For rows that a delimiter splits evenly. */
export function isDelimitedTable(header: Names, rows: string[][], mayBeProse: boolean): boolean {
  const typed = header.names.map((_, at) => (typeOfColumn(rows, at) ?? "string") !== "string");
  if (!isNamed(header)) {
    const isMostlyTyped = 3 * typed.filter(Boolean).length > 2 * typed.length;
    return typed.every(Boolean) || (isMostlyTyped && header.source === "none" && rows.length > 2);
  }
  return typed.includes(true) || (rows.length > 1 && !mayBeProse && header.names.every(Boolean));
}

/** Lines of prose may have equally many words by chance, so it takes numbers to tell. */
export function isTableOfBlanks(header: Names, rows: string[][]): boolean {
  const { names, source } = header;
  const numeric = names.filter((_, at) => isNumeric(typeOfColumn(rows, at))).length;
  const isMostlyNumeric = 2 * numeric > names.length;
  if (!isNamed(header)) return isMostlyNumeric && (rows.length > 1 || source !== "none");
  if (source === "proven" || isMostlyNumeric) return true;
  const cells = rows.flat();
  const isMostlyCodes = 4 * cells.filter((cell) => /\d/.test(cell)).length > 3 * cells.length;
  return rows.length > 1 && (numeric > 0 || (isMostlyCodes && names.length > 2));
}
