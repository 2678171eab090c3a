import { once } from "../../base/once.ts";
import { catalogBeside, catalogFolderOf } from "../../formats/dataset_roots.ts";
import type { FormatKind } from "../../formats/kind.ts";
import type { FoundTable } from "../../formats/live_files.ts";
import { formatByName, isNamedAsStore, isOneObject, PARQUET } from "../../formats/mod.ts";
import { withoutFolderMarks } from "../../listing/folder_marks.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { type Listing, openListing } from "../../listing/mod.ts";
import { pagesOf } from "../../listing/pages.ts";
import {
  ArrayStores,
  asksForFiles,
  hasMarker,
  isSurvey,
  STORE_FORMAT,
} from "../../quicklook/array_stores.ts";
import {
  catalogTiles,
  isCatalog,
  isMargin,
  isUnmarkedDataset,
  openFolder,
} from "../../quicklook/folder.ts";
import { liveEntries, type LiveEntry } from "../../quicklook/live_entries.ts";
import type { TargetArea } from "../../sky/area.ts";
import type { Location } from "../../store/location.ts";
import type { Entry, Store } from "../../store/store.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { ROUTINE } from "../notes/tallies.ts";
import { type Candidate, candidateAt, type ListingWatcher, type RowChoice } from "./candidate.ts";
import { Fallback, otherCandidates } from "./fallback.ts";
import type { Glob } from "./input.ts";
import { noteMargin } from "./margins.ts";
import { bookkeepingIn, chooseAsFallback, FileRules, type FormatChoice } from "./rules.ts";

/** Reading is far slower than listing, so more pages would only wait in memory. */
const PAGES_AHEAD = 12;

/** Which of a folder's objects a scan wants. */
export interface Selection {
  formats: FormatChoice;
  area?: TargetArea;
  consumer?: { takesRows?: RowChoice; listing?: ListingWatcher };
  onUnknownTable?(table: FoundTable): void;
  notes: ScanNotes;
  signal?: AbortSignal;
  /** Reads a candidate whose name does not tell, and says whether it is of a wanted format. */
  isWanted(candidate: Candidate): Promise<boolean>;
}

/** Picks the candidates out of what one input holds. */
export class FolderSelector {
  /** Whether folders may be candidates. Their content, such as an array's chunks, is then not listed. */
  readonly #walksByLevel: boolean;
  readonly #rules: FileRules;
  /** Unset where the user named the formats, or a glob names stores. */
  readonly #fallback?: Fallback;
  /** For a glob, unless it asks for files, which may then lie inside a store. */
  readonly #globStores?: ArrayStores;
  /** The formats of the listed folders that are one object. */
  readonly #folded = new Map<string, FormatKind | undefined>();
  /** For each catalog's folder, whether it is a margin. */
  readonly #margins = new Map<string, Promise<boolean>>();
  /** For each folder that has the files of one, whether it is a catalog. */
  readonly #catalogs = new Map<string, Promise<boolean>>();

