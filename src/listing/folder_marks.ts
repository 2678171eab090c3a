import { foldersAbove } from "../store/location.ts";
import { compareKeys, type Entry, type Lister } from "../store/store.ts";

/** A listing without the empty objects that have a folder's name, which some writers leave. */
export async function* withoutFolderMarks(
  store: Lister,
  batches: AsyncIterable<Entry[]>,
  signal?: AbortSignal,
): AsyncGenerator<Entry[]> {
  for await (const entries of batches) {
    const empty = entries.filter(({ size, isFolder }) => size === 0 && !isFolder);
    if (empty.length === 0) {
      yield entries;
      continue;
    }
    const folders = new Set(entries.values().flatMap(({ key }) => foldersAbove(key)));
    const last = entries.at(-1)?.key ?? "";
    // The folder's content may begin only in the next batch.
    for (const { key } of empty.filter(({ key }) => compareKeys(`${key}/`, last) > 0)) {
      const page = await store.list({ prefix: `${key}/`, recursive: true, pageSize: 1, signal });
      if (page.entries.length > 0) folders.add(`${key}/`);
    }
    yield entries.filter(({ key, size }) => size !== 0 || !folders.has(`${key}/`));
  }
}
