import { corrupt } from "../base/failure.ts";
import { grouped, KIB } from "../base/units.ts";
import { type ByteSource, chunksOf } from "../store/byte_source.ts";
import { Cursor } from "../store/cursor.ts";

const HEADER = 3;
const CLEAR = 256;
const MIN_CODE_BITS = 9;
const MAX_CODE_BITS = 16;
/** No code stands for more bytes than there are codes. */
const MAX_STRING_LENGTH = 2 ** MAX_CODE_BITS;
const PIECE = 64 * KIB;

/** Unix `compress`. It has neither a checksum nor an end mark, so a cut shows only in its content. */
export async function* uncompress(compressed: ByteSource): AsyncGenerator<Uint8Array> {
  const header = await new Cursor(compressed, "The .Z stream has no header").take(HEADER);
  const flags = header[2] ?? 0;
  const maxCodeBits = flags & 0x1f;
  if (maxCodeBits < MIN_CODE_BITS || maxCodeBits > MAX_CODE_BITS) {
    throw corrupt(`The .Z stream is damaged: byte 2 gives its codes ${maxCodeBits} bits.`);
  }
  const table = new Table(maxCodeBits, flags >= 0x80);
  let [held, heldBits, skipped, inGroup, position] = [0, 0, 0, 0, HEADER];
  for await (const chunk of chunksOf(compressed, HEADER)) {
    for (const byte of chunk) {
      position++;
      if (skipped > 0 && skipped--) continue;
      held |= byte << heldBits;
      const { width } = table;
      if ((heldBits += 8) < width) continue;
      const code = held & (1 << width) - 1;
      [held, heldBits, inGroup] = [held >> width, heldBits - width, (inGroup + 1) % 8];
      if (!table.expand(code)) {
        yield table.drain();
        throw corrupt(`The .Z stream is damaged at byte ${grouped(position)}.`);
      }
      // Codes are written in groups of eight, and a new width or a new table starts a new group.
      if (table.width !== width || table.isFresh) {
        skipped = ((8 - inGroup) % 8 * width - heldBits) / 8;
        [held, heldBits, inGroup] = [0, 0, 0];
      }
      if (table.length >= PIECE) yield table.drain();
    }
    yield table.drain();
  }
}

/** The strings that codes stand for. Each is an earlier one and a byte more. */
class Table {
  width = MIN_CODE_BITS;
  /** How many bytes wait to be drained. */
  length = 0;
  #output = new Uint8Array(PIECE + MAX_STRING_LENGTH);
  #earlier = new Uint16Array(MAX_STRING_LENGTH);
  #last = Uint8Array.from({ length: MAX_STRING_LENGTH }, (_, code) => code);
  #first = this.#last.slice();
  #lengths = new Uint32Array(MAX_STRING_LENGTH).fill(1);
  #next: number;
  #previous = -1;

  constructor(private readonly maxCodeBits: number, private readonly clears: boolean) {
    this.#next = clears ? CLEAR + 1 : CLEAR;
  }

  get isFresh(): boolean {
    return this.#previous < 0;
  }

  /** Adds a code's string to the output. False for a code that cannot be. */
  expand(code: number): boolean {
    if (this.clears && code === CLEAR) {
      [this.width, this.#next, this.#previous] = [MIN_CODE_BITS, CLEAR + 1, -1];
      return true;
    }
    const previous = this.#previous;
    if (previous >= 0 && this.#next < 1 << this.maxCodeBits) {
      const added = this.#next++;
      this.#earlier[added] = previous;
      this.#first[added] = this.#first[previous] ?? 0;
      this.#last[added] = this.#first[code] ?? 0;
      this.#lengths[added] = (this.#lengths[previous] ?? 0) + 1;
    }
    if (code >= this.#next) return false;
    const start = this.length;
    this.length += this.#lengths[code] ?? 0;
    for (
      let at = this.length - 1, link = code;
      at >= start;
      at--, link = this.#earlier[link] ?? 0
    ) {
      this.#output[at] = this.#last[link] ?? 0;
    }
    this.#previous = code;
    if (this.#next >= 1 << this.width && this.width < this.maxCodeBits) this.width++;
    return true;
  }

  drain(): Uint8Array {
    const bytes = this.#output.slice(0, this.length);
    this.length = 0;
    return bytes;
  }
}
