import { sameBytes } from "../../base/bytes.ts";
import { corrupt } from "../../base/failure.ts";
import type { TableField } from "../live_files.ts";
import { decodeFooter, Struct } from "./footer.ts";
import { type KeyValues, keyValuesOf } from "./key_values.ts";
import { columnOf, type ParquetColumn, parseSchema } from "./schema.ts";
import { footerWith, type RawField, splitFooter } from "./split_footer.ts";
import { withTableNames } from "./table_names.ts";

/** What a footer says of its file as a whole. Files may share their columns and pairs. */
export interface Summary {
  rows: number;
  columns: ParquetColumn[];
  pairs: KeyValues;
}

/** Sums up a footer that starts at this byte of its file. */
export type Summarize = (footer: Uint8Array, start: number) => Summary;

const FIELD = { schema: 2, rows: 3, keyValues: 5 };

/** For the files of one dataset. It decodes no row group, and no field that repeats the last file's. */
export function summarizer(tableFields?: TableField[]): Summarize {
  const columnsOf = (metadata: Struct) => {
    const { fields } = parseSchema(metadata.structs(FIELD.schema), "the footer");
    return withTableNames(fields, tableFields).map((field) => columnOf(field));
  };
  const columnsIn = remembering(FIELD.schema, columnsOf);
  const rowsIn = remembering(FIELD.rows, rowsOf);
  const pairsIn = remembering(FIELD.keyValues, keyValuesOf);
  return (footer, start) => {
    const fields = splitFooter(footer);
    if (fields) {
      return {
        columns: columnsIn(fields, start),
        rows: rowsIn(fields, start),
        pairs: pairsIn(fields, start),
      };
    }
    const whole = decodeFooter(footer, start);
    return { columns: columnsOf(whole), rows: rowsOf(whole), pairs: keyValuesOf(whole) };
  };
}

function remembering<T>(
  id: number,
  read: (metadata: Struct) => T,
): (fields: Map<number, RawField>, start: number) => T {
  let last: RawField & { meaning: T } | undefined;
  return (fields, start) => {
    const field = fields.get(id);
    if (!field) return read(new Struct({}));
    if (last?.type !== field.type || !sameBytes(field.value, last.value)) {
      last = { ...field, meaning: read(decodeFooter(footerWith(id, field), start)) };
    }
    return last.meaning;
  };
}

function rowsOf(metadata: Struct): number {
  const rows = metadata.number(FIELD.rows);
  if (rows === undefined) throw corrupt("There is no count of rows in the footer.");
  return rows;
}
