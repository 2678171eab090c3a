import { counted } from "../base/units.ts";
import type { Entry } from "../store/store.ts";
import { ENTRY_ORDER, type SortKey } from "./order.ts";

/** Which entries to keep, and in what order. Times are milliseconds since 1970. All bounds are inclusive. */
export interface Arrangement {
  since?: number;
  until?: number;
  minSize?: number;
  maxSize?: number;
  sort?: SortKey;
  reverse?: boolean;
  /** Called with the number of entries held so far, while they are collected for sorting. */
  onHeld?: (count: number) => void;
}

/** What to say where a result depends on the times of an index page. */
export const ROUGH_TIMES =
  "An index page gives times to the minute and names no zone, so they were taken as UTC.";

const BATCH = 1000;

/** Filters and orders a listing. Any order but the store's own has to hold all of it first. */
export async function* arrange(
  batches: AsyncIterable<Entry[]>,
  arrangement: Arrangement,
  warn: (sentence: string) => void,
): AsyncGenerator<Entry[]> {
  const { since = -Infinity, until = Infinity, sort, reverse, onHeld } = arrangement;
  const isDated = since > -Infinity || until < Infinity;
  const isWithin = ({ modified }: Entry) =>
    modified !== null && modified >= since && modified <= until;
  const held: Entry[] = [];
  let [undated, hasRoughTimes] = [0, false];
  for await (const all of withinSizes(batches, arrangement, warn)) {
    for (const { modified, isFolder, isTimeRough = false } of isDated ? all : []) {
      if (modified === null && !isFolder) undated++;
      hasRoughTimes ||= isTimeRough;
    }
    const entries = isDated ? all.filter(isWithin) : all;
    if (!sort && !reverse) yield entries;
    else {
      for (const entry of entries) held.push(entry);
      onHeld?.(held.length);
    }
  }
  if (undated > 0) {
    warn(`Left out ${counted(undated, "object")} for which the listing gives no time.`);
  }
  if (hasRoughTimes) warn(ROUGH_TIMES);
  if (sort) held.sort(ENTRY_ORDER[sort]);
  if (reverse) held.reverse();
  for (let start = 0; start < held.length; start += BATCH) yield held.slice(start, start + BATCH);
}

/** Folders have no size, so a bound leaves them out. */
async function* withinSizes(
  batches: AsyncIterable<Entry[]>,
  { minSize, maxSize }: Arrangement,
  warn: (sentence: string) => void,
): AsyncGenerator<Entry[]> {
  if (minSize === undefined && maxSize === undefined) return yield* batches;
  let [unsized, rounded] = [0, 0];
  for await (const entries of batches) {
    yield entries.filter(({ size, roughSize, isFolder }) => {
      if (isFolder) return false;
      const bytes = size ?? roughSize;
      if (bytes === undefined) unsized++;
      else if (size === null) rounded++;
      return bytes !== undefined && bytes >= (minSize ?? 0) && bytes <= (maxSize ?? Infinity);
    });
  }
  if (unsized > 0) {
    warn(`Left out ${counted(unsized, "object")} for which the listing gives no size.`);
  }
  if (rounded > 0) warn(`For ${counted(rounded, "object")}, a rounded size had to be compared.`);
}
