import { asFailure, isFailure, notFound } from "../base/failure.ts";
import type { Resources } from "../base/resources.ts";
import { mapInOrder } from "../base/streams.ts";
import type { HduSelector } from "../formats/format.ts";
import { formatByName } from "../formats/mod.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { quicklook } from "../quicklook/mod.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import type { HeaderResult } from "../quicklook/result.ts";
import { type Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import type { Selection, Target } from "./choose.ts";
import { FirstReads } from "./first_reads.ts";
import { ScanNotes } from "./notes.ts";
import { Probes } from "./probes.ts";
import { coveringRow, failedRow, rowOf, type RowOptions, type ScanRow } from "./row.ts";
import { listTargets, type Place, targetsOf } from "./targets.ts";

const DEFAULT_CONCURRENCY = 128;

/** What to read from each file, and which files to keep. */
export interface ScanRequest extends Omit<RowOptions & Selection, "notes" | "keywords"> {
  /** The default is the keywords of the conditions. */
  keywords?: string[];
  hdu?: HduSelector;
  concurrency?: number;
}

/** Reads files into rows, and learns from each how much the next will need. */
export class Scanner {
  /** What was skipped, missed or could not be compared so far. */
  readonly notes: ScanNotes;
  #firstReads = new FirstReads();
  #probes = new Probes();
  #read: PeekRequest;
  private readonly options: ScanRequest & RowOptions & { concurrency: number };

  constructor(
    private readonly stores: Stores,
    private readonly resources: Resources,
    request: ScanRequest,
  ) {
    const { hdu, conditions, summarises, circle, concurrency = DEFAULT_CONCURRENCY } = request;
    const compared = conditions.flat().map(({ keyword }) => keyword);
    const keywords = [...new Set(request.keywords ?? compared)];
    const wanted = [...new Set([...keywords, ...compared])];
    this.notes = new ScanNotes(wanted);
    for (const { caution } of conditions.flat()) if (caution) this.notes.remark(caution);
    this.options = { ...request, keywords, concurrency, notes: this.notes };
    const query = { keywords: wanted, summary: summarises, sky: circle !== undefined };
    this.#read = { hdu, keywords: [], query, isExactKey: true };
  }

  /** The keywords that each row has. */
  get keywords(): string[] {
    return this.options.keywords;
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
      options.signal?.throwIfAborted();
      const mayBeFolder = target.isUnchecked && isFailure(error, "not-found");
      const inside = mayBeFolder ? await this.#objectsInside(location) : [];
      if (inside.length === 0) return [failedRow(target, asFailure(error), options)];
      const rows = mapInOrder(inside, options.concurrency, (each) => this.rowsOf(each));
      return (await Array.fromAsync(rows)).flat();
    }
  }

  /** Undefined where only the content could tell, and it is of no wanted format. */
  async #headers({ location, mayBe, isProbe, uri }: Target): Promise<HeaderResult | undefined> {
    const { signal } = this.options;
    const store = await this.stores.of(location);
    const kind = mayBe?.[0] ?? formatByName(location.key);
    const firstRead = this.#firstReads.sizeFor(kind);
    const read = { ...this.#read, firstRead, probe: isProbe ? kind : undefined };
    try {
      const found = await quicklook(store, location, read, { resources: this.resources, signal });
      if (!found) throw notFound(uri, "It is not a dataset or a Zarr store.");
      const { result } = found;
      this.#firstReads.learn(result.kind, result.bytesNeeded);
      return mayBe && !mayBe.includes(result.kind) ? undefined : result;
    } catch (error) {
      if (!mayBe || !isFailure(error, "unsupported")) throw error;
    }
  }

  async #objectsInside(place: Location): Promise<Target[]> {
    if (!(await this.stores.of(place)).canList || place.versionId) return [];
    const location = { ...place, key: asFolder(place.key) };
    const batches = listTargets(this.stores, { location, glob: false }, this.options);
    return (await Array.fromAsync(batches).catch(() => [])).flat();
  }
}
