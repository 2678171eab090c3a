/**
 * What a summary must ask of a dataset's folder itself, once its files have been counted.
 * @module
 */
import { isFailure, NoListing } from "../base/failure.ts";
import { mapInOrder } from "../base/streams.ts";
import type { Index } from "../index/stored/open.ts";
import { listAll } from "../listing/parallel.ts";
import { count, emptyTotal } from "../listing/usage.ts";
import type { Peek } from "../quicklook/result.ts";
import type { Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import type { Census } from "./census.ts";
import type { DatasetSummary, FoundDataset } from "./datasets.ts";

const FOLDERS_AT_ONCE = 16;

/** How a summary reaches its folders. With an index, it does not. */
export interface FolderAccess {
  stores: Stores;
  index?: Index;
  locate(uri: string): Promise<Location>;
  /** Reads a dataset's own metadata. */
  inspect(folder: Location, all?: boolean): Promise<Peek | undefined>;
}

/** Where the headers did not count a whole table's rows, its own metadata are asked. */
export function withStatedRows(
  datasets: FoundDataset[],
  { index, locate, inspect }: FolderAccess,
  { mayAsk, all }: { mayAsk: boolean; all?: boolean },
): Promise<DatasetSummary[]> {
  const complete = async ({ mayStateRows, ...dataset }: FoundDataset): Promise<DatasetSummary> => {
    if (index) return index.doubtsRows(dataset.s3_uri) ? { ...dataset, num_rows: null } : dataset;
    if (dataset.num_rows !== null || !mayStateRows || !mayAsk) return dataset;
    // The scan has said what is wrong with a table that cannot be read.
    const { result } = await inspect(await locate(dataset.s3_uri), all)
      .catch((error) => isFailure(error, "corrupt") ? undefined : Promise.reject(error)) ?? {};
    const rows = result?.format.parts(result.headers, { keywords: [] })[0]?.field("rows");
    return typeof rows === "number" ? { ...dataset, num_rows: rows } : dataset;
  };
  return Array.fromAsync(mapInOrder(datasets, FOLDERS_AT_ONCE, complete));
}

/** Lists each store of arrays and each survey, whose content a scan passes over. An index has no such list. */
export function measureFolders(
  census: Census,
  { stores, index, locate }: FolderAccess,
  signal: AbortSignal | undefined,
  onProgress: () => void,
): Promise<DatasetSummary[]> {
  const measure = async ([uri, format]: [string, string]): Promise<DatasetSummary> => {
    const [location, own] = [await locate(uri), emptyTotal()];
    const store = index ? undefined : await stores.of(location);
    const request = { prefix: location.key, recursive: true, signal };
    try {
      for await (const entries of store ? listAll(store, request) : []) {
        for (const entry of entries.filter(({ isFolder }) => !isFolder)) {
          census.addSize(format, entry);
          count(own, entry);
        }
        onProgress();
      }
    } catch (error) {
      if (!(error instanceof NoListing)) throw error;
    }
    if (own.objects === 0) census.addSize(format, { size: null });
    return {
      s3_uri: uri,
      layout: format,
      num_rows: null,
      num_files: own.objects || null,
      size_bytes: own.objects > 0 && !own.unsized_objects ? own.size_bytes : null,
      dead_files: null,
      dead_bytes: null,
    };
  };
  return Array.fromAsync(mapInOrder([...census.folders], FOLDERS_AT_ONCE, measure));
}
