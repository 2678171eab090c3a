import { DEGREE, type Disc, vectorOf } from "./sphere.ts";

/** A branch with no more points than this is searched through. */
const LEAF_SIZE = 16;
/** Rounding must not lose a point on a disc's very edge. */
const SLACK = 1e-12;

/** Finds the positions that lie in a disc. It is a k-d tree of directions, so it has no seam and no poles. */
export class PointTree {
  /** The positions' numbers in the tree's order, in which each branch has its median in the middle. */
  readonly #order: Uint32Array;
  readonly #vectors: Float64Array;

  constructor(ras: ArrayLike<number>, decs: ArrayLike<number>) {
    this.#order = new Uint32Array(ras.length).map((_, at) => at);
    this.#vectors = new Float64Array(3 * ras.length);
    for (let at = 0; at < ras.length; at++) {
      this.#vectors.set(vectorOf(ras[at] ?? 0, decs[at] ?? 0), 3 * at);
    }
    this.#arrange(0, ras.length, 0);
  }

  /** The numbers of up to `limit` positions in a disc, in no order. */
  within({ centre, radius }: Disc, limit = Infinity): number[] {
    const [vectors, order] = [this.#vectors, this.#order];
    const chord = 2 * Math.sin(Math.min(radius, 180) * DEGREE / 2) + SLACK;
    const [x, y, z] = centre;
    const found: number[] = [];
    const test = (at: number) => {
      const dx = (vectors[3 * at] ?? 0) - x;
      const dy = (vectors[3 * at + 1] ?? 0) - y;
      const dz = (vectors[3 * at + 2] ?? 0) - z;
      if (dx * dx + dy * dy + dz * dz <= chord * chord) found.push(order[at] ?? 0);
    };
    const search = (start: number, end: number, axis: number): void => {
      if (found.length >= limit) return;
      if (end - start <= LEAF_SIZE) {
        for (let at = start; at < end; at++) test(at);
        return;
      }
      const middle = (start + end) >> 1;
      const beyond = (centre[axis] ?? 0) - (vectors[3 * middle + axis] ?? 0);
      test(middle);
      if (beyond <= chord) search(start, middle, (axis + 1) % 3);
      if (beyond >= -chord) search(middle + 1, end, (axis + 1) % 3);
    };
    search(0, order.length, 0);
    return found;
  }

  #arrange(start: number, end: number, axis: number): void {
    if (end - start <= LEAF_SIZE) return;
    const middle = (start + end) >> 1;
    this.#select(start, end - 1, middle, axis);
    this.#arrange(start, middle, (axis + 1) % 3);
    this.#arrange(middle + 1, end, (axis + 1) % 3);
  }

  /** Hoare's selection. A pivot by chance keeps it quick on a list that is sorted or repeats itself. */
  #select(low: number, high: number, wanted: number, axis: number): void {
    const valueAt = (at: number) => this.#vectors[3 * at + axis] ?? 0;
    while (low < high) {
      const pivot = valueAt(low + Math.floor(Math.random() * (high - low + 1)));
      let [left, right] = [low, high];
      while (left <= right) {
        while (valueAt(left) < pivot) left++;
        while (valueAt(right) > pivot) right--;
        if (left <= right) this.#swap(left++, right--);
      }
      if (right < wanted) low = left;
      if (wanted < left) high = right;
    }
  }

  #swap(one: number, other: number): void {
    swap(this.#order, one, other);
    for (let axis = 0; axis < 3; axis++) swap(this.#vectors, 3 * one + axis, 3 * other + axis);
  }
}

function swap(numbers: Uint32Array | Float64Array, one: number, other: number): void {
  const held = numbers[one] ?? 0;
  numbers[one] = numbers[other] ?? 0;
  numbers[other] = held;
}
