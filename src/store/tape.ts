import { concat } from "../base/bytes.ts";
import { type ByteSource, chunksOf, FIRST_READ, readRange } from "./byte_source.ts";

/** How far back from its last read a tape can still be read. */
const KEPT = FIRST_READ;

/** A stream as a source. It moves forward, but keeps the bytes that it has just passed. */
export class Tape implements ByteSource {
  readonly reads = 0;
  /** While this is set, nothing from there on is forgotten. */
  keepsFrom?: number;
  /** Whether the stream has come to a proper end. */
  hasEnded = false;
  readonly #held: { start: number; bytes: Uint8Array }[] = [];
  #end = 0;
  #fault?: { error: unknown };

  /** `stated` may know the size before the stream ends. */
  constructor(
    private readonly chunks: AsyncIterator<Uint8Array>,
    readonly compression: string = "a stream",
    private readonly stated: Pick<ByteSource, "size"> = { size: null },
  ) {}

  /** A source from its start, unless it is a tape already. */
  static of(source: ByteSource): Tape {
    if (source instanceof Tape) return source;
    return new Tape(chunksOf(source, 0), source.compression, source);
  }

  get size(): number | null {
    return this.hasEnded ? this.#end : this.stated.size;
  }

  async read(offset: number): Promise<Uint8Array> {
    const held = this.#held;
    const floor = Math.min(this.keepsFrom ?? Infinity, offset);
    // A format is told by its first read, which must not depend on how the stream was cut.
    while (!this.hasEnded && this.#end < Math.max(offset + 1, FIRST_READ)) {
      if (this.#fault && offset < this.#end) break;
      await this.#advance();
      while ((held[1]?.start ?? Infinity) <= Math.min(floor, this.#end) - KEPT) held.shift();
    }
    if (offset >= this.#end) return new Uint8Array();
    const chunk = held.findLast(({ start }) => start <= offset);
    if (!chunk) throw new RangeError(`Byte ${offset} of a stream has been passed`);
    return chunk.bytes.subarray(offset - chunk.start);
  }

  /** It has no end to jump to. */
  readTail(): Promise<Uint8Array> {
    return Promise.resolve(new Uint8Array());
  }

  /** Reads on to the end, and gives the size. */
  async wind(): Promise<number> {
    await this.read(Infinity);
    return this.#end;
  }

  /** A failure waits for the read that needs its bytes, and then comes again for each. */
  async #advance(): Promise<void> {
    if (this.#fault) throw this.#fault.error;
    try {
      const next = await this.chunks.next();
      if (next.done) return void (this.hasEnded = true);
      const first = this.#end < FIRST_READ ? this.#held.pop() : undefined;
      const bytes = first ? concat([first.bytes, next.value]) : next.value;
      this.#held.push({ start: first?.start ?? this.#end, bytes });
      this.#end += next.value.length;
    } catch (error) {
      this.#fault = { error };
    }
  }
}

/** A source's size. Where it can only be read from its start, that may take reading on to its end. */
export async function sizeOf(source: ByteSource): Promise<number | null> {
  if (source.size === null && source.compression) await source.read(Number.MAX_SAFE_INTEGER, 0);
  return source.size;
}

/** A source's last bytes, as many as a first read has. Undefined where its size cannot be learned. */
export async function lastBytesOf(source: ByteSource): Promise<Uint8Array | undefined> {
  const size = await sizeOf(source);
  return size === null ? undefined : readRange(source, Math.max(0, size - KEPT), KEPT);
}
