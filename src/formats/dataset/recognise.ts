/**
 * Tells a dataset from a folder that only leads to some, without reading any table's log.
 * @module
 */
import type { FolderSource } from "../folder_source.ts";
import { isPartitionFolder } from "../partitions.ts";
import { loggedTableOf, sidecarPart } from "../sidecars.ts";
import { DELTA_LOG } from "./delta/segment.ts";
import { HUDI_FOLDER } from "./hudi/mod.ts";
import { ICEBERG_METADATA } from "./iceberg/metadata_file.ts";

const WRITERS_MARKS = ["_SUCCESS", "_metadata", "_common_metadata", HUDI_FOLDER];

/** Whether a folder has a table's log, or Parquet files with partitions or a writer's mark. */
export async function looksLikeDataset(folder: FolderSource): Promise<boolean> {
  const top = await folder.page("");
  const names = top.entries.map(({ key }) => key);
  const logs = [DELTA_LOG, ICEBERG_METADATA]
    .filter((name) => top.next !== undefined || names.includes(name));
  const pages = await Promise.all(logs.map((name) => folder.page(name)));
  const isOfLog = (key: string) => !key.endsWith("/") && loggedTableOf(key) === "";
  if (pages.some(({ entries }) => entries.some(({ key }) => isOfLog(key)))) return true;
  const isSuggested = folder.location.key.endsWith(".parquet/") ||
    names.some((name) => WRITERS_MARKS.includes(name) || isPartitionFolder(name));
  if (!isSuggested) return false;
  for await (const entries of folder.list("", true)) {
    const data = entries.filter(({ key, isFolder }) => !isFolder && !sidecarPart(key));
    if (data.length > 0) {
      return data.some(({ key }) => folder.formatByName(key)?.name === "parquet");
    }
  }
  return false;
}
