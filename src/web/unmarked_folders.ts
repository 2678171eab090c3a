/**
 * Finds the folders on a page that links to them with no final slash, by asking the server.
 * @module
 */
import { mapInOrder } from "../base/streams.ts";
import { grouped } from "../base/units.ts";
import { bareEntry, byKey, type Entry } from "../store/store.ts";
import type { FolderPage } from "./folder_reader.ts";

const FILE_NAME =
  /\.(fits?|fz|asdf|nc4?|h5|hdf5?|he5|tiff?|jp2|parquet|[ct]sv|ecsv|vot|tbl|json|xml|ya?ml|txt|md|log|html?|css|js|pdf|png|jpe?g|gz|bz2|xz|zst|zip|tar|tgz)$/i;
/** After so many files with one extension, the rest that have it are taken to be files too. */
const FILES_TO_LEARN = 3;
const MAX_QUESTIONS = 1000;
const AT_ONCE = 6;
/** The size that many systems give for a folder. */
const FOLDER_SIZE = 4096;

/** A page in which each folder has its slash. `isFolder` asks the server about one name. */
export async function withFoldersMarked(
  page: FolderPage,
  isFolder: (name: string) => Promise<boolean>,
): Promise<FolderPage> {
  const mayBeFolder = ({ key, isFolder, size, roughSize }: Entry) =>
    !isFolder && !FILE_NAME.test(key) && (size ?? roughSize ?? FOLDER_SIZE) === FOLDER_SIZE;
  const doubtful = page.marksFolders ? [] : page.entries.filter(mayBeFolder);
  if (doubtful.length === 0) return page;
  const folders = new Set<string>();
  let [asked, doubt] = [0, page.doubt];
  const ask = async (entries: Entry[]) => {
    const taken = entries.slice(0, MAX_QUESTIONS - asked);
    asked += taken.length;
    if (taken.length < entries.length) {
      doubt ??= `Its page does not tell files from folders, and only ${
        grouped(MAX_QUESTIONS)
      } names were tried as folders.`;
    }
    const one = async ({ key }: Entry) => await isFolder(key) && folders.add(key);
    await Array.fromAsync(mapInOrder(taken, AT_ONCE, one));
  };
  const groups = [...Map.groupBy(doubtful, ({ key }) => /\.[a-z]\w*$/i.exec(key)?.[0] ?? "")];
  await ask(groups.flatMap(([, group]) => group.slice(0, FILES_TO_LEARN)));
  const hasMarked = page.entries.some(({ isFolder }) => isFolder);
  await ask(
    groups.filter(([extension, group]) =>
      (extension === "" && !hasMarked) || group.some(({ key }) => folders.has(key))
    ).flatMap(([, group]) => group.slice(FILES_TO_LEARN)),
  );
  const entries = page.entries.map((entry) =>
    folders.has(entry.key)
      ? { ...entry, ...bareEntry(`${entry.key}/`, true), roughSize: undefined }
      : entry
  );
  return { ...page, entries: entries.sort(byKey), doubt };
}
