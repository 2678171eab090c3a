import type { Entry, Lister, PageRequest } from "../store/store.ts";
import { pagesOf } from "./pages.ts";

/** A seek that always lands in one place could meet one check by chance, but never two. */
export const ENTRIES_FOR_PROOF = 3;

/**
 * Whether a store starts a page where it is asked to, by seeking to entries whose successors are
 * known. Some proxies answer every seek with an empty page, which looks just like the listing's end.
 */
export async function seeksTruly(
  store: Lister,
  request: PageRequest,
  known: Entry[],
): Promise<boolean> {
  const keys = known.slice(-ENTRIES_FOR_PROOF).map(({ key }) => key);
  const checks = keys.slice(0, -1).map(async (startAfter, at) =>
    await firstKeyAfter(store, { ...request, startAfter, pageSize: 2 }) === keys[at + 1]
  );
  return (await Promise.all(checks)).every(Boolean);
}

async function firstKeyAfter(store: Lister, request: PageRequest): Promise<string | undefined> {
  for await (const { entries } of pagesOf(store, request)) {
    // A page may begin with the folder that was sought.
    const first = entries.find(({ key, isFolder }) => !isFolder || key !== request.startAfter);
    if (first) return first.key;
  }
}
