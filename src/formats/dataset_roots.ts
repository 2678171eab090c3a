/**
 * Which dataset a data file belongs to, going by its path alone. A table's log overrules this.
 * @module
 */
import { FORMATS } from "./mod.ts";
import { ENGINE_NAME } from "./sidecars.ts";

/** The folder of a dataset, and its layout under the name that a peek gives it. */
export interface DatasetRoot {
  root: string;
  layout: "parquet" | "hats";
}

/** Whether a file's name shows that it is one of many, which are a table together. */
export function isNamedAsPart(name: string): boolean {
  return /^part[-._]?\d/.test(name) || ENGINE_NAME.test(name);
}

/** The dataset of a folder's Parquet files. Undefined where each may be a table by itself. */
export function datasetAround(folder: string, hasParts: boolean): DatasetRoot | undefined {
  const catalog = catalogFolderOf(folder) ?? catalogBeside(`${folder}file`);
  if (catalog !== undefined) return { root: catalog, layout: "hats" };
  const partition = /(?<=^|\/)[^/=]+=[^/]*\//.exec(folder);
  if (partition) return { root: folder.slice(0, partition.index), layout: "parquet" };
  if (hasParts || folder.endsWith(".parquet/")) return { root: folder, layout: "parquet" };
}

/** The folder of the catalog that a key would be a partition of, going by the key alone. */
export function catalogFolderOf(key: string): string | undefined {
  return folderBy("tileKey", key);
}

/** The same for a table that a catalog would keep beside its partitions, such as its map or its index. */
export function catalogBeside(key: string): string | undefined {
  return folderBy("besideTiles", key);
}

function folderBy(pattern: "tileKey" | "besideTiles", key: string): string | undefined {
  return FORMATS.map(({ folder }) => folder?.[pattern]?.exec(key)?.[1]).find((root) =>
    root !== undefined
  );
}
