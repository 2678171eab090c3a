import { collect } from "../base/bytes.ts";
import type { Note } from "../base/hint.ts";
import { Resources } from "../base/resources.ts";
import type { Manifest } from "../check/manifest.ts";
import type { Checker, CheckWatch } from "../check/mod.ts";
import type { CheckRequest } from "../check/request.ts";
import type { Config } from "../config/mod.ts";
import type { CutoutWatch, Cutter } from "../cutout/mod.ts";
import type { CutoutRequest } from "../cutout/request.ts";
import type { HduSelector } from "../formats/options.ts";
import type { IndexBuilder } from "../index/build/mod.ts";
import type { GivenRequest } from "../index/build/request.ts";
import type { IndexRows } from "../index/search/mod.ts";
import type { Index } from "../index/stored/open.ts";
import type { Arrangement } from "../listing/arrange.ts";
import { withAdvice } from "../listing/missing.ts";
import type { Listing, ListOptions } from "../listing/mod.ts";
import type { RoughTotal, Usage } from "../listing/usage.ts";
import type { ViewerRequest } from "../presign/firefly.ts";
import type { Share } from "../presign/share.ts";
import type { PeekRequest, ReadContext } from "../quicklook/request.ts";
import type { Peek } from "../quicklook/result.ts";
import type { RowReader, RowsWatch } from "../rows/mod.ts";
import type { RowsRequest } from "../rows/request.ts";
import type { LiveRows } from "../scan/live/mod.ts";
import type { Scanner } from "../scan/mod.ts";
import type { ScanRequest } from "../scan/query/plan.ts";
import type { Input } from "../scan/select/input.ts";
import type { Targets } from "../sky/targets.ts";
import { LeftOutFolders } from "../store/left_out.ts";
import { labelOf, type Location } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import {
  type ByteRange,
  headOf,
  type ObjectInfo,
  type Reporter,
  type Store,
} from "../store/store.ts";
import type { SummaryRequest, Surroundings } from "../summary/mod.ts";
import type { Summary } from "../summary/record.ts";
import { Connections } from "./connections.ts";
import { insideBucket, isAFolder, requireObject } from "./locations.ts";
import { OpenStores } from "./stores.ts";

/** How a call is watched and stopped. */
export type Watch = Omit<ReadContext, "resources">;

/** How to add up sizes. */
export interface UsageOptions {
  depth: number;
  maxFolders?: number;
  glob: boolean;
  signal?: AbortSignal;
  onBatch?(soFar: RoughTotal): void;
}

const DEFAULT_MAX_MEMBERS = 200;

/**
 * Everything that s3peek can do, on parsed locations and options. The library, the commands and the
 * browser all call these methods. Each loads its code on first use, to keep start-up short.
 */
export class Session implements Disposable {
  readonly stores: OpenStores;

  private constructor(
    private readonly connections: Connections,
    private readonly resources: Resources,
    private readonly warn: Reporter["warn"],
  ) {
    this.stores = new OpenStores(connections, { leftOut: new LeftOutFolders(warn) });
  }

  /** A worker that has been idle for `idleMs` is stopped, so that it cannot keep the process alive. */
  static open(config: Config, reporter: Reporter, idleMs?: number): Session {
    return new Session(new Connections(config, reporter), new Resources(idleMs), reporter.warn);
  }

  get config(): Config {
    return this.connections.config;
  }

  /** The requests of the whole session so far, and the bytes that they gave. */
  get cost(): { requests: number; fetched: number } {
    return this.connections.cost;
  }

  /** This session for one call, which gets the warnings about its own files. */
  forCall(warn: Reporter["warn"]): Session {
    return new Session(this.connections, this.resources, warn);
  }

  /** Parses a location that the user typed or pasted. */
  locate(text: string): Promise<Location> {
    return this.stores.locate(text);
  }

  /** The same location with a key that does not depend on the working directory. */
  async resolve(location: Location): Promise<Location> {
    return await (await this.stores.of(location)).resolve?.(location) ?? location;
  }

