import { mapInOrder } from "../../base/streams.ts";
import type { IndexFile } from "./file.ts";
import { Group, mayHold, type SavedFiles } from "./group.ts";
import type { FileState, FileVersion, GroupEntry, SavedFile, Summary } from "./layout.ts";

const CONCURRENCY = 4;
/** Lookups come in about the order of the index, so they are in few groups of a file at a time. */
const GROUPS_KEPT = 2;

/** A file that an index has. */
export interface HeldFile {
  uri: string;
  /** Its number among all the files of the index, from 0. */
  id: number;
  state: FileState;
}

/** A file that has been found by its URI. */
export interface Found extends HeldFile {
  version: FileVersion;
  /** That of the index file which has it. */
  summary: Summary;
  /** Reads its saved headers. `reserve` is first given about how many bytes they take. */
  saved(reserve?: (bytes: number) => unknown): Promise<SavedFile>;
}

interface NumberedGroup {
  file: IndexFile;
  entry: GroupEntry;
  firstId: number;
}

interface OpenGroup {
  group: Group;
  files?: Promise<SavedFiles>;
}

/** Finds files by their URIs. It keeps a number for each, since the URIs would take too much memory. */
export class Lookup {
  /** A URI that two of the index's files both have, if there is one. */
  doubled?: { uri: string; files: [IndexFile, IndexFile] };
  /** How many files there are, skipped ones included. */
  readonly size: number;
  readonly #groups: NumberedGroup[] = [];
  /** By the hashes of their URIs. */
  readonly #ids = new Map<number, number>();
  readonly #open = new Map<IndexFile, Map<GroupEntry, OpenGroup>>();

  private constructor(files: IndexFile[]) {
    let firstId = 0;
    for (const file of files) {
      for (const entry of file.directory.groups) {
        this.#groups.push({ file, entry, firstId });
        firstId += entry.files;
      }
    }
    this.size = firstId;
  }

  /** Reads every URI of some index files. */
  static async of(files: IndexFile[]): Promise<Lookup> {
    const lookup = new Lookup(files);
    const read = async ({ file, entry, firstId }: NumberedGroup) => {
      const uris = await new Group(file, entry).section("uris");
      uris.forEach((uri, rowIndex) => lookup.#add(uri, file, firstId + rowIndex));
    };
    await Array.fromAsync(mapInOrder(lookup.#groups, CONCURRENCY, read));
    return lookup;
  }

  has(uri: string): boolean {
    return this.#ids.has(hashOf(uri));
  }

  async find(uri: string): Promise<Found | undefined> {
    const id = this.#ids.get(hashOf(uri)) ?? -1;
    const { file, entry, firstId = 0 } = this.#groupOf(id) ?? {};
    if (!file || !entry) return;
    const open = this.#opened(file, entry);
    const { group } = open;
    const rowIndex = id - firstId;
    const [uris, states, versions] = await Promise.all([
      group.section("uris"),
      group.section("states"),
      group.section("versions"),
    ]);
    const [state, version] = [states.items[states.codes[rowIndex] ?? 0], versions[rowIndex]];
    if (uris[rowIndex] !== uri || !state || !version) return;
    const saved: Found["saved"] = async (reserve) => {
      const files = await (open.files ??= group.savedFiles());
      await reserve?.(files.sizeAt(rowIndex));
      return files.at(rowIndex);
    };
    return { uri, id, state, version, summary: file.summary, saved };
  }

  /** The files whose URIs start with a prefix, a group at a time. */
  async *filesFrom(prefix: string): AsyncGenerator<HeldFile[]> {
    for (const { file, entry, firstId } of this.#groups) {
      if (!mayHold(entry, prefix)) continue;
      const group = new Group(file, entry);
      const [uris, states] = await Promise.all([group.section("uris"), group.section("states")]);
      yield uris.flatMap((uri, rowIndex) => {
        const state = states.items[states.codes[rowIndex] ?? 0];
        return state && uri.startsWith(prefix) ? [{ uri, id: firstId + rowIndex, state }] : [];
      });
    }
  }

  #add(uri: string, file: IndexFile, id: number): void {
    const hash = hashOf(uri);
    const other = this.#groupOf(this.#ids.get(hash) ?? -1)?.file;
    if (other && other !== file) this.doubled ??= { uri, files: [other, file] };
    this.#ids.set(hash, id);
  }

  #groupOf(id: number): NumberedGroup | undefined {
    return id < 0 ? undefined : this.#groups.findLast(({ firstId }) => firstId <= id);
  }

  #opened(file: IndexFile, entry: GroupEntry): OpenGroup {
    const kept = this.#open.get(file) ?? new Map<GroupEntry, OpenGroup>();
    this.#open.set(file, kept);
    const open = kept.get(entry) ?? { group: new Group(file, entry) };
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
