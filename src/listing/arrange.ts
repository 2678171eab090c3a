import { counted } from "../base/units.ts";
import type { Entry } from "../store/store.ts";
import { ENTRY_ORDER, type SortKey } from "./order.ts";

/** Which entries to keep, and in what order. Times are milliseconds since 1970, and inclusive. */
export interface Arrangement {
  since?: number;
  until?: number;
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
  { since = -Infinity, until = Infinity, sort, reverse, onHeld }: Arrangement,
  warn: (sentence: string) => void,
): AsyncGenerator<Entry[]> {
  const isDated = since > -Infinity || until < Infinity;
  const isWithin = ({ modified }: Entry) =>
    modified !== null && modified >= since && modified <= until;
  const held: Entry[] = [];
  let [undated, hasRoughTimes] = [0, false];
  for await (const all of batches) {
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
