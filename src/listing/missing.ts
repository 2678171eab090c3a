import { type Failure, isFailure, notFound } from "../base/failure.ts";
import { after } from "../base/timer.ts";
import { type Location, parentOf, uriOf } from "../store/location.ts";
import type { Store } from "../store/store.ts";

/** Advice is not worth a long wait. */
const TIMEOUT_MS = 3000;

/** A "not found" with the folder or the near name that the user may have meant, if there is one. */
export async function explainMissing(
  store: Store,
  location: Location,
  failure: Failure,
): Promise<Failure> {
  if (!store.canList || location.versionId) return failure;
  const uri = (key: string) => uriOf({ ...location, key });
  const key = location.key.replace(/\/$/, "");
  const parent = parentOf(key);
  const timeout = new AbortController();
  const { signal } = timeout;
  const cancelTimeout = after(TIMEOUT_MS, () => timeout.abort());
  // In a folder of many pages, the neighbours are on the page that starts with most of the name.
  const prefixes = new Set([
    key,
    key.slice(0, Math.ceil((parent.length + key.length) / 2)).toWellFormed(),
    parent,
  ]);
  const pages = await Promise.all(
    [...prefixes].map((prefix) =>
      store.list({ prefix, recursive: false, signal }).catch(() => null)
    ),
  );
  cancelTimeout();
  const keys = pages.flatMap((page) => page?.entries ?? []).map((entry) => entry.key).filter((
    other,
  ) => other !== parent);
  if (keys.includes(`${key}/`)) {
    return notFound(
      uri(location.key),
      "It is a folder.",
      { kind: "list-folder", uri: uri(`${key}/`) },
    );
  }
  const { distance } = await import("fastest-levenshtein");
  const name = (text: string) => text.slice(parent.length).toLowerCase();
  const [nearest] = keys.map((other) => ({
    other,
    edits: name(other).startsWith(`${name(key)}.`) ? 1 : distance(name(other), name(key)),
  }))
    .sort((a, b) => a.edits - b.edits);
  if (!nearest || nearest.edits > Math.min(3, name(key).length / 3)) return failure;
  return notFound(uri(location.key), `Did you mean ${uri(nearest.other)}?`);
}

/** Runs `work`, adding advice to its failure if the object is missing. */
export async function withAdvice<T>(
  store: Store,
  location: Location,
  work: () => Promise<T>,
): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw isFailure(error, "not-found") ? await explainMissing(store, location, error) : error;
  }
}
