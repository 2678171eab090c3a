import type { Table } from "../shared/table.ts";

/** A delimited text table, under its JSON names. */
export interface CsvTable extends Table {
  delimiter: string;
}
