/**
 * A part of the sky as HEALPix pixels of mixed orders, as in the IVOA's Multi-Order Coverage maps.
 * @module
 */
import type { Circle } from "./footprint.ts";
import { DEEPEST, discOfPixel, pixelTest } from "./healpix.ts";
import type { Disc } from "./sphere.ts";

/** How many pixels of the deepest order the sky has. */
export const ALL_PIXELS: bigint = 12n << BigInt(2 * DEEPEST);

const FACES = Array.from({ length: 12 }, (_, face) => BigInt(face));

/** The pixels that a MOC covers. */
export class Moc {
  readonly #starts: BigUint64Array;
  /** For each range, how many pixels those before it hold, and then the sum of all. */
  readonly #sums: BigUint64Array;

  /** Takes ranges at the deepest order, without their ends. They may overlap, and it sorts them in place. */
  constructor(starts: BigUint64Array, ends: BigUint64Array) {
    starts.sort();
    ends.sort();
    const sums = new BigUint64Array(starts.length + 1);
    let [count, first] = [0, starts[0] ?? 0n];
    ends.forEach((end, at) => {
      const next = starts[at + 1];
      if (next !== undefined && next <= end) return;
      starts[count] = first;
      sums[count + 1] = (sums[count] ?? 0n) + end - first;
      count++;
      first = next ?? 0n;
    });
    this.#starts = starts.slice(0, count);
    this.#sums = sums.slice(0, count + 1);
  }

  /** The share of the whole sky that it covers. */
  get skyFraction(): number {
    return Number(this.#sums.at(-1)) / Number(ALL_PIXELS);
  }

  /** The starts and the ends of its ranges, as the constructor takes them. */
  ranges(): [starts: bigint[], ends: bigint[]] {
    const [starts, sums] = [[...this.#starts], this.#sums];
    return [starts, starts.map((start, at) => start + (sums[at + 1] ?? 0n) - (sums[at] ?? 0n))];
  }

  /** The share of a pixel that it covers. */
  shareOf(order: number, pixel: bigint): number {
    return Number(this.#coveredIn(order, pixel)) / 4 ** (DEEPEST - order);
  }

  /** Whether it has a point in common with a circle. */
  overlaps(circle: Circle): boolean {
    const touches = pixelTest(circle);
    const overlapsIn = (order: number, pixel: bigint): boolean => {
      const covered = this.#coveredIn(order, pixel);
      if (covered === 0n || !touches(order, pixel)) return false;
      return covered === 1n << BigInt(2 * (DEEPEST - order)) ||
        childrenOf(pixel).some((child) => overlapsIn(order + 1, child));
    };
    return FACES.some((face) => overlapsIn(0, face));
  }

  /** Up to some hundred discs that together hold all of it. */
  discs(): Disc[] {
    let [order, pixels] = [0, FACES.filter((face) => this.#coveredIn(0, face) > 0n)];
    while (order < DEEPEST && pixels.length <= 200) {
      order++;
      pixels = pixels.flatMap(childrenOf).filter((pixel) => this.#coveredIn(order, pixel) > 0n);
    }
    return pixels.map((pixel) => discOfPixel(order, pixel));
  }

  #coveredIn(order: number, pixel: bigint): bigint {
    const shift = BigInt(2 * (DEEPEST - order));
    return this.#coveredBelow((pixel + 1n) << shift) - this.#coveredBelow(pixel << shift);
  }

  #coveredBelow(pixel: bigint): bigint {
    let [low, high] = [0, this.#starts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#starts[middle] ?? 0n) < pixel) low = middle + 1;
      else high = middle;
    }
    if (low === 0) return 0n;
    const reached = (this.#sums[low - 1] ?? 0n) + pixel - (this.#starts[low - 1] ?? 0n);
    const whole = this.#sums[low] ?? 0n;
    return reached < whole ? reached : whole;
  }
}

function childrenOf(pixel: bigint): bigint[] {
  return [0n, 1n, 2n, 3n].map((part) => 4n * pixel + part);
}
