import type { FormatKind, LiveFiles } from "../formats/format.ts";
import { formatByName, FORMATS, formatsSharing } from "../formats/mod.ts";
import { isBareName } from "../formats/names.ts";
import { loggedTableOf, sidecarPart, tableAbove } from "../formats/sidecars.ts";
import { asFolder } from "../listing/folder_rule.ts";
import type { Listing } from "../listing/mod.ts";
import { pagesOf } from "../listing/pages.ts";
import type { Circle } from "../sky/footprint.ts";
import type { Location } from "../store/location.ts";
import type { Entry, Store } from "../store/store.ts";
import { Fallback, isOfKnownFormat } from "./fallback.ts";
import type { ScanNotes } from "./notes.ts";
import { folderTargetAbove, isFolderTarget, type Target, targetAt } from "./target.ts";

/** Which of a folder's objects a scan wants. */
export interface Selection {
  /** Unset where the user named none. */
  formats?: FormatKind[];
  circle?: Circle;
  notes: ScanNotes;
  signal?: AbortSignal;
  /** Reads a target whose name does not tell, and says whether it is of a wanted format. */
  isWanted(target: Target): Promise<boolean>;
}

/** Picks the targets out of what one place holds. */
export class TargetSelector {
  /** Whether folders may be targets. Their content, such as an array's chunks, is then not listed. */
  readonly walksByLevel: boolean;
  readonly #wanted: FormatKind[];
  #table?: Promise<{ root: string; live?: LiveFiles }>;
  #tablesBelow = new Set<string>();
  /** Unset where the user named the formats, or a glob names stores. */
  readonly #fallback?: Fallback;
  #lastStore?: string;

  /** `spellings` are the place's key, or the alternatives of a glob such as `*.{nc,zarr}`. */
  constructor(
    private readonly store: Store,
    private readonly place: Location,
    private readonly selection: Selection,
    spellings: string[],
  ) {
    this.#wanted = selection.formats ?? FORMATS.filter(({ isScanned }) => isScanned);
    this.walksByLevel = this.#wanted.some(({ markers }) => markers) ||
      spellings.some(isFolderTarget);
    if (!selection.formats && !this.walksByLevel) this.#fallback = new Fallback();
  }

