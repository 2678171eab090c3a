import { Resources } from "../base/resources.ts";
import type { Config } from "../config/mod.ts";
import type { HduSelector } from "../formats/format.ts";
import type { IndexBuilder } from "../index/build.ts";
import type { Index } from "../index/open.ts";
import type { GivenRequest } from "../index/request.ts";
import type { IndexRows } from "../index/search.ts";
import type { Arrangement } from "../listing/arrange.ts";
import { withAdvice } from "../listing/missing.ts";
import type { Listing, ListOptions } from "../listing/mod.ts";
import type { RoughTotal, Usage } from "../listing/usage.ts";
import type { ViewerRequest } from "../presign/firefly.ts";
import type { Share } from "../presign/share.ts";
import type { PeekRequest, ReadContext } from "../quicklook/request.ts";
import type { Peek } from "../quicklook/result.ts";
import type { LiveRows } from "../scan/live.ts";
import type { Scanner } from "../scan/mod.ts";
import type { ScanRequest } from "../scan/plan.ts";
import type { Place } from "../scan/targets.ts";
import type { Location } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { ByteRange, ObjectInfo, Reporter, Store } from "../store/store.ts";
import { insideBucket, isAFolder, requireObject } from "./locations.ts";
import { OpenStores } from "./stores.ts";

/** How a call is watched and stopped. */
export type Watch = Omit<ReadContext, "resources">;

/** How to add up sizes. `onWarning` is told what could not be counted. */
export interface UsageOptions {
  depth: number;
  maxFolders?: number;
  glob: boolean;
  signal?: AbortSignal;
  onBatch?(soFar: RoughTotal): void;
  onWarning?: Reporter["warn"];
}

const DEFAULT_MAX_MEMBERS = 200;

/**
 * Everything that s3peek can do, on parsed locations and options. The library, the commands and the
 * browser all call these methods. Each loads its code on first use, to keep start-up short.
 */
export class Session implements Disposable {
  readonly stores: OpenStores;
  readonly #resources: Resources;

  /** A worker that has been idle for `idleMs` is stopped, so that it cannot keep the process alive. */
  constructor(readonly config: Config, private readonly reporter: Reporter, idleMs?: number) {
    this.stores = new OpenStores(config, reporter);
    this.#resources = new Resources(idleMs);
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
      batches: arrange(listing.batches, options, (text) => this.reporter.warn({ text })),
    };
  }

  /** Adds up the sizes below a location. `place` is the folder that it turned out to name. */
  async usage(
    location: Location,
    options: UsageOptions,
  ): Promise<{ place: Location; usage: Usage }> {
    const { depth, maxFolders, glob, signal, onBatch, onWarning = this.reporter.warn } = options;
    const [{ base, batches }, { addUp, unsizedNote }] = await Promise.all([
      this.list(insideBucket(location), { recursive: true, glob, signal }),
      import("../listing/usage.ts"),
    ]);
    const place = base === `${location.key}/` ? { ...location, key: base } : location;
    const usualClass = (await this.stores.of(place)).hidesStorageClasses ? undefined : "STANDARD";
    const usage = await addUp(batches, base, { depth, maxFolders, usualClass, onBatch });
    const text = unsizedNote(usage);
    if (text) onWarning({ text });
    return { place, usage };
  }

  /** A scanner, which reads files into rows. */
  async scanner(request: ScanRequest): Promise<Scanner<LiveRows>> {
    const [{ Scanner }, { LiveRows }, { planOf }] = await Promise.all([
      import("../scan/mod.ts"),
      import("../scan/live.ts"),
      import("../scan/plan.ts"),
    ]);
    const plan = planOf(request);
    this.stores.webConcurrency = request.concurrency;
    return new Scanner(plan, new LiveRows(this.stores, this.#resources, plan));
  }

  /** Opens an index file, or a folder of them. */
  async openIndex(location: Location, signal?: AbortSignal): Promise<Index> {
    const { openIndex } = await import("../index/open.ts");
    return openIndex(this.stores, insideBucket(location), signal);
  }

  /** A scanner that answers from an index. */
  async indexScanner(request: ScanRequest, index: Location): Promise<Scanner<IndexRows>> {
    const [{ Scanner }, { IndexRows }, { planOf }, opened] = await Promise.all([
      import("../scan/mod.ts"),
      import("../index/search.ts"),
      import("../scan/plan.ts"),
      this.openIndex(index, request.signal),
    ]);
    const plan = planOf(request);
    return new Scanner(plan, new IndexRows(opened, plan));
  }

  /**
   * A run that writes an index. `update` is an earlier one, which gives all that the request leaves
   * out. `places` are its locations, unless it was made from stdin.
   */
  async indexBuilder(
    request: GivenRequest,
    update?: Location,
  ): Promise<{ builder: IndexBuilder; places?: Place[] }> {
    const [{ IndexBuilder }, { completeRequest }, previous] = await Promise.all([
      import("../index/build.ts"),
      import("../index/request.ts"),
      update && this.openIndex(update, request.signal),
    ]);
    const whole = completeRequest(request, previous);
    this.stores.webConcurrency = request.concurrency;
    const builder = new IndexBuilder(this.stores, this.#resources, whole);
    if (!previous || previous.locations.some(({ uri }) => uri === "-")) return { builder };
    const places = previous.locations.map(async ({ uri, glob }) => ({
      location: await this.locate(uri),
      glob,
    }));
    return { builder, places: await Promise.all(places) };
  }

  /** An object's size, dates, class, encryption, metadata and tags. */
  stat(object: Location, signal?: AbortSignal): Promise<ObjectInfo> {
    return this.#onObject(object, (store) => store.stat(object, signal));
  }

  /** Passes a range of an object's bytes to `take`, in order. Gives the object's size, if known. */
  read(
    object: Location,
    range: ByteRange,
    take: (chunk: Uint8Array) => unknown,
    signal?: AbortSignal,
  ): Promise<number | null> {
    return this.#onObject(object, async (store) => {
      const reader = new ObjectReader(store, object, signal);
      for await (const chunk of reader.stream(range)) await take(chunk);
      if (reader.hasResumedBlindly) {
        this.reporter.warn({
          text:
            "The download broke off and was resumed. The server gives no ETag and no Last-Modified, so a change in between would not have been seen.",
        });
      }
      return reader.size;
    });
  }

  /** Passes `take` a FITS file that holds the object's primary header and one of its HDUs. */
  async readHdu(
    object: Location,
    hdu: HduSelector,
    take: (chunk: Uint8Array) => unknown,
  ): Promise<void> {
    const { extractPart } = await import("../quicklook/extract.ts");
    const warn = (text: string) => this.reporter.warn({ text });
    await this.#onObject(object, async (store) => {
      for await (const chunk of extractPart(store, object, hdu, warn)) await take(chunk);
    });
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
    this.#resources[Symbol.dispose]();
    this.stores[Symbol.dispose]();
  }

  async #onObject<T>(object: Location, work: (store: Store) => Promise<T>): Promise<T> {
    const store = await this.stores.of(object);
    requireObject(store, object);
    return withAdvice(store, object, () => work(store));
  }

  #context(watch: Watch): ReadContext {
    return { ...watch, resources: this.#resources };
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
