import { asFailure, isFailure } from "../../base/failure.ts";
import { DEFAULTS } from "../../config/settings.ts";
import { folderFirst } from "../../listing/folder_rule.ts";
import { listGlob } from "../../listing/glob.ts";
import { pagesOf } from "../../listing/pages.ts";
import { listAll } from "../../listing/parallel.ts";
import { isBucketList } from "../../store/location.ts";
import {
  bareEntry,
  type Entry,
  type Page,
  type PageRequest,
  type Store,
} from "../../store/store.ts";
import { failureText } from "../render/wording.ts";
import type { Services, TaskIo } from "./services.ts";
import { LOAD_CAP, type SessionEvent, shownLocation, type Visit } from "./state.ts";
import { Throttle } from "./throttle.ts";

/** The browser stops at its cap, so a parallel listing must not run far past that. */
const MAX_PAGES_AHEAD = LOAD_CAP / 1000;

/** Entries, with the prefix that the location turned out to mean. */
type Batch = Page & { prefix: string; isLast: boolean };

/** Loads entries until the folder is whole or at its cap. */
export async function loadFolder(
  { session: { stores, config }, pageSize }: Services,
  visit: Visit,
  { emit, signal }: TaskIo,
): Promise<void> {
  const { folder, glob } = visit;
  const here = shownLocation(visit);
  let held: SessionEvent & { type: "page" } | undefined;
  const handOver = () => {
    const event = held;
    held = undefined;
    if (event) emit(event);
  };
  const reports = new Throttle(handOver);
  try {
    const store = await stores.of(here);
    const { requesterPays } = store;
    const request = { prefix: here.key, recursive: false, pageSize, signal };
    const batches = glob
      ? wholeListing(listGlob(store, { ...request, prefix: glob.key }), here.key)
      : folderBatches(store, request, folder.next, folder.entries.length > 0);
    const known = new Set(folder.entries.map(({ key }) => key));
    for await (const batch of batches) {
      const { prefix, next } = batch;
      const fresh = batch.entries
        .filter(({ key, isFolder }) => !known.has(key) && !(isFolder && key === prefix));
      // A page with a token is taken whole, since the next load goes on after it.
      const taken = next === undefined ? fresh.slice(0, folder.cap - known.size) : fresh;
      for (const { key } of taken) known.add(key);
      const isCut = taken.length < fresh.length;
      const isLast = batch.isLast && !isCut;
      const entries = (held?.entries ?? []).concat(taken);
      if (isLast && known.size === 0 && store.mayHideListings) {
        const sentence =
          "The folder is empty or missing, or the server shows no index page for it.";
        emit({ type: "notice", sentence });
      }
      held = { type: "page", prefix, entries, next, isLast, requesterPays };
      if (isLast || isCut || (next !== undefined && known.size >= folder.cap)) return handOver();
      // A list that is just full may turn out to be whole, and a report now would end the load.
      if (known.size >= folder.cap) reports.cancel();
      else reports.request();
    }
  } catch (error) {
    handOver();
    // The settings may name buckets, which is better than no list at all.
    const named = isBucketList(here) && isFailure(error, "denied") ? config.namedBuckets : [];
    const entries = named.map((name) => bareEntry(`${name}/`, true));
    if (entries.length > 0 && folder.entries.length === 0) {
      emit({ type: "page", prefix: "", entries, isLast: false, requesterPays: false });
    }
    emit({ type: "listing failed", error: failureText(asFailure(error)) });
  } finally {
    reports.cancel();
  }
}

/** A small first page fills the screen soon. The rest comes in large pages, and in parallel if it can. */
async function* folderBatches(
  store: Store,
  request: PageRequest,
  token: string | undefined,
  isResumed: boolean,
): AsyncGenerator<Batch> {
  if (!isResumed) {
    const pageSize = request.pageSize ?? DEFAULTS.page_size;
    const found = await folderFirst(
      request.prefix,
      (prefix) => firstPage(store, { ...request, prefix, pageSize }, prefix === request.prefix),
    );
    if (!found) return;
    const { prefix, content } = found;
    yield { ...content, prefix, isLast: content.next === undefined };
    if (content.next === undefined) return;
    [request, token] = [{ ...request, prefix }, content.next];
  }
  const { prefix } = request;
  // A parallel listing makes more requests, and has no token to go on from.
  if (store.canSeek && !store.requesterPays && request.pageSize === undefined) {
    const all = listAll(store, { ...request, maxPagesAhead: MAX_PAGES_AHEAD });
    return yield* wholeListing(all, prefix);
  }
  for await (const page of pagesOf(store, { ...request, token })) {
    yield { ...page, prefix, isLast: page.next === undefined };
  }
}

/** The first page that has entries. With `takesEmpty`, the very first. */
async function firstPage(
  store: Store,
  request: PageRequest,
  takesEmpty: boolean,
): Promise<Page | undefined> {
  for await (const page of pagesOf(store, request)) {
    if (page.entries.length > 0 || takesEmpty) return page;
  }
}

/** A listing that has no tokens shows only by ending that it is whole. */
async function* wholeListing(all: AsyncIterable<Entry[]>, prefix: string): AsyncGenerator<Batch> {
  for await (const entries of all) yield { entries, prefix, isLast: false };
  yield { entries: [], prefix, isLast: true };
}
