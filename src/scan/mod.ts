import { asFailure, isFailure, notFound } from "../base/failure.ts";
import { mapInOrder } from "../base/streams.ts";
import { asFolder } from "../listing/folder_rule.ts";
import type { HduSelector, HeaderResult, ReadOptions } from "../formats/format.ts";
import { formatByName } from "../formats/mod.ts";
import { peek } from "../quicklook/object.ts";
import { isFolderKey, type Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import type { Selection, Target } from "./choose.ts";
import { FirstReads } from "./first_reads.ts";
import { Probes } from "./probes.ts";
import { coveringRow, failedRow, rowOf, type RowOptions, type ScanRow } from "./row.ts";
import { listTargets, type Place, targetsOf } from "./targets.ts";

/** What to read from each file, and which files to keep. */
export interface ScanOptions extends RowOptions, Selection {
  hdu?: HduSelector;
  concurrency: number;
  signal?: AbortSignal;
}

/** Reads files into rows, and learns from each how much the next will need. */
export class Scanner {
  #firstReads = new FirstReads();
  #probes = new Probes();
  #read: ReadOptions;

  constructor(private readonly stores: Stores, private readonly options: ScanOptions) {
    const { hdu, keywords, conditions, summarises, circle } = options;
    const wanted = new Set([...keywords, ...conditions.flat().map(({ keyword }) => keyword)]);
    const query = { keywords: [...wanted], summary: summarises, sky: circle !== undefined };
    this.#read = { hdu, maxHdus: Infinity, maxColumns: Infinity, keywords: [], query };
  }

  /** A row for each file, in key order, while the listing is still running. */
  scan(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    const { stores, options } = this;
    const targets = targetsOf(stores, places, piped, options);
    return mapInOrder(targets, options.concurrency, (target) => this.rowsOf(target));
  }

  /** A target's row. It has none if it is of no wanted format, and many if it is a folder after all. */
  async rowsOf(target: Target): Promise<ScanRow[]> {
    const { options } = this;
    const { location, isProbe, mayBe, uri } = target;
    if (target.isCovering && this.#read.query?.keywords.length === 0) return [coveringRow(target)];
    try {
      const result = isProbe
        ? await this.#probes.attempt(location.key, () => this.#headers(target))
        : await this.#headers(target);
      if (result === "untried") {
        const names = mayBe?.map(({ label }) => label).join(" or ");
        options.notes.tally(
          `Skipped # with no extension unread, as others like them were not ${names}; a glob reads them`,
          uri,
        );
      } else if (result) return [await rowOf(target, result, this.#read, options)];
      else options.notes.skipped(location.key);
      return [];
    } catch (error) {
      const mayBeFolder = target.isUnchecked && isFailure(error, "not-found");
      const inside = mayBeFolder ? await this.#objectsInside(location) : [];
      if (inside.length === 0) return [failedRow(target, asFailure(error).oneLine, options)];
      const rows = mapInOrder(inside, options.concurrency, (each) => this.rowsOf(each));
      return (await Array.fromAsync(rows)).flat();
    }
  }

  /** Undefined where only the content could tell, and it is of no wanted format. */
  async #headers({ location, mayBe, isProbe, uri }: Target): Promise<HeaderResult | undefined> {
    const { signal } = this.options;
    const store = await this.stores.of(location);
    if (location.scheme !== "http" && isFolderKey(location.key)) {
      const { peekFolder } = await import("../quicklook/folder.ts");
      const folder = await peekFolder(store, location, this.#read, { signal });
      if (!folder) throw notFound(uri, "It is no dataset and no store of arrays.");
      return folder.result;
    }
    const kind = mayBe?.[0] ?? formatByName(location.key);
    const firstRead = this.#firstReads.sizeFor(kind);
    const read = { ...this.#read, firstRead, probe: isProbe ? kind : undefined };
    try {
      const { result } = await peek(store, location, read, { signal });
      this.#firstReads.learn(result.kind, result.bytesNeeded);
      return mayBe && !mayBe.includes(result.kind) ? undefined : result;
    } catch (error) {
      if (!mayBe || !isFailure(error, "unsupported")) throw error;
    }
  }

  async #objectsInside(place: Location): Promise<Target[]> {
    if (place.scheme === "http" || place.versionId) return [];
    const location = { ...place, key: asFolder(place.key) };
    const batches = listTargets(this.stores, { location, glob: false }, this.options);
    return (await Array.fromAsync(batches).catch(() => [])).flat();
  }
}
