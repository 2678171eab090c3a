import { viewOf } from "../../../base/bytes.ts";

const CARRY = 2 ** 32;
/** Over so many bytes, the sums of the words' halves are still small integers. */
const STEP = 2 ** 16;
/** Four words are added at a time. */
const GROUP = 16;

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
      const words = (this.length + at) % 4 === 0 ? Math.min(STEP, bytes.length - at) & -GROUP : 0;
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

/**
 * Sums that pass 31 bits are ten times slower. So this keeps the sum of the upper halves, and that of the whole
 * words less its carries, from which the sum of the lower halves follows.
 */
function sumOfWords(view: DataView, start: number, end: number): number {
  let high = 0;
  let wrapped = 0;
  for (let at = start; at < end; at += GROUP) {
    const a = view.getInt32(at);
    const b = view.getInt32(at + 4);
    const c = view.getInt32(at + 8);
    const d = view.getInt32(at + 12);
    high = high + (a >>> 16) + (b >>> 16) + (c >>> 16) + (d >>> 16) | 0;
    wrapped = wrapped + a + b + c + d | 0;
  }
  return high * 2 ** 16 + (wrapped - (high << 16) >>> 0);
}
