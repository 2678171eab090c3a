import type { Entry, Page } from "../../../store/store.ts";
import type { FolderSource } from "../../folder_source.ts";
import { isBareName } from "../../names.ts";
import { isPartitionFolder } from "../../partitions.ts";
import { loggedTableOf, sidecarPart } from "../../sidecars.ts";
import type { DatasetContext } from "../dataset.ts";
import { HUDI_FOLDER } from "../hudi/mod.ts";

/** The files of a folder that has no metadata of its own. */
export interface DataFiles {
  files: Entry[];
  /** Files that are neither Parquet nor a writer's bookkeeping. */
  others: string[];
  isWhole: boolean;
}

/** A default peek lists this many objects at most. */
export const MAX_LISTED = 5000;
/** How many levels of folders with plain names may lie above the first file. */
const MAX_LEVELS = 4;

/**
 * The Parquet files below a folder whose first page is `top`. Undefined if it is not a dataset.
 * `onLikely` is called once it seems to be one, before the whole listing starts.
 */
export async function listDataFiles(
  context: DatasetContext,
  top: Page,
  onLikely: () => void,
): Promise<DataFiles | undefined> {
  const { folder, options } = context;
  const { isPreview } = options;
  if (!await leadsToData(context, top, isPreview ? 0 : MAX_LEVELS)) return;
  onLikely();
  const found: DataFiles = { files: [], others: [], isWhole: true };
  const isFlat = top.next === undefined && !top.entries.some(({ isFolder }) => isFolder);
  const max = options.all || options.query ? Infinity : isPreview ? 1 : MAX_LISTED;
  let listed = 0;
  for await (const entries of isFlat ? [top.entries] : folder.files()) {
    if (listed >= max) return verdict(folder, { ...found, isWhole: false });
    listed += entries.length;
    for (const entry of entries) {
      if (entry.key.startsWith(HUDI_FOLDER)) continue;
      // A folder that holds tables is not itself one.
      if (
        loggedTableOf(entry.key) !== undefined ||
        /\/(hats\.|\.hoodie\/hoodie\.)?properties$/.test(entry.key)
      ) {
        return;
      }
      if (isData(folder, entry)) found.files.push(entry);
      else if (!entry.isFolder && !isHidden(entry.key)) found.others.push(entry.key);
    }
    folder.options.onProgress?.(`Listed ${found.files.length} files`);
  }
  return verdict(folder, found);
}

/** A README or a JSON note beside the data is usual. More files of other formats are not. */
function verdict(folder: FolderSource, found: DataFiles): DataFiles | undefined {
  const rivals = found.others.filter((path) =>
    ![undefined, "json"].includes(folder.formatByName(path)?.name)
  );
  return found.files.length > rivals.length ? found : undefined;
}

/** It goes level by level, since a listing of all below could run into an array's chunks. */
async function leadsToData(
  context: DatasetContext,
  { entries }: Page,
  levels: number,
): Promise<boolean> {
  if (entries.some(({ key }) => /(^|\/)(zarr\.json|\.z(group|array))$/.test(key))) return false;
  const isSign = (entry: Entry) =>
    isData(context.folder, entry) || isPartitionFolder(entry.key) || entry.key === HUDI_FOLDER;
  if (entries.some(isSign)) return true;
  const first = entries.find(({ key, isFolder }) =>
    isFolder && !isHidden(key) && !context.folder.formatByName(key.slice(0, -1))?.folder
  );
  if (!first || levels === 0) return false;
  const page = await context.folder.page(first.key);
  const below = page.entries.filter(({ key }) => key !== first.key);
  return leadsToData(context, { entries: below }, levels - 1);
}

function isData(folder: FolderSource, { key, isFolder, size }: Entry): boolean {
  if (isFolder || isHidden(key)) return false;
  const kind = folder.formatByName(key);
  return kind
    ? kind.name === "parquet"
    : size !== 0 && isBareName(key) && !/(^|\/)(README|LICEN[SC]E|NOTICE)$/i.test(key);
}

/** Hive and Arrow skip names that start with a dot or an underscore, except for partitions. */
function isHidden(path: string): boolean {
  return sidecarPart(path) !== undefined || /(^|\/)[._][^/=]*(\/|$)/.test(path);
}