  constructor(
    private readonly store: Store,
    private readonly location: Location,
    private readonly selection: Selection,
    private readonly glob?: Glob,
  ) {
    const { formats, namesStores, hasFallback } = this.#rules = new FileRules(
      selection.formats,
      glob,
    );
    // Where files are wanted too, one flat listing is far quicker than a look into each folder.
    this.#walksByLevel = formats.some(({ folder }) => folder && !isOneObject(folder)) ||
      formats.every(({ folder }) => folder) || namesStores;
    if (hasFallback) this.#fallback = new Fallback();
    if (glob && !asksForFiles(glob.spellings)) this.#globStores = this.#storesBelow(glob.base);
  }

  /** The candidates, where the input's name or its own metadata gives them. */
  async withoutListing(): Promise<Candidate[] | undefined> {
    if (this.glob) return;
    const folder = asFolder(this.location.key);
    if (isNamedAsStore(folder) || await this.#isWantedFolder(folder)) return [this.#at(folder)];
    const { area, consumer: { takesRows } = {} } = this.selection;
    const tiles = (area || takesRows) && await catalogTiles(this.#open(folder));
    if (!tiles) return;
    const { tilesInArea } = await import("../../sky/tiles.ts");
    if (area) {
      return tilesInArea(tiles, area).map(([path, hits]) => ({ ...this.#at(folder + path), hits }));
    }
    if (takesRows) takesRows.met.dataset = true;
    const position = tiles[0]?.position;
    const isOwn = (["ra", "dec"] as const).every((axis) =>
      [undefined, (position?.[axis] ?? axis).toLowerCase()].includes(
        takesRows?.position[axis]?.toLowerCase(),
      )
    );
    const paths = takesRows?.area && isOwn
      ? tilesInArea(tiles, takesRows.area).map(([path]) => path)
      : tiles.map(({ path }) => path).sort();
    return paths.map((path) => ({ ...this.#at(folder + path), inTable: { position } }));
  }

  /** Starts to list the input. */
  list(): Promise<Listing> {
    return openListing(this.store, this.location, {
      recursive: !this.#walksByLevel,
      glob: this.glob !== undefined,
      folding: this.#globStores,
      maxPagesAhead: PAGES_AHEAD,
      signal: this.selection.signal,
    });
  }

  /** The candidates in a listing of the input. */
  async *from(listing: Listing): AsyncGenerator<Candidate[]> {
    const { isWanted, notes } = this.selection;
    for await (const entries of this.#live(listing)) {
      const candidates = entries.flatMap((entry) => {
        const candidate = listing.kind === "object"
          ? this.#at(entry.key)
          : this.#pick(entry, listing);
        return candidate ? [{ ...candidate, inTable: entry.inTable, listed: entry }] : [];
      });
      for (const candidate of candidates) this.#fallback?.sawCandidate(candidate);
      yield this.#counted(await this.#withoutMargins(candidates, listing.base));
    }
    if (await this.#fallback?.applies(isWanted, notes)) {
      const others = otherCandidates(this.location, listing.base, this.#objects(await this.list()));
      for await (const candidates of others) yield this.#counted(candidates);
    }
  }

  #counted(candidates: Candidate[]): Candidate[] {
    for (const { location: { key } } of candidates) {
      this.selection.notes.skipped.addTaken(key.endsWith("/") ? STORE_FORMAT : formatByName(key));
    }
    return candidates;
  }

  /** A search by position, or for rows, takes a margin only where the input lies within it. */
  async #withoutMargins(candidates: Candidate[], base: string): Promise<Candidate[]> {
    const { area, notes, consumer: { takesRows } = {} } = this.selection;
    if (!area && !takesRows) return candidates;
    const kept = await Promise.all(candidates.map(async ({ location: { key }, uri }) => {
      const owner = takesRows && catalogBeside(key);
      if (takesRows && owner !== undefined && key !== this.location.key) {
        const isExtra = await once(this.#catalogs, owner, () => isCatalog(this.#open(owner)));
        if (!isExtra) return true;
        takesRows.met.catalogExtra = true;
        return notes.tally("Skipped # that a catalog keeps beside its rows", uri, ROUTINE);
      }
      const root = catalogFolderOf(key);
      if (root === undefined || root.length <= base.length) return true;
      return await once(this.#margins, root, () => isMargin(this.#open(root)))
        ? noteMargin(uri, notes)
        : true;
    }));
    return candidates.filter((_, at) => kept[at]);
  }

  /** The listing's objects, as the logs of the tables among them have it. */
  #live(listing: Listing): AsyncIterable<LiveEntry[]> {
    const { store, location, glob, selection: { notes, signal, consumer, onUnknownTable } } = this;
    const watcher = consumer?.listing;
    const all = listing.kind === "object" ? listing.batches : this.#objects(listing);
    const objects = watcher ? this.#watched(all, watcher) : all;
    if (listing.kind === "object" || !this.#rules.formats.includes(PARQUET)) return objects;
    const covers = listing.kind === "glob" && glob
      ? glob.matches
      : (key: string) => key.startsWith(location.key);
    const base = { ...location, key: listing.base };
    const takesRows = consumer?.takesRows;
    return liveEntries(objects, {
      store,
      base,
      covers,
      notes,
      signal,
      takesRows,
      onUnknownTable,
      watcher,
    });
  }

  async *#watched(
    batches: AsyncIterable<Entry[]>,
    watcher: ListingWatcher,
  ): AsyncGenerator<Entry[]> {
    for await (const entries of batches) {
      watcher.onListed(this.location, entries, (key) => this.#folded.get(key));
      yield entries;
    }
  }

  /** The listing's files, and the folders that are read as one object. */
  async *#objects({ base, kind, batches }: Listing): AsyncGenerator<Entry[]> {
    const { store, location, selection: { signal } } = this;
    const stores = kind === "glob" ? this.#globStores : this.#storesBelow(base);
    const isWhole = kind === "folder" && !this.#walksByLevel;
    const listed = withoutFolderMarks(store, batches, signal);
    const flat = this.#walksByLevel ? this.#byLevel(listed, stores) : listed;
    const prefix = base.length > location.key.length ? base : location.key;
    for await (const entries of stores?.fold(flat, isWhole ? prefix : undefined) ?? flat) {
      for (const { key, isFolder } of entries) {
        if (isFolder) this.#folded.set(key, stores?.formatOf(key));
      }
      yield this.#walksByLevel
        ? entries
        : entries.filter(({ key, isFolder }) => !isFolder || stores?.isFolded(key));
    }
  }

  /** Goes into each folder that is not itself a candidate. */
  async *#byLevel(batches: AsyncIterable<Entry[]>, stores?: ArrayStores): AsyncGenerator<Entry[]> {
    for await (const entries of batches) {
      const objects: Entry[] = [];
      for (const entry of entries) {
        const { key, isFolder } = entry;
        if (!isFolder || stores?.isFolded(key) || await this.#isWantedFolder(key)) {
          objects.push(entry);
        } else {
          yield objects.splice(0);
          yield* this.#byLevel(this.#children(key), stores);
        }
      }
      yield objects;
    }
  }

  async *#children(prefix: string): AsyncGenerator<Entry[]> {
    const { store, selection: { signal } } = this;
    const request = { prefix, recursive: false, isOnTheWay: true, signal };
    async function* batches() {
      for await (const { entries } of pagesOf(store, request)) {
        yield entries.filter(({ key }) => key !== prefix);
      }
    }
    yield* withoutFolderMarks(store, batches(), signal);
  }

  #pick({ key, size, isFolder }: Entry, { base, kind }: Listing): Candidate | undefined {
    const { notes } = this.selection;
    if (!isFolder && this.#isSidecar(key, base, kind === "glob")) {
      return void notes.tally(
        "Skipped # that a dataset keeps beside its data",
        this.#at(key).uri,
        ROUTINE,
      );
    }
    const isMatch = kind === "glob" || key === base;
    const readAs = this.#folded.get(key);
    const choice = this.#rules.choose(key, { isMatch, isEmpty: size === 0, readAs });
    if (choice) return { ...this.#at(key), ...choice };
    const name = isFolder ? key.slice(0, -1) : key;
    const format = isFolder ? readAs : formatByName(key);
    if (this.#fallback && chooseAsFallback(key)) this.#fallback.sawOther(name, format);
    else notes.skipped.add(name, format);
  }

  /** Whether an object is a writer's bookkeeping. A glob that spells its name is asking for it. */
  #isSidecar(key: string, base: string, isGlob: boolean): boolean {
    const name = bookkeepingIn(key.slice(base.length));
    return name !== undefined && !(isGlob && this.location.key.slice(base.length).includes(name));
  }

  async #isWantedFolder(key: string): Promise<boolean> {
    const kinds = this.#rules.formats.filter(({ folder }) => folder);
    if (kinds.length === 0) return false;
    const folder = this.#open(key);
    // A flat listing shows a survey by its tiles, with no request for a folder that is none.
    for (const kind of this.#walksByLevel ? kinds : []) {
      if (kind.folder?.survey && await isSurvey(folder, kind)) return true;
    }
    const signs = kinds.flatMap(({ folder }) => folder && !folder.survey ? folder : []);
    if (await hasMarker(folder, signs.flatMap(({ markers }) => markers ?? []))) return true;
    return signs.some(({ mayLackMarkers }) => mayLackMarkers) && await isUnmarkedDataset(folder);
  }

  #storesBelow(key: string): ArrayStores {
    const { signal, formats } = this.selection;
    return new ArrayStores(this.store, { ...this.location, key }, signal, formats.takesBystanders);
  }

  #open(key: string) {
    return openFolder(this.store, { ...this.location, key }, { signal: this.selection.signal });
  }

  #at(key: string): Candidate {
    return candidateAt({ ...this.location, key });
  }
}
