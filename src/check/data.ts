/**
 * Checks one object in one pass: its format's own checksums, its compression, and its digests.
 * @module
 */
import { asFailure, Failure, isFailure, unsupported } from "../base/failure.ts";
import { MIB } from "../base/units.ts";
import { codecOf, withoutCompressionSuffix } from "../compression/mod.ts";
import { formatByName, formatsSharing } from "../formats/mod.ts";
import { archiveOf, kindByMagic } from "../quicklook/detect.ts";
import { readHeaders } from "../quicklook/object.ts";
import type { ReadContext } from "../quicklook/request.ts";
import type { Outcome } from "../quicklook/result.ts";
import { FIRST_READ, type ObjectSource } from "../store/byte_source.ts";
import { CachedSource } from "../store/cached_source.ts";
import { labelOf } from "../store/location.ts";
import { objectChanged, ObjectReader } from "../store/object_reader.ts";
import type { Store, StoredChecksum } from "../store/store.ts";
import { Tape } from "../store/tape.ts";
import type { CheckedFile } from "./file.ts";
import type { HashWorker } from "./hash_worker.ts";
import { HASHERS, type Hashing, startHashing } from "./hashes.ts";
import { isForeign, judgeOutcome } from "./verdict.ts";

/** A file whose reader seeks is held in memory up to this size. A larger one has its headers fetched first. */
export const MAX_HELD = 4 * MIB;

/** From this size on, an object is worth a worker for its digests, and a request of its own for the store's. */
const LARGE = 32 * MIB;

/** What the passes of one check share. */
export interface DataContext extends ReadContext {
  worker: HashWorker;
  onBytes(count: number): void;
}

/** The pass over one object. */
export class DataPass {
  readonly #reader: ObjectReader;
  readonly #chunks = this.#fetch();
  readonly #stored: Tape;
  #hashing?: Hashing;
  #kept?: StoredChecksum;

  constructor(
    private readonly file: CheckedFile,
    private readonly store: Store,
    private readonly context: DataContext,
  ) {
    this.#reader = new ObjectReader(store, file.candidate.location, context.signal);
    this.#reader.checksums = [];
    this.#stored = new Tape(this.#chunks, undefined, this.#reader);
  }

  /** Adds to the file's findings, or gives it a failure. */
  async run(): Promise<void> {
    const { file } = this;
    try {
      const outcome = file.isOpaque ? undefined : await this.#readContent();
      const size = await this.#stored.wind();
      // A reply that states no length cannot show that it was broken off.
      if (size < (file.size ?? 0)) throw objectChanged(file.candidate.location);
      file.size = size;
      judgeOutcome(file, outcome instanceof Failure ? outcome : outcome && { ...outcome, size });
      await this.#compareDigests();
    } catch (error) {
      this.context.signal?.throwIfAborted();
      file.failure = asFailure(error);
    } finally {
      await this.#chunks.return(undefined);
    }
  }

  async #readContent(): Promise<Outcome> {
    const byRanges = await this.#readByRanges();
    if (byRanges) return byRanges;
    const name = labelOf(this.file.candidate.location);
    const start = await this.#stored.read(0);
    const codec = archiveOf(start) ? undefined : codecOf(start);
    if (!codec) return this.#read(this.#stored, name);
    // The compression is taken off here, so that it is checked around content of any kind.
    const chunks = (await codec.load())(this.#stored);
    try {
      const content = new Tape(chunks, codec.name);
      const outcome = await this.#read(content, withoutCompressionSuffix(name));
      try {
        await content.wind();
        this.file.findings.add(codec.name);
        this.file.findings.hasChecksum ||= codec.hasChecksum === true;
      } catch (error) {
        if (!isFailure(error, "corrupt")) throw error;
        this.file.findings.addFailure(codec.name, error);
      }
      return outcome instanceof Failure
        ? outcome
        : { ...outcome, containers: [codec.name, ...outcome.containers] };
    } finally {
      await chunks.return(undefined).catch(() => {});
    }
  }

  /** Undefined unless the file is large, and of a format whose reader seeks. */
  async #readByRanges(): Promise<Outcome | undefined> {
    const { size, candidate: { location } } = this.file;
    const { key } = location;
    const named = withoutCompressionSuffix(key) === key ? formatByName(key) : undefined;
    const seeks = (kind?: { reading: { seeks?: boolean } }) => kind?.reading.seeks === true;
    if (
      (size ?? 0) <= MAX_HELD || isForeign(this.file.candidate) ||
      (named && ![named, ...formatsSharing(key)].some(seeks))
    ) return;
    using ranges = new ObjectReader(this.store, location, this.context.signal, true);
    const source = new CachedSource(ranges);
    if (!seeks(named) && !seeks(kindByMagic(await source.read(0, FIRST_READ)))) return;
    const readSameVersion = () => {
      if (this.#reader.requests === 0) {
        Object.assign(this.#reader, { etag: ranges.etag, size: ranges.size });
      }
      return this.#stored;
    };
    const outcome = await this.#read(source, labelOf(location), readSameVersion);
    readSameVersion();
    return outcome;
  }

  #read(source: ObjectSource, name: string, openData = () => this.#stored): Promise<Outcome> {
    if (isForeign(this.file.candidate)) return Promise.resolve(unsupported(""));
    const query = { keywords: [], fields: [], checks: true };
    return readHeaders(source, name, { keywords: [], query, openData }, this.context).catch(
      (error) => isFailure(error, "unsupported") ? error : Promise.reject(error),
    );
  }

  async *#fetch(): AsyncGenerator<Uint8Array> {
    const { size } = this.file;
    // Only a range goes by the quicker of our two clients. It must not pass for all of an object that has grown.
    const end = size !== null && size >= LARGE ? this.#reader.size ??= size : undefined;
    for await (const chunk of this.#reader.stream({ start: 0, end })) {
      await (this.#hashing ??= await this.#beginHashing()).add(chunk);
      this.context.onBytes(chunk.length);
      yield chunk;
    }
  }

  /** One of the store's checksums is enough. Best is one that it vouches for, and then one that is needed anyway. */
  async #beginHashing(): Promise<Hashing> {
    const wanted = new Set(this.file.digests.map(({ algorithm }) => algorithm));
    const offered = [...wanted, ...HASHERS.keys()].flatMap((algorithm) =>
      this.#reader.checksums?.filter((one) => one.algorithm === algorithm) ?? []
    );
    this.#kept = offered.find(({ etag }) => !etag) ?? offered[0];
    if (this.#kept) wanted.add(this.#kept.algorithm);
    const isWorthWorker = wanted.size > 0 && (this.file.size ?? 0) >= LARGE;
    return isWorthWorker ? this.context.worker.start([...wanted]) : await startHashing([...wanted]);
  }

  async #compareDigests(): Promise<void> {
    const { file } = this;
    const actual = await (this.#hashing ?? await this.#beginHashing()).finish();
    const compare = (check: string, { algorithm, digest }: StoredChecksum, source: string) => {
      const own = actual.get(algorithm);
      const mismatch = `Its ${algorithm.toUpperCase()} is ${own}, but ${source} ${digest}.`;
      file.findings.addChecksum(check, own === digest, mismatch);
    };
    for (const one of file.digests) compare(`manifest-${one.algorithm}`, one, "the manifest gives");
    const kept = this.#kept;
    if (!kept) return;
    if (kept.etag === "assumed") file.fitsTag = actual.get(kept.algorithm) === kept.digest;
    else if (kept.etag) compare("etag", kept, "its ETag is");
    else compare(`stored-${kept.algorithm}`, kept, "the store has");
  }
}