  /** The headers of an object, a dataset or a Zarr store. Undefined for a plain folder. */
  async inspect(
    location: Location,
    request: PeekRequest,
    watch: Watch = {},
  ): Promise<Peek | undefined> {
    const [store, { quicklook }] = await Promise.all([
      this.stores.of(location),
      import("../quicklook/mod.ts"),
    ]);
    return quicklook(store, location, this.#withDefaultCaps(request), this.#context(watch));
  }

  /** Like {@link inspect}, but a plain folder is an error, and a missing object gets a suggestion. */
  async peek(location: Location, request: PeekRequest, watch: Watch = {}): Promise<Peek> {
    const store = await this.stores.of(location);
    return withAdvice(store, location, async () => {
      const found = await this.inspect(location, request, watch);
      if (found) return found;
      // A disk can say whether the folder exists at all, and throws either way.
      if (!store.hasPrefixes) await store.stat(location, watch.signal);
      throw isAFolder(location);
    });
  }

  /** The headers of an object that comes through a pipe. */
  async peekPipe(chunks: AsyncGenerator<Uint8Array>, request: PeekRequest): Promise<Peek> {
    const { peekPipe } = await import("../quicklook/object.ts");
    return peekPipe(chunks, this.#withDefaultCaps(request), this.#context({}));
  }

  /** Lists a folder, a glob's matches, one object or the buckets. */
  async list(location: Location, options: ListOptions & Arrangement): Promise<Listing> {
    const [store, { openListing }, { arrange }] = await Promise.all([
      this.stores.of(location),
      import("../listing/mod.ts"),
      import("../listing/arrange.ts"),
    ]);
    const listing = await openListing(store, location, options);
    return {
      ...listing,
      batches: arrange(listing.batches, options, (text) => this.warn({ text })),
    };
  }

  /** Adds up the sizes below a location. `folder` is the folder that it turned out to name. */
  async usage(
    location: Location,
    options: UsageOptions,
  ): Promise<{ folder: Location; usage: Usage }> {
    const { depth, maxFolders, glob, signal, onBatch } = options;
    const [{ base, batches }, { addUp, unsizedNote }] = await Promise.all([
      this.list(insideBucket(location), { recursive: true, glob, signal }),
      import("../listing/usage.ts"),
    ]);
    const folder = base === `${location.key}/` ? { ...location, key: base } : location;
    const usualClass = (await this.stores.of(folder)).hidesStorageClasses ? undefined : "STANDARD";
    const usage = await addUp(batches, base, { depth, maxFolders, usualClass, onBatch });
    const text = unsizedNote(usage);
    if (text) this.warn({ text });
    return { folder, usage };
  }

  /** A scanner, which reads files into rows. */
  async scanner(request: ScanRequest): Promise<Scanner<LiveRows>> {
    const [{ Scanner }, { LiveRows }, { planOf }] = await Promise.all([
      import("../scan/mod.ts"),
      import("../scan/live/mod.ts"),
      import("../scan/query/plan.ts"),
    ]);
    const plan = planOf(request);
    const leftOut = new LeftOutFolders(({ text }) => plan.options.notes.remark(text));
    const stores = new OpenStores(this.connections, { leftOut, concurrency: request.concurrency });
    return new Scanner(plan, new LiveRows(stores, this.resources, plan));
  }

  /** Reads a list of targets, from an object or from the bytes of stdin. */
  async targets(
    source: Location | AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
  ): Promise<Targets> {
    const { readTargets } = await import("../quicklook/target_list/mod.ts");
    const context = this.#context({ signal });
    if (Symbol.asyncIterator in source) return readTargets(source, "stdin", { context });
    const object = { store: await this.stores.of(source), location: source };
    return readTargets(this.read(source, { start: 0 }, signal), labelOf(source), {
      context,
      object,
    });
  }

  /** Opens an index file, or a folder of them. */
  async openIndex(location: Location, signal?: AbortSignal): Promise<Index> {
    const { openIndex } = await import("../index/stored/open.ts");
    return openIndex(this.stores, insideBucket(location), signal);
  }

  /** A scanner that answers from an index. */
  async indexScanner(request: ScanRequest, index: Index): Promise<Scanner<IndexRows>> {
    const [{ Scanner }, { IndexRows }, { planOf }] = await Promise.all([
      import("../scan/mod.ts"),
      import("../index/search/mod.ts"),
      import("../scan/query/plan.ts"),
    ]);
    const plan = planOf(request);
    return new Scanner(plan, new IndexRows(index, plan));
  }

  /** A run that cuts stamps. With `index`, that says which files hold the targets. */
  async cutter(request: CutoutRequest, watch: CutoutWatch, index?: Index): Promise<Cutter> {
    const { Cutter } = await import("../cutout/mod.ts");
    const leftOut = new LeftOutFolders(this.warn);
    const surroundings = {
      stores: new OpenStores(this.connections, { leftOut, concurrency: request.query.concurrency }),
      locate: (uri: string) => this.locate(uri),
      liveScanner: (scan: ScanRequest) => this.scanner(scan),
      indexScanner: index && ((scan: ScanRequest) => this.indexScanner(scan, index)),
    };
    return new Cutter(surroundings, request, watch);
  }

  /** A run that reads the rows of tables. */
  async rowReader(request: RowsRequest, watch: RowsWatch): Promise<RowReader> {
    const { RowReader } = await import("../rows/mod.ts");
    const scanner = (scan: ScanRequest) => this.scanner(scan);
    return new RowReader({ stores: this.stores, scanner }, request, watch);
  }

  /** A run that checks files. */
  async checker(request: CheckRequest, watch: CheckWatch): Promise<Checker> {
    const { Checker } = await import("../check/mod.ts");
    const leftOut = new LeftOutFolders(this.warn);
    const stores = new OpenStores(this.connections, {
      leftOut,
      concurrency: request.query.concurrency,
    });
    return new Checker(stores, this.resources, request, watch);
  }

  /** Sums up some locations, or what an index has of them. */
  async summary(
    request: SummaryRequest,
    { inputs, piped, index }: { inputs: Input[]; piped?: AsyncGenerator<Location>; index?: Index },
  ): Promise<{ summary: Summary; notes: Note[] }> {
    const { summarise } = await import("../summary/mod.ts");
    const { signal } = request;
    const surroundings: Surroundings = {
      stores: this.stores,
      index,
      locate: (uri) => this.locate(uri),
      scanner: (scan) => index ? this.indexScanner(scan, index) : this.scanner(scan),
      inspect: (folder, all) => this.inspect(folder, { keywords: [], all }, { signal }),
    };
    return summarise(surroundings, request, inputs, piped);
  }

  /** Reads a manifest, from an object or from the bytes of stdin. */
  async manifest(
    source: Location | AsyncIterable<Uint8Array>,
    signal?: AbortSignal,
  ): Promise<Manifest> {
    const { parseManifest } = await import("../check/manifest.ts");
    if (Symbol.asyncIterator in source) return parseManifest(await collect(source), "on stdin");
    const bytes = await collect(this.read(source, { start: 0 }, signal));
    return { ...parseManifest(bytes, labelOf(source)), location: source };
  }

  /**
   * A run that writes an index. `update` is an earlier one, which gives all that the request leaves
   * out. `inputs` are its locations, unless it was made from stdin.
   */
  async indexBuilder(
    request: GivenRequest,
    update?: Location,
  ): Promise<{ builder: IndexBuilder; inputs?: Input[] }> {
    const [{ IndexBuilder }, { completeRequest }, previous] = await Promise.all([
      import("../index/build/mod.ts"),
      import("../index/build/request.ts"),
      update && this.openIndex(update, request.signal),
    ]);
    const whole = completeRequest(request, previous);
    const openStores = (leftOut: LeftOutFolders) =>
      new OpenStores(this.connections, { leftOut, concurrency: request.concurrency });
    const builder = new IndexBuilder(openStores, this.resources, whole);
    if (!previous || previous.locations.some(({ uri }) => uri === "-")) return { builder };
    const inputs = previous.locations.map(async ({ uri, glob }) => ({
      location: await this.locate(uri),
      glob,
    }));
    return { builder, inputs: await Promise.all(inputs) };
  }

  /** An object's size, dates, class, encryption, metadata and tags. */
  stat(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    return this.#onObject(object, (store) => store.stat(object, signal, this.warn));
  }

  /** As much of {@link stat} as one request gives. */
  head(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    return this.#onObject(object, (store) => headOf(store, object, signal));
  }

  /** A range of an object's bytes, in order. `onSize` is given the object's size as soon as that is known. */
  read(
    object: Location,
    range: ByteRange,
    signal?: AbortSignal,
    onSize?: (size: number | null) => void,
  ): AsyncGenerator<Uint8Array> {
    const { warn } = this;
    return this.#fromObject(object, async function* (store) {
      const reader = new ObjectReader(store, object, signal);
      for await (const chunk of reader.stream(range)) {
        onSize?.(reader.size);
        yield chunk;
      }
      if (reader.hasResumedBlindly) {
        warn({
          text:
            "The download broke off and was resumed. The server gives no ETag and no Last-Modified, so a change in between would not have been seen.",
        });
      }
      onSize?.(reader.size);
    });
  }

