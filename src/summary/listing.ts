/**
 * Counts all that a summary's listing or its index has, and picks the files whose headers are read.
 * @module
 */
import { Failure } from "../base/failure.ts";
import type { FormatKind } from "../formats/kind.ts";
import { formatByName, formatsSharing } from "../formats/mod.ts";
import { isBareName } from "../formats/names.ts";
import type { Query } from "../scan/query/mod.ts";
import type { ScanRow } from "../scan/rows/row.ts";
import type { Candidate, ListingWatcher } from "../scan/select/candidate.ts";
import { uriOf } from "../store/location.ts";
import { Census } from "./census.ts";
import { Sample } from "./sample.ts";
import type { Sketch } from "./sketch.ts";

/** What the watcher goes by. */
export interface WatchOptions extends Pick<Query, "formats" | "timeFromName"> {
  /** The most files to read. */
  limit: number;
  /** What is read of all that a glob matches. */
  readFormats: FormatKind[];
  isInShard(uri: string): boolean;
  /** Set where two inputs may hold the same object. */
  mayRepeat: boolean;
  onProgress?(): void;
}

/** Watches a scan's selection. */
export class SummaryListing implements ListingWatcher {
  readonly census: Census;
  readonly sample: Sample;
  /** The files that were not listed, or whose names do not show that they count. Only a read can tell. */
  readonly #uncounted = new Set<string>();
  readonly #seen?: Set<string>;

  constructor(private readonly options: WatchOptions) {
    this.census = new Census(options.timeFromName);
    this.sample = new Sample(options.limit);
    if (options.mayRepeat) this.#seen = new Set();
  }

  onListed: ListingWatcher["onListed"] = (location, entries, formatOf) => {
    for (const entry of entries) {
      const { key, isFolder } = entry;
      const uri = uriOf({ ...location, key });
      const kind = isFolder ? formatOf(key) : formatByName(key);
      if (this.#isNamed(kind) && this.#isNew(uri)) this.census.addObject(uri, entry, kind?.name);
    }
    this.options.onProgress?.();
  };

  onTable: ListingWatcher["onTable"] = (root, table) => this.census.datasets.addTable(root, table);

  onDead: ListingWatcher["onDead"] = (root, uri, size) => {
    if (this.#isNew(uri, "dead ")) this.census.datasets.addDead(root, size);
  };

  onIndexed(uri: string, format: string, size: number | null): void {
    this.census.addObject(uri, { size }, format, true);
  }

  async *choose(candidates: AsyncIterable<Candidate>): AsyncGenerator<Candidate> {
    for await (const candidate of candidates) {
      const { uri, listed } = candidate;
      const kind = formatByName(uri);
      const isCounted = this.census.folders.has(uri) || this.#isNamed(kind);
      if (listed && isCounted) this.census.addLive(uri, listed.size);
      else this.#uncounted.add(uri);
      if (!listed || listed.isFolder || this.#mayBeRead(uri, kind)) this.sample.add(candidate);
    }
    yield* this.sample.files();
  }

  /** Takes a file that was read. A name that turned out to be a folder's, or nothing's, is no object. */
  addRead({ uri, error }: ScanRow, sketch?: Sketch): void {
    if (this.#uncounted.size === 0 || !this.#uncounted.delete(uri)) return;
    if (!(error instanceof Failure && error.kind === "not-found")) this.#addUncounted(uri, sketch);
  }

  /** Counts those that the sample left out, with no size. */
  finish(): void {
    for (const uri of this.sample.isPartial ? this.#uncounted : []) this.#addUncounted(uri);
  }

  #addUncounted(uri: string, sketch?: Sketch): void {
    if (!this.#isNew(uri)) return;
    this.census.addObject(uri, { size: sketch?.size ?? null }, sketch?.format, true);
  }

  /** A scan reads all that a glob matches, even a preview. */
  #mayBeRead(uri: string, promised: FormatKind | undefined): boolean {
    const { readFormats } = this.options;
    const kinds = [...promised ? [promised] : [], ...formatsSharing(uri)];
    return kinds.some((kind) => readFormats.includes(kind)) || (!promised && isBareName(uri));
  }

  #isNamed(kind: FormatKind | undefined): boolean {
    const { formats } = this.options;
    return !formats || (kind !== undefined && formats.includes(kind));
  }

  #isNew(uri: string, lead = ""): boolean {
    const seen = this.#seen;
    return this.options.isInShard(uri) && (!seen || seen.size < seen.add(lead + uri).size);
  }
}
