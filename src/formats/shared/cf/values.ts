/**
 * Reads as little of a coordinate as will show its range.
 * @module
 */
import { grouped } from "../../../base/units.ts";
import { type ArrayReader, itemsIn, TooCostly, Unreadable } from "../arrays/reader.ts";
import { unpack } from "./unpacking.ts";
import type { Variable } from "./variables.ts";

/** The most numbers in a coordinate that must be read whole, as one of two dimensions must. */
export const MAX_COORDINATE_ITEMS = 2_000_000;
/** A plain peek reads no more than this of one. */
export const MAX_PEEK_ITEMS = 65_536;
/** The first two and the last two give the range, the direction and the size of the cells. */
const ENDS = 2;

/** Some of a coordinate's numbers, in their own units. NaN is a missing value. */
export interface Sample {
  values: Float64Array;
  /** False where the values are only the first two and the last two. */
  isWhole: boolean;
}

/** A variable that has no values, only missing ones. It says nothing against the others. */
export class Empty extends Unreadable {}

/** Reads coordinates. `isBrief` is for a plain peek, which asks for each at most once. */
export class Coordinates {
  constructor(private readonly reader: ArrayReader, readonly isBrief: boolean) {}

  /** Whether so many numbers are within the limit. */
  affords(items: number): boolean {
    return items <= (this.isBrief ? MAX_PEEK_ITEMS : MAX_COORDINATE_ITEMS);
  }

  /** Fails unless so many numbers are. `what` is the thing that has them, such as "its lat". */
  requireAffordable(items: number, what: string): void {
    if (items > MAX_COORDINATE_ITEMS) {
      const limit = grouped(MAX_COORDINATE_ITEMS);
      throw new Unreadable(`${what} would have to be read whole, and is over ${limit} numbers`);
    }
    if (!this.affords(items)) throw new TooCostly();
  }

  /** All of a variable. */
  async whole(variable: Variable): Promise<Float64Array> {
    this.requireAffordable(itemsIn(variable.shape), `its ${variable.name}`);
    return await this.rows(variable, 0, variable.shape[0] ?? 1);
  }

  /** As {@link axis} for a dimension's own variable. Any other promises no order, and is read whole. */
  async sample(variable: Variable, isSound?: (ends: Float64Array) => boolean): Promise<Sample> {
    if (variable.isDimension) return await this.axis(variable, isSound);
    return { values: await this.whole(variable), isWhole: true };
  }

  /** The ends of an axis that should be in order. It is read whole if they show that it is not, or fail `isSound`. */
  async axis(variable: Variable, isSound = (_ends: Float64Array) => true): Promise<Sample> {
    const [length = 1] = variable.shape;
    const isCheap = this.reader.isCompact(variable.path) && this.affords(length);
    if (length > 2 * ENDS && !isCheap) {
      const [head, tail] = await Promise.all([
        this.rows(variable, 0, ENDS),
        this.rows(variable, length - ENDS, length),
      ]);
      const values = Float64Array.of(...head, ...tail);
      if (isInOrder(values) && isSound(values)) return { values, isWhole: false };
      if (this.isBrief) throw new TooCostly();
    }
    return { values: await this.whole(variable), isWhole: true };
  }

  /** The first and the last value of an axis. Undefined where either is missing. */
  async ends(variable: Variable): Promise<[first: number, last: number] | undefined> {
    const [length = 1] = variable.shape;
    const [[first = NaN], [last = NaN]] = await Promise.all([
      this.rows(variable, 0, 1),
      this.rows(variable, length - 1, length),
    ]);
    return Number.isNaN(first + last) ? undefined : [first, last];
  }

  /** The edges of an axis's first cell and of its last. Empty where it has no bounds that can be read. */
  async outerCells({ bounds, shape: [length] }: Variable): Promise<Float64Array[]> {
    if (!bounds || bounds.shape.length > 2) return [];
    try {
      if (length === undefined) return [await this.whole(bounds)];
      if (!this.reader.isCompact(bounds.path) || !this.affords(itemsIn(bounds.shape))) {
        return await Promise.all([0, length - 1].map((row) => this.rows(bounds, row, row + 1)));
      }
      const all = await this.whole(bounds);
      return [all.subarray(0, all.length / length), all.subarray(-all.length / length)];
    } catch (error) {
      if (error instanceof Unreadable) return [];
      throw error;
    }
  }

  /** Some rows of a variable, unpacked. */
  async rows(variable: Variable, start: number, end: number): Promise<Float64Array> {
    return unpack(await this.reader.rows(variable.path, start, end), variable);
  }
}

/** Whether some values only rise, or only fall, and none is missing. */
export function isInOrder(values: Float64Array): boolean {
  const direction = Math.sign((values.at(-1) ?? 0) - (values[0] ?? 0));
  return values.every((value, at) =>
    at === 0 ? !Number.isNaN(value) : direction * (value - (values[at - 1] ?? NaN)) > 0
  );
}

/** The smallest and the largest of some values. Undefined where all are missing. */
export function rangeOf(values: Float64Array): [low: number, high: number] | undefined {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low <= high ? [low, high] : undefined;
}

/** What some reads give, and why the others failed. Any failure but {@link Unreadable} is thrown. */
export async function readEach<T>(
  reads: Promise<T>[],
): Promise<{ values: T[]; faults: Unreadable[] }> {
  const outcomes = await Promise.allSettled(reads);
  const faults = outcomes.flatMap((one) => one.status === "rejected" ? [one.reason] : []);
  for (const fault of faults) if (!(fault instanceof Unreadable)) throw fault;
  return {
    values: outcomes.flatMap((one) => one.status === "fulfilled" ? [one.value] : []),
    faults,
  };
}

/** The caveat for a place or a time that some of its variables could not add to. */
export function caveatOf(faults: Unreadable[], what: "place" | "time"): string | undefined {
  const fault = faults.find((one) => !(one instanceof Empty));
  return fault && `a part of the ${what} is left out, as ${fault.message}`;
}
