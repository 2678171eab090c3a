/**
 * Counts numbers in even bins with round edges, in memory that does not grow with their number.
 * @module
 */

/** Numbers are counted one by one up to this many, and then in as many fine bins. */
const MAX_KEPT = 256;
const MAX_BINS = 10;

/** The numbers from `from` up to, but not including, `to`. */
export interface Bin {
  from: number;
  to: number;
  count: number;
}

/** The distribution of some numbers. */
export class Histogram {
  /** By number while `#width` is 0, and then by bin. */
  #counts = new Map<number, number>();
  /** A power of ten, so that each fine bin lies within one of any coarser. */
  #width = 0;
  #min = Infinity;
  #max = -Infinity;

  /** Counts a finite number so many times. */
  add(number: number, times = 1): void {
    this.#min = Math.min(this.#min, number);
    this.#max = Math.max(this.#max, number);
    const range = this.#max - this.#min;
    if (this.#width > 0 ? range / this.#width > MAX_KEPT : this.#counts.size >= MAX_KEPT) {
      const width = 10 ** Math.ceil(Math.log10(range / MAX_KEPT));
      this.#counts = this.#inBinsOf(width);
      this.#width = width;
    }
    const key = this.#width > 0 ? binOf(number, this.#width) : number;
    this.#counts.set(key, (this.#counts.get(key) ?? 0) + times);
  }

  /** Up to about ten bins, from the first that has a number to the last. None for numbers that are all but equal. */
  bins(): Bin[] {
    const least = (this.#max - this.#min) / MAX_BINS;
    if (!(least > 1e-12 * Math.abs(this.#max)) || least === Infinity) return [];
    const power = 10 ** Math.floor(Math.log10(least));
    const width = power * ([1, 2, 5].find((step) => step * power >= least) ?? 10);
    const counts = this.#inBinsOf(width);
    const [first, last] = [Math.min(...counts.keys()), Math.max(...counts.keys())];
    const edge = (bin: number) => Number((bin * width).toPrecision(15));
    return Array.from({ length: last - first + 1 }, (_, at) => ({
      from: edge(first + at),
      to: edge(first + at + 1),
      count: counts.get(first + at) ?? 0,
    }));
  }

  #inBinsOf(width: number): Map<number, number> {
    const counts = new Map<number, number>();
    for (const [key, count] of this.#counts) {
      const bin = binOf(this.#width > 0 ? (key + 0.5) * this.#width : key, width);
      counts.set(bin, (counts.get(bin) ?? 0) + count);
    }
    return counts;
  }
}

/** 0.3 belongs to the bin from 0.3, though 0.3 / 0.1 is just below 3. */
function binOf(number: number, width: number): number {
  return Math.floor(Number((number / width).toPrecision(15)));
}
