import { asFailure, isFailure, notFound } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import type { Resources } from "../base/resources.ts";
import { mapInOrder } from "../base/streams.ts";
import { hasWildcard } from "../base/wildcard.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import { needsEveryHdu } from "../formats/fits/selector.ts";
import type { FormatKind, HduPattern, HduSelector, ScanQuery } from "../formats/format.ts";
import { formatByName } from "../formats/mod.ts";
import { Precedents } from "../formats/precedents.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { quicklook } from "../quicklook/mod.ts";
import type { PeekRequest } from "../quicklook/request.ts";
import type { HeaderResult } from "../quicklook/result.ts";
import { type Location } from "../store/location.ts";
import type { Stores } from "../store/store.ts";
import { type Arrangement, limited, onePerFile, sorted } from "./arrange.ts";
import type { Selection } from "./choose.ts";
import { comparisonsOf } from "./condition.ts";
import { fieldNamed, isHeaderField } from "./fields.ts";
import { filterOf } from "./judge.ts";
import { ScanNotes } from "./notes.ts";
import { failsByPartition } from "./partition.ts";
import { Probes } from "./probes.ts";
import {
  coveringRow,
  droppedRow,
  failedRow,
  type RowOptions,
  rowsOfResult,
  type ScanRow,
} from "./row.ts";
import type { KeywordTally } from "./tally.ts";
import type { Target } from "./target.ts";
import { listTargets, type Place, targetsOf } from "./targets.ts";

const DEFAULT_CONCURRENCY = 128;

/** What to read from each file, and which files to keep. */
export interface ScanRequest extends Arrangement, Pick<RowOptions, "conditions" | "circle"> {
  /** The default is the keywords of the conditions and of the sort. */
  keywords?: string[];
  /** Puts each format's summary before the keywords. */
  summarises?: boolean;
  /** Set for {@link Scanner.tally}, whose default is every keyword that the files have. */
  isTally?: boolean;
  hdu?: HduSelector | HduPattern;
  /** The formats to take from a folder. */
  formats?: FormatKind[];
  concurrency?: number;
  signal?: AbortSignal;
  /** Receives what should be said before the scan ends. */
  onWarning?: (note: Note) => void;
  /** Called after each file. */
  onProgress?: () => void;
}

/** Reads files into rows, and learns from each how much the next will need. */
export class Scanner {
  /** What was skipped, missed or could not be compared so far. */
  readonly notes: ScanNotes;
  /** The files so far. `unshown` are those that failed, and have no row to say so. */
  readonly count = { read: 0, matched: 0, failed: 0, unshown: 0 };
  #precedents = new Map<FormatKind | "compressed" | undefined, Precedents>();
  #probes = new Probes();
  #descriptions = new Map<string, Promise<string | undefined>>();
  #read: PeekRequest & { query: ScanQuery };
  #warnsOfDownloads: boolean;
  private readonly options: ScanRequest & RowOptions & Selection & { concurrency: number };

  constructor(
    private readonly stores: Stores,
    private readonly resources: Resources,
    request: ScanRequest,
  ) {
    const { conditions, circle, sort } = request;
    const takesAll = request.isTally && !request.keywords?.length;
    const adds = takesAll ? "everything" : request.summarises ? "summary" : undefined;
    const [hdu, hdus] = request.hdu && "names" in request.hdu
      ? [undefined, request.hdu]
      : [request.hdu, undefined];
    const used = comparisonsOf(conditions).map(({ keyword }) => keyword).concat(sort ?? []);
    const keywords = [...new Set(takesAll ? [] : request.keywords ?? used)];
    const wanted = [...new Set([...keywords, ...used])];
    this.notes = new ScanNotes(wanted, conditions);
    this.options = {
      ...request,
      keywords,
      adds,
      concurrency: concurrencyFor(request),
      isByHdu: hdus !== undefined,
      notes: this.notes,
      isWanted: (target) => this.#headers(target).then(Boolean, () => false),
    };
    const own = wanted.filter((keyword) => !fieldNamed(keyword));
    const isPlain = !request.hdu && !circle;
    const query = {
      keywords: adds === "everything" ? [...own, "*"] : own,
      fields: wanted.map(fieldNamed).filter(isHeaderField),
      hdus,
      summary: adds !== undefined,
      sky: circle !== undefined,
      filter: filterOf(conditions, () => isPlain && this.notes.keywords.hasUnseen),
    };
    this.#read = { hdu, keywords: [], query, isExactKey: true };
    this.#warnsOfDownloads = needsEveryHdu(query, hdu);
  }

  /** The keywords that each row has. */
  get keywords(): string[] {
    return this.options.keywords;
  }

  /** The rows. In key order they come while the listing is still running. */
  scan(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    return this.#limited(this.#sorted(this.#rows(places, piped)));
  }

  /** A row for each file that matches, and none for a file that could not be read. */
  files(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    return this.#limited(onePerFile(this.#sorted(this.#withoutErrors(this.#rows(places, piped)))));
  }

  /** The values of each keyword, counted over the files that match. */
  async tally(places: Place[], piped?: AsyncGenerator<Location>): Promise<KeywordTally[]> {
    const { Tally } = await import("./tally.ts");
    const tally = new Tally(this.keywords.filter((name) => !hasWildcard(name)), this.notes);
    for await (const rows of this.#limited(this.#withoutErrors(this.#rows(places, piped)))) {
      for (const row of rows) if (row.matches) tally.add(row);
    }
    return tally.finish(this.options.adds === "everything");
  }

