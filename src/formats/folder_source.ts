import { collect } from "../base/bytes.ts";
import { isFailure, isWithheld, NoListing } from "../base/failure.ts";
import { headerLimit, tooLarge } from "../base/limits.ts";
import { withoutFolderMarks } from "../listing/folder_marks.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { listAll } from "../listing/parallel.ts";
import { ByteLimitReached, type ObjectSource } from "../store/byte_source.ts";
import { CachedSource } from "../store/cached_source.ts";
import { absolutePathOf, type Location, uriOf } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { Entry, Lister, Page, PageRequest, Store } from "../store/store.ts";

/** A folder's markers are asked for together. In another region, each then costs a redirect. */
const MAX_MARKERS = 8;
const WEB_PAGE = /^\s*<(!doctype html|html)/i;

/** How a folder's reading is bounded, watched and stopped. */
export interface FolderOptions {
  maxBytes?: number;
  /** A looser cap, which files that are read at once may together pass. */
  previewByteLimit?: number;
  signal?: AbortSignal;
  /** Called with the progress of a long read. */
  onProgress?: (words: string) => void;
}

/** A folder as a format's source. Every path, asked for or listed, is relative to it. */
export class FolderSource {
  #files = new Map<string, Promise<Uint8Array | undefined>>();
  #spent = { readers: [] as ObjectReader[], listings: 0 };
  #turn: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly store: Store,
    readonly location: Location,
    /** The format that a path's name promises. A format cannot import the table that loads it. */
    readonly formatByName: (path: string) => { name: string; folder?: object } | undefined,
    readonly options: FolderOptions = {},
  ) {
    store.allowBurst?.(MAX_MARKERS);
  }

  /** The requests made so far, and the bytes of objects that they fetched. */
  get cost(): { requests: number; fetched: number } {
    const sum = (field: "requests" | "fetched") =>
      this.#spent.readers.reduce((total, reader) => total + reader[field], 0);
    return { requests: sum("requests") + this.#spent.listings, fetched: sum("fetched") };
  }

  /** Its key, in a form that does not depend on the working directory. */
  async absoluteKey(): Promise<string> {
    const { key } = await this.store.resolve?.(this.location) ?? this.location;
    return asFolder(key);
  }

  /** Another folder of the same store. The two share their cost and their budget. */
  at(key: string): FolderSource {
    const { store, location: { scheme, bucket }, formatByName, options } = this;
    const other = new FolderSource(store, { scheme, bucket, key }, formatByName, options);
    other.#spent = this.#spent;
    return other;
  }

  /** A whole file, or undefined if it is missing. Each is fetched once. */
  file(path: string): Promise<Uint8Array | undefined> {
    const bytes = this.#files.get(path) ??
      this.#inTurn((budget) => this.#fetch(path, budget));
    this.#files.set(path, bytes);
    return bytes;
  }

  /** A whole file as text, or undefined if it is missing. */
  async text(path: string): Promise<string | undefined> {
    const bytes = await this.file(path);
    return bytes && new TextDecoder().decode(bytes);
  }

  /** The text of a file that may be missing. Without the ListBucket permission, S3 denies such a key. */
  marker(path: string): Promise<string | undefined> {
    return this.text(path).then(
      // Some web servers answer any name with a page.
      (text) => text && WEB_PAGE.test(text) ? undefined : text,
      (error) => isWithheld(error) ? undefined : Promise.reject(error),
    );
  }

  /** Whether it may have no listing, so that what can be found by name should be. */
  get mayHideListing(): boolean {
    return this.store.mayHideListings === true;
  }

  /** Fails where a folder that must exist has no listing, which would pass for an empty one. */
  async requireListing(path = ""): Promise<void> {
    if (!this.mayHideListing) return;
    const request = this.#request(path, false);
    const { entries } = await this.#counted.list({ ...request, pageSize: 1 });
    if (entries.length > 0) return;
    throw new NoListing(uriOf({ ...this.location, key: request.prefix }), "It has no index page.");
  }

  /** A path, or a whole URI, as a path below the folder. Undefined where it leads elsewhere. */
  pathOf(written: string): string | undefined {
    const [lead, rest = ""] =
      /^(?:(?:s3[an]?|gc?s|https?):\/\/|file:\/*|\/)(.*)$|^[a-z\d]+:\/\//is.exec(written) ??
        [];
    if (!lead) return /(^|\/)\.\.\//.test(written) ? undefined : written.replace(/^\.\//, "");
    const root = absolutePathOf(this.location);
    return rest.startsWith(root) ? this.pathOf(rest.slice(root.length)) : undefined;
  }

  /** Lets go of a file that is large and will not be asked for again. */
  forget(path: string): void {
    this.#files.delete(path);
  }

  /** Runs `work` on a file that is read by range. */
  withFile<T>(path: string, work: (source: ObjectSource) => Promise<T>): Promise<T> {
    return this.#inTurn(async (budget) => {
      using reader = this.#reader(path, true);
      return await work(new CachedSource(reader, budget));
    });
  }

  /** The first page of what starts with `prefix`. */
  async page(prefix: string, recursive = false): Promise<Page> {
    const page = await this.#counted.list(this.#request(prefix, recursive));
    return { ...page, entries: this.#relative(page.entries) };
  }

  /** All that starts with `prefix`. */
  async *list(prefix: string, recursive: boolean, startAfter?: string): AsyncGenerator<Entry[]> {
    const request = this.#request(prefix, recursive);
    if (startAfter && this.store.canSeek) request.startAfter = this.location.key + startAfter;
    for await (const entries of listAll(this.#counted, request)) yield this.#relative(entries);
  }

  /** Every object below it, without the empty ones that only mark a folder. */
  async *files(): AsyncGenerator<Entry[]> {
    const batches = listAll(this.#counted, this.#request("", true));
    for await (const entries of withoutFolderMarks(this.#counted, batches, this.options.signal)) {
      yield this.#relative(entries);
    }
  }

  get #counted(): Lister {
    const { store } = this;
    return {
      canSeek: store.canSeek,
      isOrdered: store.isOrdered,
      list: (request) => {
        this.#spent.listings++;
        return store.list(request);
      },
    };
  }

  #request(prefix: string, recursive: boolean): PageRequest {
    return { prefix: this.location.key + prefix, recursive, signal: this.options.signal };
  }

  #relative(entries: Entry[]): Entry[] {
    const { length } = this.location.key;
    return entries.map((entry) => ({ ...entry, key: entry.key.slice(length) }))
      .filter(({ key }) => key !== "");
  }

  /** Under a budget, files are read one at a time, so that together they cannot overspend it. */
  #inTurn<T>(work: (budget: number) => Promise<T>): Promise<T> {
    const { maxBytes, previewByteLimit } = this.options;
    if (maxBytes === undefined) {
      return work(previewByteLimit ? previewByteLimit - this.cost.fetched : Infinity);
    }
    const result = this.#turn.then(() => work(maxBytes - this.cost.fetched));
    this.#turn = result.catch(() => {});
    return result;
  }

  #reader(path: string, readsOften = false): ObjectReader {
    const object = { ...this.location, key: this.location.key + path };
    const reader = new ObjectReader(this.store, object, this.options.signal, readsOften);
    this.#spent.readers.push(reader);
    return reader;
  }

  async #fetch(path: string, budget: number): Promise<Uint8Array | undefined> {
    if (budget <= 0) throw new ByteLimitReached();
    const limit = headerLimit(this.options);
    const reader = this.#reader(path);
    try {
      const bytes = await collect(reader.stream({ start: 0, end: Math.min(limit + 1, budget) }));
      if (bytes.length > limit) throw tooLarge(uriOf(reader.object), limit);
      if (bytes.length < (reader.size ?? 0)) throw new ByteLimitReached();
      return bytes;
    } catch (error) {
      if (!isFailure(error, "not-found")) throw error;
    }
  }
}
