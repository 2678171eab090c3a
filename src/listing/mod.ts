import { isFailure, NoListing, notFound } from "../base/failure.ts";
import { folderOf, isFolderKey, isGlob, type Location, uriOf } from "../store/location.ts";
import { bareEntry, type Entry, type PageRequest, type Store } from "../store/store.ts";
import { asFolder, firstMeaning } from "./folder_rule.ts";
import type { Folding } from "./glob.ts";
import { explainMissing } from "./missing.ts";
import { listAll, TRUST_ORDER_AFTER_ENTRIES } from "./parallel.ts";
import { followsInOrder } from "./split_listing.ts";

/** How to list a location. */
export interface ListOptions {
  recursive: boolean;
  glob: boolean;
  versions?: boolean;
  /** For a glob: the folders that are single entries. */
  folding?: Folding;
  maxPagesAhead?: number;
  signal?: AbortSignal;
}

/** What a location turned out to name. */
export interface Listing {
  /** The folder that names are shown relative to. */
  base: string;
  kind: "folder" | "object" | "glob";
  batches: AsyncIterable<Entry[]>;
}

/** Lists what a location names. It fails if there is nothing, before any entry is handed out. */
export async function openListing(
  store: Store,
  location: Location,
  options: ListOptions,
): Promise<Listing> {
  const listing = listNamed(store, location, options);
  if (!store.mayHideListings || isFolderKey(location.key)) return listing;
  // A file can be there though no index page shows it.
  return await listing.catch(async (error) => {
    if (!(error instanceof NoListing) && !isFailure(error, "not-found")) throw error;
    const info = await store.stat(location, options.signal).catch(() => Promise.reject(error));
    const modified = info.last_modified === null ? null : Date.parse(info.last_modified);
    const entry = { ...bareEntry(location.key, false), size: info.size_bytes, modified };
    return { base: folderOf(location.key), kind: "object", batches: after([entry]) };
  });
}

async function listNamed(
  store: Store,
  location: Location,
  options: ListOptions,
): Promise<Listing> {
  const { key } = location;
  const { recursive, versions, maxPagesAhead, folding, signal } = options;
  const request = { recursive, versions, maxPagesAhead, signal };

  const isPattern = options.glob && isGlob(location);
  const folder = asFolder(key);
  const listFrom = (prefix: string) => unlessEmpty(listAll(store, { ...request, prefix }));
  /** The keys that start with this one, once they have been listed. */
  let starting: AsyncGenerator<Entry[]> | undefined;
  const listing = await firstMeaning<Listing>(key, {
    matches: isPattern ? () => listMatches(store, { ...request, prefix: key, folding }) : undefined,
    async folder() {
      const content = await listFrom(folder);
      if (!content && folder !== "") return;
      // The folder's own marker shows that it exists, but is not one of its children.
      const batches = keep(content ?? [], (entry) => entry.key !== folder || !entry.isFolder);
      return { base: folder, kind: "folder", batches };
    },
    async object() {
      // A policy may allow the folder alone, which has just been seen to be empty.
      const content = await listFrom(key)
        .catch((error) => isFailure(error, "denied") ? undefined : Promise.reject(error));
      if (!content) return;
      const { isObject, batches } = await findKey(store, key, content);
      if (isObject) {
        return { base: folderOf(key), kind: "object", batches: whileKeyIs(key, batches) };
      }
      if (store.hasPrefixes) starting = batches;
    },
    startOfNames: () =>
      Promise.resolve(starting && { base: folderOf(key), kind: "folder", batches: starting }),
  });
  if (listing) return listing;
  const missing = notFound(
    uriOf(location),
    isPattern
      ? "No key matches this glob."
      : store.mayHideListings
      ? "No object or folder has this name, or the server shows no index page for it."
      : "No object or folder has this name.",
  );
  throw isPattern ? missing : await explainMissing(store, location, missing);
}

async function listMatches(
  store: Store,
  request: PageRequest & { folding?: Folding },
): Promise<Listing | undefined> {
  const { baseOfGlob, listGlob } = await import("./glob.ts");
  const batches = await unlessEmpty(listGlob(store, request));
  return batches && { base: baseOfGlob(request.prefix), kind: "glob", batches };
}

/** An ordered listing of the keys that start with `key` has it first. Another may have it anywhere. */
async function findKey(
  store: Store,
  key: string,
  batches: AsyncGenerator<Entry[]>,
): Promise<{ isObject: boolean; batches: AsyncGenerator<Entry[]> }> {
  const held: Entry[] = [];
  let isOrdered = store.isOrdered || store.canSeek;
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    const own = next.value.filter((entry) => entry.key === key);
    if (own.length > 0) {
      return {
        isObject: true,
        batches: after(own, own.length < next.value.length ? undefined : batches),
      };
    }
    isOrdered &&= followsInOrder(next.value, held.at(-1)?.key);
    if (held.push(...next.value) >= TRUST_ORDER_AFTER_ENTRIES && isOrdered || store.isOrdered) {
      break;
    }
  }
  return { isObject: false, batches: after(held, batches) };
}

async function* after(first: Entry[], rest?: AsyncGenerator<Entry[]>): AsyncGenerator<Entry[]> {
  yield first;
  if (rest) yield* rest;
}

async function unlessEmpty(
  batches: AsyncGenerator<Entry[]>,
): Promise<AsyncGenerator<Entry[]> | undefined> {
  for (let next = await batches.next(); !next.done; next = await batches.next()) {
    if (next.value.length > 0) return after(next.value, batches);
  }
}

async function* keep(
  batches: AsyncIterable<Entry[]> | Entry[][],
  test: (entry: Entry) => boolean,
): AsyncGenerator<Entry[]> {
  for await (const entries of batches) yield entries.filter(test);
}

/** One key's entries, of which a listing of versions has several. */
async function* whileKeyIs(key: string, batches: AsyncIterable<Entry[]>): AsyncGenerator<Entry[]> {
  for await (const entries of batches) {
    const own = entries.filter((entry) => entry.key === key);
    yield own;
    if (own.length < entries.length) return;
  }
}
