import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import type { SavedTable } from "../shared/saved_table.ts";
import type { Dataset } from "./dataset.ts";

interface SavedDataset extends SavedTable {
  layout: "parquet" | "hats" | "delta" | "iceberg" | "hudi";
  num_files: number | null;
  size_bytes: number | null;
  partition_columns: string[];
  version?: number;
  num_partitions?: number;
}

/** How an index keeps a dataset. */
export const SAVING: HeaderSaving<Dataset> = savingBy(asItIs<Dataset, SavedDataset>());
