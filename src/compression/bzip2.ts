import library from "unbzip2-stream/lib/bzip2.js";
import { concat } from "../base/bytes.ts";
import { corrupt } from "../base/failure.ts";
import { truncated } from "../base/limits.ts";
import { grouped, KIB } from "../base/units.ts";
import type { ByteSource } from "../store/byte_source.ts";

/** Gives so many bits. Null moves on to the next whole byte. */
type TakeBits = (count: number | null) => number;

/** The library's own stream waits for a megabyte, and keeps each byte in an array's slot. */
const decoder: {
  header(bits: TakeBits): number;
  /** One block. It gives the checksum so far, or null at the stream's end. */
  decompress(
    bits: TakeBits,
    put: (byte: number) => void,
    room: Int32Array,
    size: number,
    sum: number,
  ): number | null;
} = library;

const BYTES_IN_LEVEL = 100_000;
/** No block is longer when compressed, so one read of this is always enough. */
const MAX_BLOCK_LENGTH = 925_000;
const PIECE = 256 * KIB;

class OutOfBits extends Error {}

/** Block by block, since none of a block can be had before all of it is. */
export async function* bunzip(compressed: ByteSource): AsyncGenerator<Uint8Array> {
  const input = new Bits(compressed);
  do {
    const size = BYTES_IN_LEVEL * await input.attempt((bits) => decoder.header(bits));
    const room = new Int32Array(size);
    for (let sum: number | null = 0; sum !== null;) {
      const pieces: Uint8Array[] = [];
      let piece = new Uint8Array(PIECE);
      let length = 0;
      const put = (byte: number) => {
        if (length === PIECE) {
          pieces.push(piece);
          piece = new Uint8Array(PIECE);
          length = 0;
        }
        piece[length++] = byte;
      };
      const before: number = sum;
      sum = await input.attempt((bits) => decoder.decompress(bits, put, room, size, before));
      yield* pieces;
      if (length > 0) yield piece.subarray(0, length);
    }
  } while (await input.hasAnotherStream());
}

/** A source's bits, for a decoder that cannot wait: where they run out, it is started again with more. */
class Bits {
  #bytes: Uint8Array = new Uint8Array();
  #bit = 0;
  #end = 0;

  constructor(private readonly source: ByteSource) {}

  async attempt<T>(decode: (bits: TakeBits) => T): Promise<T> {
    while (true) {
      const first = this.#bit;
      try {
        return decode((count) => this.#take(count));
      } catch (error) {
        this.#bit = first;
        if (!(error instanceof OutOfBits)) {
          const at = grouped(this.#end - this.#bytes.length + (first >> 3));
          throw corrupt(`The bzip2 stream is damaged in the block at byte ${at}.`);
        }
        if (!await this.#readMore()) throw truncated("The bzip2 stream is not finished", this.#end);
      }
    }
  }

  /** Parallel compressors write a stream for each block. bzip2 ignores anything else that follows. */
  async hasAnotherStream(): Promise<boolean> {
    if (this.#bit >> 3 >= this.#bytes.length) await this.#readMore();
    return this.#bytes[this.#bit >> 3] === "B".charCodeAt(0);
  }

  async #readMore(): Promise<boolean> {
    const chunk = await this.source.read(
      this.#end,
      Math.min(MAX_BLOCK_LENGTH + this.#end, 4 * MAX_BLOCK_LENGTH),
    );
    this.#bytes = concat([this.#bytes.subarray(this.#bit >> 3), chunk]);
    this.#bit &= 7;
    this.#end += chunk.length;
    return chunk.length > 0;
  }

  #take(count: number | null): number {
    const end = count === null ? (this.#bit + 7) & ~7 : this.#bit + count;
    if (end > 8 * this.#bytes.length) throw new OutOfBits();
    let value = 0;
    for (let bit = this.#bit; bit < end; bit++) {
      value = value << 1 | (this.#bytes[bit >> 3] ?? 0) >> (7 - (bit & 7)) & 1;
    }
    this.#bit = end;
    return value;
  }
}
