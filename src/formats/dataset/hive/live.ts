import { counted } from "../../../base/units.ts";
import type { FoundTable, TableFinder } from "../../live_files.ts";
import { addCaveat, type DatasetContext, totalOf } from "../dataset.ts";
import { reportMissing } from "../missing_files.ts";
import type { DataFiles } from "./files.ts";

/** The files of a folder that count, where it lies in a table that keeps a log. */
export interface LiveListing extends DataFiles {
  table?: FoundTable;
  /** How many of the files' rows the table no longer counts. Null where that is not known. */
  deletedRows: number | null;
}

/** Narrows a folder's files to those that the table around it counts. Undefined if it holds tables. */
export async function liveAmong(
  context: DatasetContext,
  finder: TableFinder,
  listing: DataFiles,
): Promise<LiveListing | undefined> {
  const table = await finder.around(listing.files[0]?.key ?? "");
  if (!table) return { ...listing, deletedRows: 0 };
  if (table.root) return;
  const { files: live, what, uri, isAbove, whyRowsDiffer, caveat } = table;
  const lead = isAbove ? `It lies in ${what}, ${uri}` : `It is ${what}`;
  if (caveat) addCaveat(context, caveat);
  if (typeof live === "string") {
    const unknown = "Which files are live is not known, so its files and rows are not counted.";
    addCaveat(context, `${lead}. ${live} ${unknown}`);
    return { ...listing, table, deletedRows: null };
  }
  const files = listing.files.filter(({ key }) => live.has(key));
  const removed = listing.files.length - files.length;
  if (removed > 0) {
    context.found.warnings.push(
      `${lead}. Left out ${counted(removed, "file")} that it no longer lists.`,
    );
  }
  const listed = new Set([...files.map(({ key }) => key), ...listing.others]);
  const missing = listing.isWhole ? [...live.keys()].filter((path) => !listed.has(path)) : [];
  reportMissing(context, missing);
  if (whyRowsDiffer) addCaveat(context, `${lead}. ${whyRowsDiffer} So its rows are not counted.`);
  const deletedRows = whyRowsDiffer || missing.length > 0
    ? null
    : totalOf(files.map(({ key }) => live.get(key)?.deletedRows ?? 0));
  return { ...listing, files, table, deletedRows };
}
