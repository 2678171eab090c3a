import { asFailure, isFailure } from "../failure.ts";
import { pagesOf } from "../listing/pages.ts";
import { isBucketList, isFolderKey, type Location } from "../store/location.ts";
import { bareEntry, type Entry } from "../store/store.ts";
import type { Folder } from "./state.ts";
import type { Services, TaskIo } from "./tasks.ts";

/** Pages are handed over together, since each hand-over sorts and filters the whole folder. */
const HAND_OVER_MS = 100;

/** Loads pages until the folder is whole or at its cap. */
export async function loadFolder(
  { stores, config }: Services,
  place: Location,
  folder: Folder,
  { emit, signal }: TaskIo,
): Promise<void> {
  let waiting: Entry[] = [];
  let handOver = () => {};
  try {
    const store = await stores.of(place);
    const { requesterPays } = store;
    let count = folder.entries.length;
    let last = -Infinity;
    // `dir` means `dir/` where that exists, and otherwise the names that start with it.
    const isSettled = isFolderKey(place.key) || folder.next !== undefined;
    for (const prefix of isSettled ? [place.key] : [`${place.key}/`, place.key]) {
      const request = {
        prefix,
        recursive: false,
        pageSize: config.settings.page_size,
        token: folder.next,
        signal,
      };
      for await (const { entries, next } of pagesOf(store, request)) {
        if (prefix !== place.key && count + entries.length === 0 && next === undefined) break;
        const children = entries.filter(({ key, isFolder }) => key !== prefix || !isFolder);
        waiting.push(...children);
        count += children.length;
        handOver = () => {
          emit({ type: "page", prefix, entries: waiting, next, requesterPays });
          waiting = [];
          last = performance.now();
        };
        if (next === undefined || count >= folder.cap) return handOver();
        if (performance.now() - last >= HAND_OVER_MS) handOver();
      }
    }
  } catch (error) {
    if (waiting.length > 0) handOver();
    // The settings may name buckets, which is better than no list at all.
    const named = isBucketList(place) && isFailure(error, "denied") ? config.namedBuckets : [];
    const entries = named.map((name) => bareEntry(`${name}/`, true));
    if (entries.length > 0 && folder.entries.length === 0) {
      emit({ type: "page", prefix: "", entries, next: "", requesterPays: false });
    }
    emit({ type: "listing failed", error: asFailure(error).oneLine });
  }
}
