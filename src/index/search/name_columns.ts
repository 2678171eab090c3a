/**
 * The columns that an index does not store, since they come from the files' names.
 * @module
 */
import type { Value } from "../../base/value.ts";
import { nameOf } from "../../scan/filters/part_values.ts";
import { timeInKey } from "../../scan/names/mod.ts";
import type { NameTime } from "../../scan/names/stamps.ts";
import { type Cell, cellsOf } from "../stored/cell.ts";
import { type StoredColumn, TIME_BOUNDS } from "../stored/layout.ts";
import { IndexedFile } from "./indexed_file.ts";

/** A stored column, with its cells. */
export type Column = StoredColumn & { cellAt(code: number): Cell | undefined };

/** The name of the column that {@link nameColumn} gives. */
export const NAME = "@name";

const TIME_COLUMNS: [name: string, valueOf: (time: NameTime) => Value][] = [
  ["@start", ({ start }) => start],
  ["@end", ({ end }) => end],
  [TIME_BOUNDS, ({ bounds }) => bounds ?? null],
];

/** The column that `@name` would have. */
export function nameColumn(uris: string[]): Column {
  const column: StoredColumn = {
    forms: { items: [{ names: [NAME] }], codes: uris.map(() => 0) },
    values: uris.map((uri) => nameOf(IndexedFile.ofCells(uri))),
    cells: uris.map((_, rowIndex) => rowIndex),
  };
  return { ...column, cellAt: cellsOf(column) };
}

/**
 * With `takesTimes`, puts the times of the files' names into the columns of times. It gives a number for
 * each file that is the same where their names say the same of a time that they lack.
 */
export function addNameTimes(
  columns: Map<string, Column>,
  uris: string[],
  takesTimes = false,
): (rowIndex: number) => number {
  const own = columns.get("@start") ?? columns.get("@end");
  if (!own) return () => 0;
  const timeAt = (rowIndex: number) =>
    timeInKey(IndexedFile.ofCells(uris[rowIndex] ?? "").location.key);
  const times = takesTimes ? uris.map((_, rowIndex) => timeAt(rowIndex)) : undefined;
  for (const [name, valueOf] of times ? TIME_COLUMNS : []) {
    const column = columns.get(name);
    const values = times?.map((time) => typeof time === "object" ? valueOf(time) : undefined);
    if (column && values) columns.set(name, withValues(column, name, values));
  }
  return (rowIndex) => {
    const form = own.forms.items[own.forms.codes[own.cells[rowIndex] ?? 0] ?? 0];
    if (form?.names.length && !form.caveat) return 0;
    const time = times ? times[rowIndex] : timeAt(rowIndex);
    return ["undefined", "string", "object"].indexOf(typeof time);
  };
}

/** A column in which some files have other values. */
function withValues(column: Column, name: string, given: (Value | undefined)[]): Column {
  const { items, codes } = column.forms;
  const values = [...column.values];
  const known = new Map<string, number>();
  const cells = given.map((value, rowIndex) => {
    if (value === undefined) return column.cells[rowIndex] ?? 0;
    const code = known.get(String(value)) ?? values.push(value) - 1;
    known.set(String(value), code);
    return code;
  });
  const forms = {
    items: [...items, { names: [name] }],
    codes: values.map((_, code) => codes[code] ?? items.length),
  };
  const added = cellsOf({
    forms,
    values: values.map((value, code) => code < codes.length ? null : value),
    cells,
  });
  return {
    forms,
    values,
    cells,
    cellAt: (code) => (code < codes.length ? column.cellAt : added)(code),
  };
}
