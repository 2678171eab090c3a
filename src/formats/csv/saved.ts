import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import { narrowTextTables, type SavedTable } from "../shared/saved_table.ts";
import type { CsvTable } from "./table.ts";

interface SavedCsv extends SavedTable {
  delimiter: string;
}

/** How an index keeps a CSV table. */
export const SAVING: HeaderSaving<CsvTable> = savingBy(
  asItIs<CsvTable, SavedCsv>(),
  narrowTextTables,
);
