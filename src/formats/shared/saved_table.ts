import type { Value } from "../../base/value.ts";
import type { ScanQuery } from "../options.ts";
import type { FinishedRead } from "../result.ts";
import { asItIs, type Conversion, type HeaderSaving, savingBy } from "../saving.ts";
import { asksForCounts, asksForTypes, SAMPLED_TYPES, type Table } from "./table.ts";

/** A column as an index keeps it. */
export interface SavedColumn {
  name: string;
  type: string;
  logical_type?: string;
  arrow_type?: string;
  arraysize?: string;
  subtype?: string;
  unit?: string;
  description?: string;
  ucd?: string;
  children?: this[];
}

/** A table as an index keeps it. */
export interface SavedTable {
  name?: string;
  num_rows: number | bigint | null;
  num_columns: number;
  schema: SavedColumn[];
  metadata: Map<string, Value>;
  values?: Map<string, Value>;
}

/** The conversion of a table that has no fields of its format's own. */
export const PLAIN_TABLE: Conversion<Table, SavedTable> = asItIs<Table, SavedTable>();

/** How an index keeps a text table. */
export const SAVING: HeaderSaving<Table> = savingBy(PLAIN_TABLE, narrowTextTables);

/** A query that counts no rows stops at a long text's first read, and so meets no later damage. */
export function narrowTextTables<T extends Table>(
  whole: FinishedRead<T>,
  { query }: { query: ScanQuery },
): FinishedRead<T> {
  if (!whole.wentPastSample) return whole;
  const showsTypes = asksForTypes(whole.headers, query);
  const caveats = whole.caveats?.filter((caveat) => showsTypes || caveat !== SAMPLED_TYPES);
  if (asksForCounts(query)) return { ...whole, caveats };
  const headers = whole.headers.map((table) => ({ ...table, num_rows: null }));
  return { ...whole, headers, caveats, omissions: [], failure: null };
}
