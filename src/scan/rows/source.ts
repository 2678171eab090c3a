import type { Location } from "../../store/location.ts";
import type { Input } from "../select/input.ts";
import type { ScanRow } from "./row.ts";

/** The rows of some whole files, in key order. */
export interface RowBatch {
  rows: ScanRow[];
  /** How many more files were judged, and dropped with no row. */
  dropped?: number;
}

/** Where a scan's rows come from: the files themselves, or an index of them. */
export interface RowSource {
  batches(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<RowBatch>;
}
