/**
 * Numbers that stand for "missing" though the file does not declare them. Each could be a real value,
 * so it is taken for a placeholder only where it lies far from the rest.
 * @module
 */
import { DAY_MS } from "../../../base/units.ts";
import { boxOf, isInside, widthOf } from "../../../earth/box.ts";
import { footprintOfPoints } from "../../../earth/grids.ts";
import { isInOrder, rangeOf } from "./values.ts";

const NINES = /^-9{3,}(\.9+)?$/;
/** No count of time reaches this, even in nanoseconds. */
const HUGE = 1e19;
const DECADE_MS = 3650 * DAY_MS;
/** A station further than this from all others, in degrees, is not among them. */
const FAR = 10;

/** A time coordinate's values with NaN for its placeholders. `unitMs` is the length of its unit. */
export function withoutPlaceholderTimes(values: Float64Array, unitMs: number): Float64Array {
  const isNines = (value: number) =>
    value <= -999 && value > -1e10 && NINES.test(String(Number(value.toPrecision(7))));
  const isSuspect = (value: number) =>
    value === 0 || value === -1 || Math.abs(value) >= HUGE || isNines(value);
  if (!values.some(isSuspect)) return values;
  const rest = rangeOf(values.filter((value) => !isSuspect(value)));
  // An axis may well start at 0, and go on long after it.
  const factor = isInOrder(values) ? 1000 : 10;
  const isPlaceholder = (value: number) => {
    if (!rest) return isNines(value) && (values.length > 1 || unitMs <= 1000);
    const [low, high] = rest;
    const gap = Math.max(low - value, value - high);
    if (Math.abs(value) > 1) return gap > 10 * (high - low);
    return gap * unitMs > DECADE_MS && gap > factor * (high - low) && (high > low || gap > 1e8);
  };
  return values.map((value) => isSuspect(value) && isPlaceholder(value) ? NaN : value);
}

/**
 * Longitudes with NaN where they and their latitudes are placeholders, which have one number in both.
 * Ocean models write such a number, as a rule 0 or -1, over the land that they leave out.
 */
export function withoutPlaceholderPlaces(lons: Float64Array, lats: Float64Array): Float64Array {
  const counts = new Map<number, number>();
  lons.forEach((lon, at) => lon === lats[at] && counts.set(lon, (counts.get(lon) ?? 0) + 1));
  const suspects = [...counts].filter(([value, count]) => count > 2 || value === 0 || value === -1)
    .map(([value]) => value);
  if (suspects.length === 0) return lons;
  const without = (values: number[]) =>
    lons.map((lon, at) => lon === lats[at] && values.includes(lon) ? NaN : lon);
  const box = footprintOfPoints(without(suspects), lats)?.box;
  // A file of one station may really lie there.
  if (!box) return lons.length > 1 ? without(suspects.filter((value) => value <= 0)) : lons;
  const [west, south, , north] = box;
  const isFar = (value: number) => {
    const margin = (counts.get(value) ?? 0) > 2 && value <= 0 ? 0 : FAR;
    const near = boxOf(west - margin, south - margin, west + widthOf(box) + margin, north + margin);
    return !isInside([value, value, value, value], near);
  };
  return without(suspects.filter((value) => isFar(value) && (value <= 0 || value >= 90)));
}
