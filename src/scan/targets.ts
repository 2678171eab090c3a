import { isFailure, isWithheld, NoListing } from "../base/failure.ts";
import { mergeSorted } from "../base/merge.ts";
import { formatByName, isNamedAsStore } from "../formats/mod.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { isFolderKey, isGlob, isPasted, type Location, uriOf } from "../store/location.ts";
import { compareUris, type Store, type Stores } from "../store/store.ts";
import { type Glob, type Selection, TargetSelector } from "./choose.ts";
import { type Target, targetAt } from "./target.ts";

/** An object, a folder or, if `glob` allows, a glob. */
export interface Place {
  location: Location;
  glob: boolean;
}

/** Piped locations that are in order for this long are scanned as they come. */
const TRUST_ORDER_AFTER_LINES = 1000;

const byUri = (a: Target, b: Target) => compareUris(a.uri, b.uri);

/** The objects that the locations name, in key order and each once, while they are being listed. */
export async function* targetsOf(
  stores: Stores,
  given: Place[],
  piped: AsyncGenerator<Location> | undefined,
  selection: Selection,
): AsyncGenerator<Target> {
  const { held, isStreaming } = piped ? await startOf(piped) : { held: [], isStreaming: false };
  // These are keys that a listing gave, so their brackets and stars are no wildcards.
  const places = isStreaming
    ? given
    : given.concat(held.map((location) => ({ location, glob: false })));
  const objects: Target[] = [];
  const streams: AsyncGenerator<Target[]>[] = [];
  for (const place of places) {
    if (isNamedAsObject(place) || !(await stores.of(place.location)).canList) {
      objects.push(unchecked(place.location));
    } else streams.push(listTargets(stores, place, selection, places.length > 1));
  }
  objects.sort(byUri);
  if (objects.length > 0) {
    streams.push((async function* () {
      yield objects.filter(({ uri }, index) => uri !== objects[index - 1]?.uri);
    })());
  }
  if (piped && isStreaming) streams.push(pipedTargets(stores, held, piped, selection));
  for await (const targets of mergeSorted(streams, byUri, ({ uri }) => uri)) yield* targets;
}

/** The objects in a folder or under a glob. A missing one among many is left to be a row. */
export async function* listTargets(
  stores: Stores,
  { location: place, glob }: Place,
  selection: Selection,
  isOneOfMany = false,
): AsyncGenerator<Target[]> {
  const store = await stores.of(place);
  const pattern = glob && isGlob(place) ? await globOf(place.key) : undefined;
  const mayBeWebFile = store.mayHideListings && !pattern && !isFolderKey(place.key);
  if (mayBeWebFile && !await mayBeFolder(store, place, selection.signal)) {
    return yield [targetAt(place)];
  }
  const selector = new TargetSelector(store, place, selection, pattern);
  const whole = await selector.withoutListing();
  if (whole) return yield whole;
  const listing = await selector.list().catch((error) => {
    // With GetObject alone, a listing is denied even for a key that can be read.
    const mayBeObject = (!isFolderKey(place.key) && !isGlob(place)) ||
      (error instanceof NoListing && error.isFile);
    const isRow = isFailure(error, "denied")
      ? mayBeObject
      : (isOneOfMany || mayBeWebFile) && isFailure(error, "not-found");
    if (!isRow) throw error;
  });
  if (!listing) return yield [targetAt(place)];
  yield* selector.from(listing);
}

/** One request tells a web server's file from a folder. Any other failure is left for the file's row. */
function mayBeFolder(store: Store, place: Location, signal?: AbortSignal): Promise<boolean> {
  return store.stat(place, signal).then(
    () => false,
    (error) => isFailure(error, "not-found") || isWithheld(error),
  );
}

async function globOf(key: string): Promise<Glob> {
  const [{ baseOfGlob, globTest }, { alternativesOf }] = await Promise.all([
    import("../listing/glob.ts"),
    import("../listing/pattern.ts"),
  ]);
  return { base: baseOfGlob(key), spellings: alternativesOf(key), matches: globTest(key, true) };
}

function isNamedAsObject({ location, glob }: Place): boolean {
  const { key, versionId } = location;
  if (versionId) return true;
  if (isNamedAsStore(key) || (glob && isGlob(location))) return false;
  return (isPasted(location) && !isFolderKey(key)) || !!formatByName(key);
}

function unchecked(location: Location): Target {
  return { ...targetAt(location), isUnchecked: true };
}

/** All of a short or unordered input, to be sorted, or else its start. */
async function startOf(
  piped: AsyncGenerator<Location>,
): Promise<{ held: Location[]; isStreaming: boolean }> {
  const held: Location[] = [];
  let isOrdered = true;
  for (let next = await piped.next(); !next.done; next = await piped.next()) {
    const last = held.at(-1);
    isOrdered &&= !last || compareUris(uriOf(last), uriOf(next.value)) <= 0;
    if (held.push(next.value) >= TRUST_ORDER_AFTER_LINES && isOrdered) {
      return { held, isStreaming: true };
    }
  }
  return { held, isStreaming: false };
}

async function* pipedTargets(
  stores: Stores,
  held: Location[],
  rest: AsyncGenerator<Location>,
  selection: Selection,
): AsyncGenerator<Target[]> {
  let last = "";
  for (const locations of [held, rest]) {
    for await (const location of locations) {
      const sign = compareUris(uriOf(location), last);
      last = uriOf(location);
      if (sign === 0) continue;
      if (sign < 0) {
        selection.notes.remark(
          "Only the start of the list on stdin is sorted, so the rows are in the order of the list, and a file that is listed twice comes twice. Pipe the list through LC_ALL=C sort -u.",
        );
      }
      if (location.key !== asFolder(location.key)) yield [unchecked(location)];
      else yield* listTargets(stores, { location, glob: false }, selection, true);
    }
  }
}