  /** The targets, where the place's name or its own metadata gives them. */
  async withoutListing(isGlob: boolean): Promise<Target[] | undefined> {
    if (isGlob) return;
    const folder = asFolder(this.place.key);
    const isAsked = this.#wanted.some(({ markers }) => markers) &&
      await this.#isWantedFolder(folder);
    if (isAsked || isFolderTarget(folder)) return [this.#at(folder)];
    const { circle } = this.selection;
    if (!circle) return;
    const { askFolderFormats, source } = await this.#folderTools(folder);
    const paths = await askFolderFormats((format) => format.filesCovering?.(source, circle));
    return paths?.sort().map((path) => ({ ...this.#at(folder + path), isCovering: true }));
  }

  /** The targets in a listing of the place. */
  async *from(listing: Listing): AsyncGenerator<Target[]> {
    yield* this.#among(listing.batches, listing);
    const root = (await this.#table)?.root;
    for (const table of this.#table ? this.#tablesBelow : []) {
      if (table === root) continue;
      this.selection.notes.tally(
        "Cannot tell which files are live in tables below the folder (# of logs), so removed ones may be among the rows; scan each table by itself",
        this.#at(table).uri,
      );
    }
  }

  /** Whether the listing showed none of the default formats, and some of another. */
  async needsOtherFormats(): Promise<boolean> {
    const { isWanted, notes } = this.selection;
    return await this.#fallback?.applies(isWanted, notes) ?? false;
  }

  async *#among(batches: AsyncIterable<Entry[]>, listing: Listing): AsyncGenerator<Target[]> {
    for await (const entries of batches) {
      const targets: Target[] = [];
      for (const entry of entries) {
        if (!entry.isFolder) {
          const target = listing.kind === "object"
            ? this.#at(entry.key)
            : this.#pick(entry, listing);
          if (target && (!mayBeTablePart(target) || await this.#isLive(entry.key, listing))) {
            this.#fallback?.sawTarget(target);
            targets.push(target);
          }
        } else if (this.walksByLevel) {
          if (isFolderTarget(entry.key) || await this.#isWantedFolder(entry.key)) {
            targets.push(this.#at(entry.key));
          } else {
            yield targets.splice(0);
            yield* this.#among(this.#children(entry.key), { ...listing, kind: "folder" });
          }
        }
      }
      yield targets;
    }
  }

  /** An object of a format that is not wanted, unless the folder turns out to hold nothing else. */
  #other(key: string): void {
    if (this.#fallback) this.#fallback.sawOther(key);
    else this.selection.notes.skipped(key, formatByName(key)?.name);
  }

  async *#children(prefix: string): AsyncGenerator<Entry[]> {
    for await (
      const { entries } of pagesOf(this.store, {
        prefix,
        recursive: false,
        signal: this.selection.signal,
      })
    ) {
      yield entries.filter(({ key }) => key !== prefix);
    }
  }

  #pick({ key, size }: Entry, { base, kind }: Listing): Target | undefined {
    const { notes, formats } = this.selection;
    const path = key.slice(base.length);
    const store = kind === "glob" ? undefined : folderTargetAbove(path);
    if (store !== undefined) {
      // A store of arrays is one object, and its chunks and metadata files are listed together.
      if (store !== this.#lastStore) this.#other(base + store.slice(0, -1));
      this.#lastStore = store;
      return;
    }
    const table = loggedTableOf(path);
    if (table !== undefined) this.#tablesBelow.add(base + table);
    const sidecar = sidecarPart(path) ?? (table === undefined ? undefined : "metadata");
    // A glob that spells a sidecar's name is asking for it.
    if (
      sidecar &&
      !(kind === "glob" &&
        this.place.key.slice(base.length).includes(sidecar.replace(/.*\./s, ".")))
    ) {
      notes.tally("Skipped # that a dataset keeps beside its data", this.#at(key).uri);
      return;
    }
    if (kind === "glob" && !formats) return this.#at(key);
    const named = formatByName(key);
    if (named && !named.markers && this.#wanted.includes(named)) return this.#at(key);
    const mayBe = formatsSharing(key).filter((other) => this.#wanted.includes(other));
    const isBare = !named && isBareName(key);
    const probed = isBare ? this.#wanted.filter(({ tailMagic }) => tailMagic) : [];
    if (mayBe.length > 0) return { ...this.#at(key), mayBe: [...mayBe, ...probed] };
    if (probed.length > 0 && size !== 0) return { ...this.#at(key), mayBe: probed, isProbe: true };
    if (isOfKnownFormat(key)) this.#other(key);
    else notes.skipped(key, named?.name);
  }

  /** Whether a table's log, if there is one, counts this file. */
  async #isLive(key: string, { base, kind }: Listing): Promise<boolean> {
    if (kind === "object") return true;
    const { root, live } = await (this.#table ??= this.#readLog(tableAbove(base)));
    if (!live || typeof live.paths === "string" || live.paths.has(key.slice(root.length))) {
      return true;
    }
    this.selection.notes.tally(`Skipped # that ${live.what} does not count`, this.#at(key).uri);
    return false;
  }

  async #readLog(root: string): Promise<{ root: string; live?: LiveFiles }> {
    const { askFolderFormats, source } = await this.#folderTools(root);
    const live = await askFolderFormats((format) => format.liveFiles?.(source));
    const { uri } = this.#at(root);
    if (typeof live?.paths === "string") {
      this.selection.notes.remark(
        `${uri} is ${live.what}, but s3peek cannot tell which files are live, so removed ones may be among the rows. ${live.paths}`,
      );
    } else if (live?.caveat) this.selection.notes.remark(`${uri} is ${live.what}. ${live.caveat}`);
    return { root, live };
  }

  async #isWantedFolder(folder: string): Promise<boolean> {
    const markers = this.#wanted.flatMap(({ markers = [] }) => markers);
    const { source } = await this.#folderTools(folder);
    return (await Promise.all(markers.map((name) => source.marker(name)))).some((text) =>
      text !== undefined
    );
  }

  async #folderTools(key: string) {
    const { askFolderFormats, openFolder } = await import("../quicklook/folder.ts");
    const { signal } = this.selection;
    return { askFolderFormats, source: openFolder(this.store, { ...this.place, key }, { signal }) };
  }

  #at(key: string): Target {
    return targetAt({ ...this.place, key });
  }
}

function mayBeTablePart({ location, isProbe }: Target): boolean {
  return isProbe || formatByName(location.key)?.tailMagic !== undefined;
}
