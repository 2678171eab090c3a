import { collect } from "../base/bytes.ts";
import { ByteLimitReached, type ByteSource } from "./byte_source.ts";
import type { ObjectReader } from "./object_reader.ts";
import { Segment } from "./segment.ts";
import type { ByteRange } from "./store.ts";

/** An object as a {@link ByteSource}. It owns the cache and the byte budget. */
export class CachedSource implements ByteSource {
  reads = 0;
  #segments: Segment[] = [];
  /** Bytes asked for and still on their way, so that reads at once cannot together pass the budget. */
  #owed = 0;
  #uncounted = 0;
  /** The latest read that may have been answered before its last bytes were in. */
  #lastEager?: Segment;

  constructor(
    private readonly reader: ObjectReader,
    private budget = Infinity,
    private readonly onRead?: (fetched: number) => void,
  ) {}

  get size(): number | null {
    return this.reader.size;
  }

  read(offset: number, wanted: number): Promise<Uint8Array> {
    return this.#read(offset, wanted, false);
  }

  readEagerly(offset: number, wanted: number): Promise<Uint8Array> {
    // Where a budget ends must not depend on how fast bytes arrive.
    return this.#read(offset, wanted, this.budget === Infinity);
  }

  holds(offset: number): boolean {
    return this.#segmentAt(offset) !== undefined;
  }

  /** Fetches the last bytes, and so learns the size, in one request. */
  async readTail(length: number): Promise<Uint8Array> {
    const bytes = await collect(this.#fetch({ suffix: this.#afford(length) }));
    const end = this.size ?? bytes.length;
    this.#segments.push(new Segment(end - bytes.length, end, [bytes]));
    return bytes;
  }

  prefetch(offset: number, length: number): Promise<Uint8Array | undefined> | undefined {
    // Under a budget, a wrong guess would spend bytes that a true read needs.
    if (this.budget < Infinity || this.reader.ignoresRanges) return;
    let [start, end] = [offset, Math.min(offset + length, this.size ?? 0)];
    for (let held; (held = this.#segmentAt(start));) start = held.end;
    for (let held; start < end && (held = this.#segmentAt(end - 1));) end = held.start;
    if (start >= end) return;
    const segment = new Segment(start, end, this.#fetch({ start, end }), true);
    this.#segments.push(segment);
    return start === offset ? segment.rest(start).catch(() => undefined) : undefined;
  }

  capFetched(bytes: number): void {
    this.budget = Math.min(this.budget, this.#uncounted + bytes);
  }

  restartCount(): void {
    this.#uncounted = this.reader.fetched + this.#owed;
  }

  async #read(offset: number, wanted: number, isEager: boolean): Promise<Uint8Array> {
    if (offset >= (this.size ?? Infinity)) return new Uint8Array();
    this.#segments = this.#segments.filter(({ end }) => end > offset);
    if (this.#lastEager && !this.holds(offset)) {
      // Its connection is about to be free, and a new one would take three round trips.
      await this.#lastEager.done.catch(() => {});
      this.#lastEager = undefined;
    }
    const segment = this.#segmentAt(offset) ?? this.#request(offset, wanted);
    if (isEager && !segment.isGuess) this.#lastEager = segment;
    try {
      return await (isEager ? segment.next(offset) : segment.rest(offset));
    } catch (error) {
      this.#segments = this.#segments.filter((other) => other !== segment);
      if (!segment.isGuess) throw error;
      return this.#read(offset, wanted, isEager);
    }
  }

  #segmentAt(offset: number): Segment | undefined {
    return this.#segments.find(({ start, end }) => start <= offset && offset < end);
  }

  #request(start: number, wanted: number): Segment {
    const end = Math.min(start + this.#afford(wanted), this.size ?? Infinity);
    const segment = new Segment(start, end, this.#fetch({ start, end }));
    this.#segments.push(segment);
    return segment;
  }

  #afford(wanted: number): number {
    const left = this.budget - this.reader.fetched - this.#owed;
    if (left <= 0) throw new ByteLimitReached();
    return Math.min(wanted, left);
  }

  #fetch(range: ByteRange): AsyncIterable<Uint8Array> {
    this.reads++;
    if (this.budget === Infinity && !this.onRead) return this.reader.stream(range);
    return this.#fetchCounting(range);
  }

  async *#fetchCounting(range: ByteRange): AsyncGenerator<Uint8Array> {
    const length = "suffix" in range ? range.suffix : (range.end ?? 0) - range.start;
    this.#owed += length;
    const spare = this.budget - this.reader.fetched - this.#owed;
    try {
      yield* this.reader.stream(range, spare < Infinity ? spare : undefined);
    } finally {
      this.#owed -= length;
    }
    this.onRead?.(this.reader.fetched);
  }
}
