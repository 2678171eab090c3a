import { isFailure } from "../../base/failure.ts";
import { counted } from "../../base/units.ts";
import type { LiveFiles } from "../live_files.ts";
import { addCaveat, type DatasetContext } from "./dataset.ts";

/** By default, only a table of so few files is checked, and only so many objects are listed for it. */
const MAX_FILES_CHECKED = 100;
const MAX_LISTED = 2000;

/**
 * Says which of the files that a table's metadata names are missing, or lie outside it. `count` is
 * their number, or null where their names would cost more requests.
 */
export async function checkFiles(
  context: DatasetContext,
  count: number | null,
  read: () => Promise<LiveFiles>,
): Promise<void> {
  const { folder, options: { all, isPreview, maxBytes, query } } = context;
  const isCheap = count !== null && count <= MAX_FILES_CHECKED && maxBytes === undefined;
  if (!all && (!isCheap || isPreview || query)) return;
  try {
    const { files, outside } = await read();
    if (outside) addCaveat(context, `It lists ${counted(outside, "file")} outside its folder.`);
    if (typeof files === "string" || files.size === 0) return;
    const unseen = new Set(files.keys());
    let listed = 0;
    for await (const entries of folder.list("", true)) {
      for (const { key } of entries) unseen.delete(key);
      if (unseen.size === 0 || (!all && (listed += entries.length) >= MAX_LISTED)) return;
    }
    await folder.requireListing();
    reportMissing(context, [...unseen]);
  } catch (error) {
    if (!isFailure(error, "corrupt") && !isFailure(error, "denied")) throw error;
    addCaveat(context, `Whether its files are all there is not known. ${error.detail}`);
  }
}

/** Says that these files, which a table counts, are not there. */
export function reportMissing(context: DatasetContext, paths: string[]): void {
  if (paths.length === 0) return;
  const which = paths.length > 1 ? "are missing, such as" : "is missing:";
  addCaveat(
    context,
    `The table lists ${counted(paths.length, "file")} that ${which} ${paths[0]}.`,
  );
}
