import type { FormatKind } from "../formats/format.ts";
import { formatByName, FORMATS, isNamedAsStore } from "../formats/mod.ts";
import { loggedTableOf, sidecarPart } from "../formats/sidecars.ts";
import { withoutFolderMarks } from "../listing/folder_marks.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { type Listing, openListing } from "../listing/mod.ts";
import { pagesOf } from "../listing/pages.ts";
import {
  ArrayStores,
  asksForFiles,
  hasMarker,
  isStoreMetadata,
} from "../quicklook/array_stores.ts";
import { askFolderFormats, openFolder } from "../quicklook/folder.ts";
import { liveEntries, type LiveEntry } from "../quicklook/live_entries.ts";
import type { Circle } from "../sky/footprint.ts";
import { baseNameOf, type Location } from "../store/location.ts";
import type { Entry, Store } from "../store/store.ts";
import { Fallback, isOfKnownFormat, otherTargets } from "./fallback.ts";
import type { ScanNotes } from "./notes.ts";
import { type Target, targetAt } from "./target.ts";
import { DEFAULT_FORMATS, wantedByName } from "./wanted.ts";

/** Reading is far slower than listing, so more pages would only wait in memory. */
const PAGES_AHEAD = 12;
const STORE_FORMAT = FORMATS.find(({ chunk }) => chunk)?.name;

/** Which of a folder's objects a scan wants. */
export interface Selection {
  /** Unset where the user named none. */
  formats?: FormatKind[];
  /** Set where a glob gives all its matches though there are `formats`. */
  takesAnyMatch?: boolean;
  circle?: Circle;
  notes: ScanNotes;
  signal?: AbortSignal;
  /** Reads a target whose name does not tell, and says whether it is of a wanted format. */
  isWanted(target: Target): Promise<boolean>;
}

/** What is known of a place that is a glob. */
export interface Glob {
  base: string;
  /** Its alternatives, which `*.{nc,zarr}` has two of. */
  spellings: string[];
  matches(key: string): boolean;
}

/** Picks the targets out of what one place holds. */
export class TargetSelector {
  /** Whether folders may be targets. Their content, such as an array's chunks, is then not listed. */
  readonly #walksByLevel: boolean;
  readonly #wanted: FormatKind[];
  /** Unset where the user named the formats, or a glob names stores. */
  readonly #fallback?: Fallback;
  /** For a glob, unless it asks for files, which may then lie inside a store. */
  readonly #globStores?: ArrayStores;

