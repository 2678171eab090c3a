import { mergeSorted } from "../base/merge.ts";
import { mapInOrder, started } from "../base/streams.ts";
import { folderOf } from "../store/location.ts";
import { byKey, type Entry, type PageRequest, type Store } from "../store/store.ts";
import { listAll } from "./parallel.ts";
import { matchesSegments, parseGlob, type Segment } from "./pattern.ts";

/** How many matching folders are opened at once. */
const CONCURRENCY = 16;

/** Makes some folders single entries of a listing, as a store of arrays is. */
export interface Folding {
  /** Whether a folder is known to be one, with no request. */
  isFolded(folder: string): boolean;
  /** A recursive listing of `prefix`, with each such folder in place of its content. */
  fold(batches: AsyncIterable<Entry[]>, prefix: string): AsyncGenerator<Entry[]>;
}

type GlobRequest = PageRequest & { folding?: Folding };

/**
 * The entries that match the glob in `request.prefix`, in key order. Only folders that can match
 * are listed. A recursive request takes in all that lies below a matching folder.
 */
export function listGlob(store: Store, request: GlobRequest): AsyncGenerator<Entry[]> {
  const walks = parseGlob(request.prefix).map((segments) => walk(store, request, "", segments));
  return mergeSorted(
    walks,
    (a, b) => byKey(a, b) || byVersion(a, b),
    ({ key, version }) => version ? `${version.id} ${key}` : key,
  );
}

function byVersion(a: Entry, b: Entry): number {
  return (b.modified ?? 0) - (a.modified ?? 0) ||
    byKey({ key: a.version?.id ?? "" }, { key: b.version?.id ?? "" });
}

async function* walk(
  store: Store,
  request: GlobRequest,
  folder: string,
  segments: Segment[],
): AsyncGenerator<Entry[]> {
  const [segment, ...rest] = segments;
  if (!segment) return;
  if (segment.kind === "literal" && rest.length > 0) {
    return yield* walk(store, request, `${folder}${segment.lead}/`, rest);
  }
  const prefix = folder + segment.lead;
  // A glob that ends in a slash has an empty last segment, which stands for the folder's content.
  const takesAll = segment.kind === "literal" && segment.lead === "";
  const recursive = segment.kind === "**" || (takesAll && request.recursive);
  const { folding } = request;
  const listing = listAll(store, { ...request, prefix, recursive });
  if (takesAll || recursive) {
    const isMatch = ({ key, isFolder }: Entry) => {
      const isFolded = isFolder && folding?.isFolded(key);
      if (key.length <= folder.length) return isFolded;
      const path = key.slice(folder.length, isFolded ? -1 : undefined);
      return takesAll || matchesBelow(path, segments, request.recursive) ||
        (isFolded && matchesBelow(`${path}/`, segments, request.recursive));
    };
    for await (const entries of recursive && folding ? folding.fold(listing, prefix) : listing) {
      yield entries.filter(isMatch);
    }
    return;
  }
  const below = rest.length > 0 ? rest : request.recursive ? parseGlob("**")[0] : undefined;
  for await (const entries of listing) {
    const matching = entries.filter(({ key, isFolder }) => {
      return key !== folder && (isFolder || rest.length === 0) &&
        segment.matches(key.slice(folder.length, isFolder ? -1 : undefined));
    });
    if (!below || !matching.some(({ isFolder }) => isFolder)) {
      yield matching;
      continue;
    }
    const open = async (entry: Entry) =>
      entry.isFolder && (rest.length > 0 || !folding?.isFolded(entry.key))
        ? await started(walk(store, { ...request, isOnTheWay: true }, entry.key, below))
        : [[entry]];
    for await (const content of mapInOrder(matching, CONCURRENCY, open)) yield* content;
  }
}

/** A test for the keys that a listing of a glob would give, if they were there. */
export function globTest(glob: string, recursive: boolean): (key: string) => boolean {
  const alternatives = parseGlob(glob);
  return (key) => alternatives.some((segments) => matchesBelow(key, segments, recursive));
}

/** The folder above a glob's first wildcard. */
export function baseOfGlob(glob: string): string {
  return folderOf(glob.slice(0, glob.search(/[*?[{]/)));
}

/** Whether the segments match a path, or a folder that it lies in. */
function matchesBelow(path: string, segments: Segment[], recursive: boolean): boolean {
  const names = path.split("/");
  const last = segments.at(-1);
  if (last?.kind === "literal" && last.lead === "") {
    const folders = segments.slice(0, -1);
    const depths = recursive ? names.map((_, depth) => depth) : [names.length - 1];
    return depths.some((depth) => matchesSegments(folders, names.slice(0, depth)));
  }
  if (!recursive) return matchesSegments(segments, names);
  return names.some((_, depth) => matchesSegments(segments, names.slice(0, names.length - depth)));
}
