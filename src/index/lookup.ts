import { mapInOrder } from "../base/streams.ts";
import type { IndexFile } from "./file.ts";
import { Group, type SavedFiles } from "./group.ts";
import type { FileState, FileVersion, GroupEntry, SavedFile } from "./layout.ts";

const CONCURRENCY = 4;
/** Lookups come in about the order of the index, so they are in few groups of a file at a time. */
const GROUPS_KEPT = 2;
/** No group has as many files. */
const PLACES_IN_GROUP = 2 ** 20;

/** A file that an index has. */
export interface Found {
  state: FileState;
  version: FileVersion;
  /** The version of the format of the index file that has it. */
  indexVersion: number;
  /** Reads its saved headers. */
  saved(): Promise<SavedFile>;
}

interface OpenGroup {
  group: Group;
  files?: Promise<SavedFiles>;
}

/** Finds files by their URIs. It keeps a number for each, since the URIs would take too much memory. */
export class Lookup {
  /** A URI that two of the index's files both have, if there is one. */
  doubled?: { uri: string; files: [IndexFile, IndexFile] };
  readonly #groups: { file: IndexFile; entry: GroupEntry }[];
  readonly #places = new Map<number, number>();
  readonly #open = new Map<IndexFile, Map<GroupEntry, OpenGroup>>();

  private constructor(files: IndexFile[]) {
    this.#groups = files.flatMap((file) => file.directory.groups.map((entry) => ({ file, entry })));
  }

  /** Reads every URI of some index files. */
  static async of(files: IndexFile[]): Promise<Lookup> {
    const lookup = new Lookup(files);
    const read = async (
      [number, { file, entry }]: [number, { file: IndexFile; entry: GroupEntry }],
    ) => {
      const uris = await new Group(file.bytes, entry).section("uris");
      uris.forEach((uri, place) => lookup.#add(uri, file, number * PLACES_IN_GROUP + place));
    };
    await Array.fromAsync(mapInOrder(lookup.#groups.entries(), CONCURRENCY, read));
    return lookup;
  }

  has(uri: string): boolean {
    return this.#places.has(hashOf(uri));
  }

  async find(uri: string): Promise<Found | undefined> {
    const code = this.#places.get(hashOf(uri)) ?? -1;
    const { file, entry } = this.#groupAt(code) ?? {};
    if (!file || !entry) return;
    const open = this.#opened(file, entry);
    const { group } = open;
    const place = code % PLACES_IN_GROUP;
    const [uris, states, versions] = await Promise.all([
      group.section("uris"),
      group.section("states"),
      group.section("versions"),
    ]);
    const [state, version] = [states.items[states.codes[place] ?? 0], versions[place]];
    if (uris[place] !== uri || !state || !version) return;
    const saved = async () => (await (open.files ??= group.savedFiles())).at(place);
    return { state, version, indexVersion: file.summary.version, saved };
  }

  #add(uri: string, file: IndexFile, code: number): void {
    const hash = hashOf(uri);
    const other = this.#groupAt(this.#places.get(hash) ?? -1)?.file;
    if (other && other !== file) this.doubled ??= { uri, files: [other, file] };
    this.#places.set(hash, code);
  }

  #groupAt(code: number) {
    return code < 0 ? undefined : this.#groups[Math.floor(code / PLACES_IN_GROUP)];
  }

  #opened(file: IndexFile, entry: GroupEntry): OpenGroup {
    const kept = this.#open.get(file) ?? new Map<GroupEntry, OpenGroup>();
    this.#open.set(file, kept);
    const open = kept.get(entry) ?? { group: new Group(file.bytes, entry) };
    kept.set(entry, open);
    if (kept.size > GROUPS_KEPT) kept.delete(kept.keys().next().value ?? entry);
    return open;
  }
}

/** 53 bits, from two multiplicative hashes that each fold their high bits back in. */
function hashOf(text: string): number {
  let [low, high] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    low = Math.imul(low ^ unit, 0x85ebca6b);
    low ^= low >>> 13;
    high = Math.imul(high ^ unit, 0xc2b2ae35);
    high ^= high >>> 16;
  }
  return (high >>> 11) * 2 ** 32 + (low >>> 0);
}
