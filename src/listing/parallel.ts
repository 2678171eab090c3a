import { outOfOrder } from "../base/merge.ts";
import { compareKeys, type Entry, type Lister, type PageRequest } from "../store/store.ts";
import { pagesOf } from "./pages.ts";
import { ENTRIES_FOR_PROOF } from "./seek_proof.ts";
import { CannotSeek, followsInOrder, SplitListing } from "./split_listing.ts";

/** A store that does not promise an order must show one for this many entries before we rely on it. */
export const TRUST_ORDER_AFTER_ENTRIES = 64;
/** How many keys of a split listing are kept, in case the store turns out to be unordered. */
const MAX_REMEMBERED = 20_000;

/** Every entry of a plain listing once, in the same order where the store has one, but sooner. */
export async function* listAll(store: Lister, request: PageRequest): AsyncGenerator<Entry[]> {
  let maySplit = store.canSeek && !request.versions;
  const seen = { entries: 0, folders: 0, last: undefined as string | undefined };
  let sent: SentKeys | undefined;
  for await (const page of pagesOf(store, request)) {
    const { entries } = page;
    yield sent ? entries.filter(({ key }) => !sent?.takes(key)) : entries;
    maySplit &&= followsInOrder(entries, seen.last);
    if (!maySplit) continue;
    seen.last = entries.at(-1)?.key ?? seen.last;
    seen.entries += entries.length;
    seen.folders += entries.filter(({ key, isFolder }) =>
      isFolder && key !== request.prefix
    ).length;
    if (
      page.next === undefined || entries.length < (store.isOrdered ? 2 : ENTRIES_FOR_PROOF)
    ) continue;
    // A store may give all folders before or after all keys. Until it has shown both, a range that
    // ends at a key could hide folders, and the other way round. Keys can stand in for folders.
    const isInDoubt = !store.isOrdered && !request.recursive;
    if (!store.isOrdered && seen.entries < TRUST_ORDER_AFTER_ENTRIES) continue;
    if (isInDoubt && seen.folders === seen.entries) continue;
    sent = new SentKeys(seen.last ?? "");
    try {
      const listing = new SplitListing(store, request, page, isInDoubt && seen.folders === 0);
      for await (const entries of listing.run()) {
        sent.add(entries);
        yield entries;
      }
      return;
    } catch (error) {
      if (!(error instanceof CannotSeek)) throw error;
      maySplit = false;
    }
  }
  if (sent && !sent.isMatched) throw outOfOrder();
}

/** What a split listing gave before it was given up, so that the plain one can leave that out. */
class SentKeys {
  #keys?: Set<string> = new Set();
  #last: string;
  #unmatched = 0;

  constructor(private readonly after: string) {
    this.#last = after;
  }

  /** Whether what was left out is just what had been sent. */
  get isMatched(): boolean {
    return this.#keys !== undefined || this.#unmatched === 0;
  }

  add(entries: Entry[]): void {
    this.#last = entries.at(-1)?.key ?? this.#last;
    this.#unmatched += entries.length;
    if (this.#unmatched > MAX_REMEMBERED) this.#keys = undefined;
    else for (const { key } of entries) this.#keys?.add(key);
  }

  /** Whether the key has been sent. */
  takes(key: string): boolean {
    if (this.#keys) return this.#keys.has(key);
    const isInside = compareKeys(key, this.after) > 0 && compareKeys(key, this.#last) <= 0;
    if (isInside) this.#unmatched--;
    return isInside;
  }
}
