/**
 * An lz4 block is a chain of chunks that are compressed apart. Each starts with its stored length,
 * big-endian, and then its decoded one, little-endian. So a reader can hop over those that it does not need.
 * @module
 */
import { concat, viewOf } from "../../../base/bytes.ts";
import { beyondReader, corrupt } from "../../../base/failure.ts";
import { byteSize, grouped, KIB, MIB } from "../../../base/units.ts";
import { decodeLz4 } from "../../../compression/lz4.ts";
import type { ByteSource } from "../../../store/byte_source.ts";
import type { RangeReader } from "../../../store/ranges/range_reader.ts";
import type { BlockHeader } from "./layout.ts";

/** asdf writes chunks of 4 MiB. */
const MAX_CHUNK = 64 * MIB;
const LEAD_LENGTH = 8;
/** Noise hardly shrinks, so its chunks have nearly one length, and later ones can be looked for at once. */
const GUESS = { length: 12 * KIB, atOnce: 32, maxMisses: 2, minHops: 4 };
/** The start of a chunk may be less compressed than its whole. */
const PREFIX_MARGIN = { share: 1.02, bytes: 32 * KIB };

/** A chunk's place in the file, and in the block's data. */
interface Chunk {
  start: number;
  end: number;
  dataStart: number;
  dataEnd: number;
}

/** The data of an lz4 block. Only the chunks that are read are fetched, and only as far as they are read. */
export class Lz4Source implements ByteSource {
  readonly reads = 0;
  readonly size: number;
  readonly #chunks: Chunk[] = [];
  /** The bytes around the places where the next chunks are expected. They only spare requests. */
  #guesses: { start: number; bytes: Promise<Uint8Array | undefined> }[] = [];
  #misses = 0;
  #open?: { chunk: Chunk; stored: Uint8Array; bytes: Uint8Array };

  constructor(
    private readonly file: Pick<RangeReader, "bytesAt" | "isForwardOnly">,
    private readonly block: Pick<BlockHeader, "dataStart" | "usedSize" | "dataSize">,
  ) {
    this.size = block.dataSize;
  }

  async read(offset: number, wanted: number): Promise<Uint8Array> {
    if (offset >= this.size) return new Uint8Array();
    const chunk = await this.#chunkAt(offset);
    const [within, length] = [offset - chunk.dataStart, chunk.dataEnd - chunk.dataStart];
    const storedLength = chunk.end - chunk.start - LEAD_LENGTH;
    while (this.#open?.chunk !== chunk || this.#open.bytes.length <= within) {
      // Whoever needs more of a chunk than its first read gets all of it.
      const held = this.#open?.chunk === chunk ? [this.#open.stored] : [];
      const share = held.length > 0 ? 1 : PREFIX_MARGIN.share * (within + wanted) / length;
      const end = Math.min(Math.ceil(share * storedLength) + PREFIX_MARGIN.bytes, storedLength);
      const done = held[0]?.length ?? 0;
      const stored = concat([
        ...held,
        await this.file.bytesAt(chunk.start + LEAD_LENGTH + done, end - done),
      ]);
      const bytes = stored.length === end && decodeLz4(stored, length, end === storedLength);
      if (!bytes) throw faultAt(chunk.start, "cannot be decoded");
      this.#open = { chunk, stored, bytes };
    }
    return this.#open.bytes.subarray(within);
  }

  async #chunkAt(offset: number): Promise<Chunk> {
    const chunks = this.#chunks;
    let chunk = chunks.findLast(({ dataStart }) => dataStart <= offset);
    while (!chunk || chunk.dataEnd <= offset) {
      if (chunk && this.#guesses.length === 0) this.#guessAfter(chunk, offset);
      chunks.push(chunk = await this.#chunkAfter(chunk));
    }
    return chunk;
  }

  /** Starts to fetch what should hold the leads of the chunks up to the one with `offset`. */
  #guessAfter({ start, end, dataStart, dataEnd }: Chunk, offset: number): void {
    const hops = Math.floor((offset - dataStart) / (dataEnd - dataStart));
    if (this.file.isForwardOnly || hops < GUESS.minHops || this.#misses >= GUESS.maxMisses) return;
    if (end - start < 8 * GUESS.length) return;
    this.#guesses = Array.from({ length: Math.min(hops, GUESS.atOnce) }, (_, hop) => {
      const from = end + hop * (end - start) - GUESS.length / 2;
      return { start: from, bytes: this.file.bytesAt(from, GUESS.length).catch(() => undefined) };
    });
  }

  async #leadAt(start: number): Promise<Uint8Array> {
    const guess = this.#guesses.shift();
    const lead = guess && start >= guess.start
      ? (await guess.bytes)?.subarray(start - guess.start).subarray(0, LEAD_LENGTH)
      : undefined;
    if (lead?.length === LEAD_LENGTH) return lead;
    if (guess) this.#misses++;
    this.#guesses = [];
    return this.file.bytesAt(start, LEAD_LENGTH);
  }

  async #chunkAfter(last: Chunk | undefined): Promise<Chunk> {
    const { block } = this;
    const [start, dataStart] = [last?.end ?? block.dataStart, last?.dataEnd ?? 0];
    const lead = viewOf(await this.#leadAt(start));
    const [stored, length] = lead.byteLength < LEAD_LENGTH
      ? [0, 0]
      : [lead.getUint32(0), lead.getUint32(4, true)];
    const chunk = { start, end: start + 4 + stored, dataStart, dataEnd: dataStart + length };
    const fits = chunk.end <= block.dataStart + block.usedSize && chunk.dataEnd <= block.dataSize;
    if (!fits || stored <= 4 || length === 0) throw faultAt(start, "does not fit in its block");
    if (Math.max(length, stored / 2) > MAX_CHUNK) {
      throw faultAt(start, `is over the limit of ${byteSize(MAX_CHUNK)}`, beyondReader);
    }
    return chunk;
  }
}

function faultAt(offset: number, predicate: string, failure = corrupt): Error {
  return failure(`The lz4 chunk at byte ${grouped(offset)} ${predicate}.`);
}
