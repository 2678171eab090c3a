import type { Value } from "../../base/value.ts";
import type { FolderSource } from "../folder_source.ts";
import type { TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import type { TableColumn } from "../shared/columns.ts";
import { asksForCounts, shownOf, type Table } from "../shared/table.ts";

/** A folder that is one table, under its JSON names. Counts that are not known are null. */
export interface Dataset extends Table {
  layout: "parquet" | "hats" | "delta" | "iceberg" | "hudi";
  num_files: number | null;
  /** The size of the data files. */
  size_bytes: number | null;
  partition_columns: string[];
  version?: number;
  num_partitions?: number;
}

/** What a layout's reader works with. */
export interface DatasetContext {
  folder: FolderSource;
  found: PartialResult<Dataset>;
  options: TableOptions;
}

/** How many files are read at once. */
export const CONCURRENCY = 128;

/** Adds a dataset to the result, with its counts unknown, and gives it to be filled in. */
export function addDataset(
  { found, options }: DatasetContext,
  known: Pick<Dataset, "layout" | "name" | "partition_columns" | "version">,
  schema: TableColumn[],
  metadata: Map<string, Value>,
): Dataset {
  const { layout, ...rest } = known;
  const unknown = { num_rows: null, num_files: null, size_bytes: null };
  const dataset = { layout, ...unknown, ...rest, ...shownOf(schema, metadata, found, options) };
  found.headers.push(dataset);
  return dataset;
}

/** Says what is unknown. */
export function addCaveat({ found }: DatasetContext, sentence: string): void {
  (found.caveats ??= []).push(sentence);
}

/** Whether the user wants exact counts, whatever they cost. */
export function wantsCounts({ all, query }: TableOptions): boolean {
  return all || (query !== undefined && asksForCounts(query, "num_files", "size_bytes"));
}

/** The sum, unless a part is unknown. */
export function totalOf(parts: Iterable<number | null | undefined>): number | null {
  let total = 0;
  for (const part of parts) total += part ?? NaN;
  return Number.isNaN(total) ? null : total;
}
