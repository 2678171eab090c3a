import { collect } from "../base/bytes.ts";
import { Failure, isFailure, notFound } from "../base/failure.ts";
import { hasGlob } from "../base/wildcard.ts";
import { parseHduSelector } from "../formats/fits/selector.ts";
import type { HduSelector } from "../formats/format.ts";
import { type Location, uriOf } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { Store } from "../store/store.ts";

/** An object that the user named, perhaps with one of its parts. */
export interface Named {
  location: Location;
  hdu?: HduSelector;
}

/** `file.fits[1]` and `file.fits[SCI,2]`, as ds9 and CFITSIO take them. */
const HDU_SUFFIX = /(?<=[^/])\[\s*(\d+|[A-Za-z][\w .-]*(?:,\s*\d+)?)\s*\]$/;

/**
 * The objects that a location stands for: itself, an HDU in brackets, or a glob's matches. A key that
 * really has those characters is taken as it is.
 */
export async function objectsAt(
  store: Store,
  location: Location,
  allows: { glob: boolean; hdu?: boolean; signal?: AbortSignal },
): Promise<{ objects: AsyncIterable<Named> | Named[]; isGlob: boolean }> {
  const suffix = allows.hdu ? HDU_SUFFIX.exec(location.key) : null;
  const isGlob = allows.glob && store.canList && !location.versionId &&
    !location.url &&
    hasGlob(location.key);
  if (!(suffix || isGlob) || await exists(store, location, allows.signal)) {
    return { objects: [{ location }], isGlob: false };
  }
  const hdu = suffix ? parseHduSelector(suffix[1] ?? "", "the HDU") : undefined;
  const plain = { ...location, key: location.key.slice(0, suffix?.index) };
  if (!isGlob || !hasGlob(plain.key) || (suffix && await exists(store, plain, allows.signal))) {
    return { objects: [{ location: plain, hdu }], isGlob: false };
  }
  return { objects: matchesOf(store, plain, hdu), isGlob: true };
}

async function* matchesOf(store: Store, glob: Location, hdu?: HduSelector): AsyncGenerator<Named> {
  const [{ listGlob }, { formatByName }] = await Promise.all([
    import("../listing/glob.ts"),
    import("../formats/mod.ts"),
  ]);
  let count = 0;
  for await (const entries of listGlob(store, { prefix: glob.key, recursive: false })) {
    for (const { key, isFolder } of entries) {
      if (isFolder && !formatByName(key.slice(0, -1))) continue;
      count++;
      yield { location: { ...glob, key }, hdu };
    }
  }
  if (count === 0) {
    throw notFound(uriOf(glob), "No object has this name, and none matches it as a glob.");
  }
}

async function exists(store: Store, location: Location, signal?: AbortSignal): Promise<boolean> {
  try {
    await collect(new ObjectReader(store, location, signal).stream({ start: 0, end: 1 }));
    return true;
  } catch (error) {
    if (!(error instanceof Failure) || error.kind === "network") throw error;
    return isFailure(error, "archived");
  }
}