  constructor(
    private readonly store: Store,
    private readonly place: Location,
    private readonly selection: Selection,
    private readonly glob?: Glob,
  ) {
    this.#wanted = selection.formats ?? DEFAULT_FORMATS;
    // Where files are wanted too, one flat listing is far quicker than a look into each folder.
    this.#walksByLevel = this.#wanted.some(({ markers, chunk }) => markers && !chunk) ||
      this.#wanted.every(({ markers }) => markers) ||
      (glob?.spellings ?? [place.key]).some(isNamedAsStore);
    if (!selection.formats && !this.#walksByLevel) this.#fallback = new Fallback();
    if (glob && !asksForFiles(glob.spellings)) this.#globStores = this.#storesBelow(glob.base);
  }

  /** The targets, where the place's name or its own metadata gives them. */
  async withoutListing(): Promise<Target[] | undefined> {
    if (this.glob) return;
    const folder = asFolder(this.place.key);
    if (isNamedAsStore(folder) || await this.#isWantedFolder(folder)) return [this.#at(folder)];
    const { circle } = this.selection;
    if (!circle) return;
    const tiles = await askFolderFormats((format) => format.tilesOf?.(this.#open(folder)));
    const paths = tiles && (await import("../sky/healpix.ts")).pathsCovering(tiles, circle);
    return paths?.map((path) => ({ ...this.#at(folder + path), isCovering: true }));
  }

  /** Starts to list the place. */
  list(): Promise<Listing> {
    return openListing(this.store, this.place, {
      recursive: !this.#walksByLevel,
      glob: this.glob !== undefined,
      folding: this.#globStores,
      maxPagesAhead: PAGES_AHEAD,
      signal: this.selection.signal,
    });
  }

  /** The targets in a listing of the place. */
  async *from(listing: Listing): AsyncGenerator<Target[]> {
    const { isWanted, notes } = this.selection;
    for await (const entries of this.#live(listing)) {
      const targets = entries.flatMap((entry) => {
        const target = listing.kind === "object" ? this.#at(entry.key) : this.#pick(entry, listing);
        return target ? [{ ...target, inTable: entry.inTable, listed: entry }] : [];
      });
      for (const target of targets) this.#fallback?.sawTarget(target);
      yield targets;
    }
    if (await this.#fallback?.applies(isWanted, notes)) {
      yield* otherTargets(this.place, listing.base, this.#objects(await this.list()));
    }
  }

  /** The listing's objects, as the logs of the tables among them have it. */
  #live(listing: Listing): AsyncIterable<LiveEntry[]> {
    const { store, place, glob, selection: { notes, signal } } = this;
    if (listing.kind === "object") return listing.batches;
    if (!this.#wanted.some(({ tailMagic }) => tailMagic)) return this.#objects(listing);
    const covers = listing.kind === "glob" && glob
      ? glob.matches
      : (key: string) => key.startsWith(place.key);
    const base = { ...place, key: listing.base };
    return liveEntries(this.#objects(listing), { store, base, covers, notes, signal });
  }

  /** The listing's files, and the folders that are read as one object. */
  async *#objects({ base, kind, batches }: Listing): AsyncGenerator<Entry[]> {
    const { store, place, selection: { signal } } = this;
    const stores = kind === "glob" ? this.#globStores : this.#storesBelow(base);
    const isWhole = kind === "folder" && !this.#walksByLevel;
    const listed = withoutFolderMarks(store, batches, signal);
    const flat = this.#walksByLevel ? this.#byLevel(listed, stores) : listed;
    const prefix = base.length > place.key.length ? base : place.key;
    for await (const entries of stores?.fold(flat, isWhole ? prefix : undefined) ?? flat) {
      yield this.#walksByLevel
        ? entries
        : entries.filter(({ key, isFolder }) => !isFolder || stores?.isFolded(key));
    }
  }

  /** Goes into each folder that is not itself a target. */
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

  #pick({ key, size, isFolder }: Entry, { base, kind }: Listing): Target | undefined {
    const { notes, formats, takesAnyMatch = !formats } = this.selection;
    const takesAny = takesAnyMatch && (kind === "glob" || key === base);
    if (isFolder) {
      const isWanted = this.#walksByLevel || this.#wanted.some(({ chunk }) => chunk);
      if (takesAny || isWanted) return this.#at(key);
      return void this.#other(key.slice(0, -1), STORE_FORMAT);
    }
    if (this.#isSidecar(key, base, kind === "glob")) {
      return void notes.tally("Skipped # that a dataset keeps beside its data", this.#at(key).uri);
    }
    if (takesAny) return this.#at(key);
    const wanted = wantedByName(key, this.#wanted, size === 0);
    if (wanted) return { ...this.#at(key), ...wanted };
    const named = formatByName(key);
    if (isOfKnownFormat(key)) this.#other(key, named?.name);
    else notes.skipped(key, named?.name);
  }

  /** Whether an object is a writer's bookkeeping. A glob that spells its name is asking for it. */
  #isSidecar(key: string, base: string, isGlob: boolean): boolean {
    const path = key.slice(base.length);
    const name = isStoreMetadata(key)
      ? baseNameOf(key)
      : (sidecarPart(path) ?? (loggedTableOf(path) === undefined ? undefined : "metadata"))
        ?.replace(/.*\./s, ".");
    return name !== undefined && !(isGlob && this.place.key.slice(base.length).includes(name));
  }

  /** An object of a format that is not wanted, unless the folder turns out to hold nothing else. */
  #other(key: string, format: string | undefined): void {
    if (this.#fallback) this.#fallback.sawOther(key, format);
    else this.selection.notes.skipped(key, format);
  }

  #isWantedFolder(key: string): Promise<boolean> | false {
    const markers = this.#wanted.flatMap(({ markers = [] }) => markers);
    return markers.length > 0 && hasMarker(this.#open(key), markers);
  }

  #storesBelow(key: string): ArrayStores {
    return new ArrayStores(this.store, { ...this.place, key }, this.selection.signal);
  }

  #open(key: string) {
    return openFolder(this.store, { ...this.place, key }, { signal: this.selection.signal });
  }

  #at(key: string): Target {
    return targetAt({ ...this.place, key });
  }
}
