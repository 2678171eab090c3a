import { once } from "../base/once.ts";
import { mapInOrder, started } from "../base/streams.ts";
import type { FolderSource } from "../formats/folder_source.ts";
import type { FormatKind } from "../formats/kind.ts";
import { formatByName, FORMATS, isNamedAsStore } from "../formats/mod.ts";
import type { Folding } from "../listing/glob.ts";
import { listAll } from "../listing/parallel.ts";
import { baseNameOf, folderOf, foldersAbove, type Location, parentOf } from "../store/location.ts";
import { bareEntry, compareKeys, type Entry, type Store } from "../store/store.ts";
import { openFolder } from "./folder.ts";

const KINDS = FORMATS.flatMap(({ folder }) =>
  folder?.store ? [{ ...folder, ...folder.store }] : []
);
const MARKERS = KINDS.flatMap(({ markers }) => markers);
/** The format of a store of arrays. */
export const STORE_FORMAT = FORMATS.find(({ folder }) => folder?.store);
const SURVEY_FORMATS = FORMATS.filter(({ folder }) => folder?.survey);
/** The markers that a listing gives only after chunks. Those with a dot first come before them. */
const LATE_MARKERS = MARKERS.filter((name) => !name.startsWith("."));
/** After so many keys of one store, a listing leaves it and goes on folder by folder. */
const MAX_KEYS_PASSED = 2000;
const CONCURRENCY = 16;

/** Whether a key is one of the files of metadata in a store of arrays. */
export function isStoreMetadata(key: string): boolean {
  return MARKERS.includes(baseNameOf(key));
}

/** Whether a glob with these alternatives asks for files, which it may then find inside a store. */
export function asksForFiles(spellings: string[]): boolean {
  return spellings.every((glob) =>
    isStoreMetadata(glob) || (formatByName(glob) !== undefined && !isNamedAsStore(glob))
  );
}

/**
 * Finds the stores of arrays below a folder, by their names or their metadata, and makes each one entry.
 * It does the same with surveys of tiles, unless it `opensSurveys`.
 */
export class ArrayStores implements Folding {
  readonly #known = new Set<string>();
  readonly #surveys = new Map<string, FormatKind>();
  readonly #surveyChecks = new Map<string, Promise<void>>();
  readonly #hasLateMarker = new Map<string, Promise<boolean>>();

  constructor(
    private readonly store: Store,
    private readonly base: Location,
    private readonly signal?: AbortSignal,
    private readonly opensSurveys = false,
  ) {}

  /** The format of a folder that is one entry. */
  formatOf(folder: string): FormatKind | undefined {
    return this.#surveys.get(folder) ?? (this.isFolded(folder) ? STORE_FORMAT : undefined);
  }

  isFolded(folder: string): boolean {
    return this.#known.has(folder) || isNamedAsStore(folder);
  }

  /** Whether a folder is a store. It asks for markers, since a listing could run into chunks. */
  async isStore(folder: string): Promise<boolean> {
    if (!this.isFolded(folder) && await hasMarker(this.#open(folder), MARKERS)) {
      this.#known.add(folder);
    }
    return this.isFolded(folder);
  }

  /** `prefix` is given for a whole recursive listing, which may then skip the rest of a large store. */
  async *fold(batches: AsyncIterable<Entry[]>, prefix?: string): AsyncGenerator<Entry[]> {
    let [current, passed] = [undefined as string | undefined, 0];
    for await (const entries of batches) {
      await this.#findStores(entries);
      if (!this.opensSurveys) await this.#findSurveys(entries);
      const folded: Entry[] = [];
      let last: { folder?: string; root?: string } = {};
      for (const entry of entries) {
        const folder = folderOf(entry.key);
        if (folder !== last.folder) last = { folder, root: this.#rootOf(folder) };
        const { root } = last;
        passed = root === current ? passed + 1 : 0;
        if (root === undefined) folded.push(entry);
        else if (root !== current) folded.push(bareEntry(root, true));
        current = root;
      }
      yield folded;
      if (prefix === undefined || current === undefined) continue;
      if (current.length <= prefix.length) return;
      const isOrdered = this.store.isOrdered || this.store.canSeek;
      if (isOrdered && passed >= MAX_KEYS_PASSED) return yield* this.#after(current, prefix);
    }
  }

  /** What a listing of `prefix` has after a store, by way of the folders above that. */
  async *#after(root: string, prefix: string): AsyncGenerator<Entry[]> {
    const list = (start: string, recursive: boolean) =>
      listAll(this.store, { prefix: start, recursive, signal: this.signal });
    const open = async (entry: Entry) =>
      entry.isFolder && !this.isFolded(entry.key)
        ? await started(this.fold(list(entry.key, true), entry.key))
        : [[entry]];
    for (let done = root; done.length > folderOf(prefix).length; done = parentOf(done)) {
      const folder = parentOf(done);
      for await (const entries of list(folder.length < prefix.length ? prefix : folder, false)) {
        const later = entries.filter(({ key }) => compareKeys(key, done) > 0);
        for await (const content of mapInOrder(later, CONCURRENCY, open)) yield* content;
      }
    }
  }

  /** The outermost store that holds a folder, from the base down. */
  #rootOf(folder: string): string | undefined {
    return this.#upToBase(folder).findLast((above) => this.isFolded(above));
  }