  /** The bytes of a FITS file that holds the object's primary header and one of its HDUs. */
  async *readHdu(
    object: Location,
    hdu: HduSelector,
    signal?: AbortSignal,
  ): AsyncGenerator<Uint8Array> {
    const { extractPart } = await import("../quicklook/extract.ts");
    const warn = (text: string) => this.warn({ text });
    yield* this.#fromObject(object, (store) => extractPart(store, object, hdu, warn, signal));
  }

  /** A link to an object that lasts `seconds`. */
  async share(object: Location, seconds: number, signal?: AbortSignal): Promise<Share> {
    const { share } = await import("../presign/share.ts");
    return this.#onObject(object, (store) => share(store, object, seconds, signal));
  }

  /** A link that opens an object in a Firefly viewer. */
  async firefly(object: Location, request: ViewerRequest, signal?: AbortSignal): Promise<Share> {
    const { fireflyLink } = await import("../presign/firefly.ts");
    const server = request.server ?? this.config.settings.firefly_url;
    const context = this.#context({ signal });
    return this.#onObject(
      object,
      (store) => fireflyLink(store, object, { ...request, server }, context),
    );
  }

  /** Stops the workers, and closes the connections. */
  [Symbol.dispose](): void {
    this.resources[Symbol.dispose]();
    this.connections[Symbol.dispose]();
  }

  async #onObject<T>(object: Location, work: (store: Store) => Promise<T>): Promise<T> {
    const store = await this.stores.of(object);
    requireObject(store, object);
    return withAdvice(store, object, () => work(store));
  }

  async *#fromObject(
    object: Location,
    read: (store: Store) => AsyncIterable<Uint8Array>,
  ): AsyncGenerator<Uint8Array> {
    const store = await this.stores.of(object);
    requireObject(store, object);
    try {
      yield* read(store);
    } catch (error) {
      await withAdvice(store, object, () => Promise.reject(error));
    }
  }

  #context(watch: Watch): ReadContext {
    return { ...watch, resources: this.resources };
  }

  #withDefaultCaps(request: PeekRequest): PeekRequest {
    if (request.all) return request;
    const { settings } = this.config;
    const {
      maxHdus = settings.fits_max_hdus,
      maxColumns = settings.parquet_max_cols,
      maxMembers = DEFAULT_MAX_MEMBERS,
    } = request;
    return { ...request, maxHdus, maxColumns, maxMembers };
  }
}
