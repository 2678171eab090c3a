import { collect } from "../base/bytes.ts";
import { ByteLimitReached, type ByteSource } from "./byte_source.ts";
import type { ObjectReader } from "./object_reader.ts";
import type { ByteRange } from "./store.ts";

interface Segment {
  start: number;
  end: number;
  /** Null for a guess that failed: the read that needs those bytes will report why. */
  bytes: Promise<Uint8Array | null>;
}

/** An object as a {@link ByteSource}. It owns the cache and the byte budget. */
export class CachedSource implements ByteSource {
  reads = 0;
  #segments: Segment[] = [];
  /** Bytes asked for and still on their way, so that reads at once cannot together pass the budget. */
  #owed = 0;

  constructor(
    private readonly reader: ObjectReader,
    private budget = Infinity,
    private readonly onRead?: (fetched: number) => void,
  ) {}

  get size(): number | null {
    return this.reader.size;
  }

  async read(offset: number, wanted: number): Promise<Uint8Array> {
    if (offset >= (this.size ?? Infinity)) return new Uint8Array();
    this.#segments = this.#segments.filter((segment) => segment.end > offset);
    const held = this.#segments.find((segment) => segment.start <= offset);
    if (held) {
      const bytes = await held.bytes;
      if (bytes && offset - held.start < bytes.length) return bytes.subarray(offset - held.start);
      this.#segments = this.#segments.filter((segment) => segment !== held);
      return this.read(offset, wanted);
    }
    const end = Math.min(offset + this.#afford(wanted), this.size ?? Infinity);
    return this.#keep(offset, await this.#fetch({ start: offset, end }));
  }

  /** Fetches the last bytes, and so learns the size, in one request. */
  async readTail(length: number): Promise<Uint8Array> {
    const bytes = await this.#fetch({ suffix: this.#afford(length) });
    return this.#keep((this.size ?? bytes.length) - bytes.length, bytes);
  }

  prefetch(start: number, length: number): void {
    // Under a budget, a wrong guess would spend bytes that a true read needs.
    if (this.budget < Infinity || this.reader.ignoresRanges) return;
    const end = Math.min(start + length, this.size ?? 0);
    if (start >= end) return;
    this.#segments.push({ start, end, bytes: this.#fetch({ start, end }).catch(() => null) });
  }

  capFetched(bytes: number): void {
    this.budget = Math.min(this.budget, bytes);
  }

  #afford(wanted: number): number {
    const left = this.budget - this.reader.fetched - this.#owed;
    if (left <= 0) throw new ByteLimitReached();
    return Math.min(wanted, left);
  }

  async #fetch(range: ByteRange): Promise<Uint8Array> {
    this.reads++;
    const length = "suffix" in range ? range.suffix : (range.end ?? 0) - range.start;
    this.#owed += length;
    const spare = this.budget - this.reader.fetched - this.#owed;
    const bytes = await collect(this.reader.stream(range, spare < Infinity ? spare : undefined))
      .finally(() => this.#owed -= length);
    this.onRead?.(this.reader.fetched);
    return bytes;
  }

  #keep(start: number, bytes: Uint8Array): Uint8Array {
    this.#segments.push({ start, end: start + bytes.length, bytes: Promise.resolve(bytes) });
    return bytes;
  }
}
