import { viewOf } from "../../../base/bytes.ts";

const CARRY = 2 ** 32;
/** The sum of so many bytes' words is still exact in a double. */
const STEP = 2 ** 22;

/** The ones' complement sum of big-endian words, as in Appendix J of the FITS standard. */
export class WordSum {
  length = 0;
  #sum = 0;

  get value(): number {
    return this.#sum;
  }

  /** Adds more bytes, which need not be whole words. */
  add(bytes: Uint8Array): void {
    const view = viewOf(bytes);
    const byteAt = (at: number) => view.getUint8(at) * 256 ** (3 - (this.length + at) % 4);
    for (let at = 0; at < bytes.length;) {
      const words = (this.length + at) % 4 === 0 ? Math.min(STEP, bytes.length - at) & ~3 : 0;
      this.#sum = folded(this.#sum + (words > 0 ? sumOfWords(view, at, at + words) : byteAt(at)));
      at += words || 1;
    }
    this.length += bytes.length;
  }
}

/** A sum with its carries added back in. */
export function folded(sum: number): number {
  while (sum >= CARRY) sum = sum % CARRY + Math.floor(sum / CARRY);
  return sum;
}

function sumOfWords(view: DataView, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at += 4) sum += view.getUint32(at);
  return sum;
}