  /** A target's rows. It has none if it is of no wanted format, and may be a folder after all. */
  async rowsOf(target: Target): Promise<ScanRow[]> {
    const { options } = this;
    const { location, isProbe, mayBe, uri } = target;
    const needsNoHeader = options.keywords.length + options.conditions.length === 0 &&
      options.sort === undefined && !options.adds;
    if (target.isCovering && needsNoHeader) return [coveringRow(target, options)];
    if (failsByPartition(target, options.conditions, options.notes)) return [droppedRow(target)];
    this.#warnOfDownload(target);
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
      } else if (result) {
        // Some writers mark a folder with an empty object of the same name.
        const inside = target.isUnchecked && result.size === 0 && await this.#rowsInside(location);
        return inside || await rowsOfResult(target, result, this.#read, options);
      } else options.notes.skipped(location.key);
      return [];
    } catch (error) {
      options.signal?.throwIfAborted();
      const mayBeFolder = target.isUnchecked && isFailure(error, "not-found");
      return (mayBeFolder && await this.#rowsInside(location)) ||
        [failedRow(target, asFailure(error), options)];
    }
  }

  async *#rows(places: Place[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    const { stores, options, count } = this;
    const targets = targetsOf(stores, places, piped, options);
    for await (const rows of mapInOrder(targets, options.concurrency, (one) => this.rowsOf(one))) {
      for (const own of Map.groupBy(rows, ({ uri }) => uri).values()) {
        count.read++;
        if (own.some(({ error }) => error !== null)) count.failed++;
        else if (own.some(({ matches }) => matches)) count.matched++;
      }
      yield rows;
      options.onProgress?.();
    }
  }

  #sorted(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    const { sort, reverse } = this.options;
    return sort !== undefined || reverse ? sorted(batches, this.options, this.notes) : batches;
  }

  #limited(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    const { limit } = this.options;
    return limit === undefined ? batches : limited(batches, limit, (row) => this.#leaveOut(row));
  }

  async *#withoutErrors(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    for await (const rows of batches) {
      for (const row of rows) this.#leaveOut(row);
      yield rows.filter(({ error }) => error === null);
    }
  }

  /** An error that gets no row is said in the notes. */
  #leaveOut({ uri, error }: ScanRow): void {
    if (error === null) return;
    this.count.unshown++;
    const cause = typeof error === "string" ? error : error.oneLine;
    this.notes.tally("Left out # that could not be read", uri, cause);
  }

  #warnOfDownload({ location: { key }, uri }: Target): void {
    if (!this.#warnsOfDownloads || withoutCompressionSuffix(key) === key) return;
    if (!formatByName(key)?.takes?.includes("hdu")) return;
    this.#warnsOfDownloads = false;
    this.options.onWarning?.({
      text:
        `This scan needs every HDU, so it downloads the whole of each compressed file, such as ${uri}.`,
      hint: { kind: "name-one-hdu" },
    });
  }

  /** Undefined where only the content could tell, and it is of no wanted format. */
  async #headers(target: Target): Promise<HeaderResult | undefined> {
    const { location, mayBe, isProbe, uri, inTable } = target;
    const { signal } = this.options;
    const store = await this.stores.of(location);
    const kind = mayBe?.[0] ?? formatByName(location.key);
    const precedents = this.#precedentsFor(kind, location.key);
    const read = () => {
      const query = { ...this.#read.query, precedents };
      const probe = isProbe ? kind : undefined;
      const request = {
        ...this.#read,
        query,
        firstRead: precedents.sizeAt(0),
        probe,
        tableFields: inTable?.tableFields,
      };
      const context = { resources: this.resources, signal, descriptions: this.#descriptions };
      return quicklook(store, location, request, context);
    };
    try {
      const { result } = await precedents.inTurn(async () => {
        const found = await read();
        if (!found) throw notFound(uri, "It is not a dataset or a Zarr store.");
        const needed = found.result.bytesNeeded;
        if (needed) precedents.learnFirstRead(needed);
        return found;
      });
      return mayBe && !mayBe.includes(result.kind) ? undefined : result;
    } catch (error) {
      if (!mayBe || !isFailure(error, "unsupported")) throw error;
    }
  }

  #precedentsFor(kind: FormatKind | undefined, key: string): Precedents {
    const group = withoutCompressionSuffix(key) === key ? kind : "compressed";
    const precedents = this.#precedents.get(group) ??
      new Precedents(group === kind && kind?.teachesReadSize === true);
    this.#precedents.set(group, precedents);
    return precedents;
  }

  /** The rows of the folder that has an object's name. Undefined if there is none. */
  async #rowsInside(place: Location): Promise<ScanRow[] | undefined> {
    if (!(await this.stores.of(place)).canList || place.versionId) return;
    const location = { ...place, key: asFolder(place.key) };
    const batches = listTargets(this.stores, { location, glob: false }, this.options);
    const targets = (await Array.fromAsync(batches).catch(() => [])).flat();
    if (targets.length === 0) return;
    const rows = mapInOrder(targets, this.options.concurrency, (each) => this.rowsOf(each));
    return (await Array.fromAsync(rows)).flat();
  }
}

/** Where every file is a row, no more are read at once than the limit has room for. */
function concurrencyFor(request: ScanRequest): number {
  const { concurrency = DEFAULT_CONCURRENCY, limit = Infinity, conditions, circle } = request;
  const readsAll = conditions.length > 0 || circle || request.sort !== undefined || request.reverse;
  return readsAll ? concurrency : Math.min(concurrency, limit);
}