  /** A folder and those above it, as far as the base. */
  #upToBase(folder: string): string[] {
    return [...foldersAbove(folder)].filter(({ length }) => length >= this.base.key.length);
  }

  async #findStores(entries: Entry[]): Promise<void> {
    const starts = new Set<string>();
    const chunks = KINDS.flatMap(({ chunk, unmarkedChunk }) =>
      this.store.mayHideListings ? [chunk, unmarkedChunk] : [chunk]
    );
    for (const { key } of entries) {
      const [folder, name] = [folderOf(key), baseNameOf(key)];
      if (LATE_MARKERS.includes(name)) {
        this.#hasLateMarker.set(folder, Promise.resolve(true));
        starts.add(folder);
      } else if (MARKERS.includes(name)) this.#known.add(folder);
      const chunk = chunks.find((pattern) => pattern.test(key));
      if (chunk) starts.add(key.replace(chunk, ""));
    }
    await Promise.all(starts.values().map((folder) => this.#climb(folder)));
  }

  /** A tile is listed long before its survey's marker, so that is asked for. */
  async #findSurveys(entries: Entry[]): Promise<void> {
    const checks = new Set<Promise<void>>();
    for (const kind of SURVEY_FORMATS) {
      for (const { key } of entries) {
        const root = key.slice(0, kind.folder?.survey?.tile.exec(key)?.index);
        if (root === key || root.length < this.base.key.length) continue;
        checks.add(once(this.#surveyChecks, root, async () => {
          if (!await isSurvey(this.#open(root), kind)) return;
          this.#known.add(root);
          this.#surveys.set(root, kind);
        }));
      }
    }
    await Promise.all(checks);
  }

  /** Goes up from an array for as long as the folders have markers. */
  async #climb(start: string): Promise<void> {
    if (this.#rootOf(start) !== undefined) return;
    const unseen = this.store.mayHideListings ? MARKERS : LATE_MARKERS;
    for (const folder of this.#upToBase(start)) {
      const has = this.#hasLateMarker.get(folder) ?? hasMarker(this.#open(folder), unseen);
      this.#hasLateMarker.set(folder, has);
      if (!await has) return;
      this.#known.add(folder);
    }
  }

  #open(key: string): FolderSource {
    return openFolder(this.store, { ...this.base, key }, { signal: this.signal });
  }
}

/** Whether a folder has one of these files. */
export async function hasMarker(folder: FolderSource, names: string[]): Promise<boolean> {
  const texts = await Promise.all(names.map((name) => folder.marker(name)));
  return texts.some((text) => text !== undefined);
}

/** Whether a folder is a survey of tiles in this format. */
export async function isSurvey(folder: FolderSource, kind: FormatKind): Promise<boolean> {
  const { markers = [], survey } = kind.folder ?? {};
  const texts = await Promise.all(markers.map((name) => folder.marker(name)));
  return texts.some((text) => text !== undefined && survey?.markerText.test(text));
}
