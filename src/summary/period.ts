import { isWholeDays, modelTimeRangeOf, msOfInstant } from "../base/instant.ts";
import type { Value } from "../base/value.ts";
import type { TimeBounds } from "../formats/part.ts";

/** The time of some files. */
export interface Period {
  /** What their data stand for, in milliseconds. The end is no part of it, unless it is the start too. */
  from: number;
  to: number;
  /** As the common fields have them. */
  start: string;
  end: string;
  files: number;
}

/** The period of one file. Undefined where it states no time. */
export function periodOf(start: Value, end: Value, bounds?: TimeBounds): Period | undefined {
  const [first, last] = [start ?? end, end ?? start];
  if (typeof first !== "string" || typeof last !== "string") return;
  const from = modelTimeRangeOf(bounds?.[0] ?? first);
  const to = last === first && !bounds ? from : modelTimeRangeOf(bounds?.[1] ?? last);
  if (!from || !to) return;
  // An end that is a date takes in all of its day.
  const stop = !bounds?.[1] && isWholeDays(to) ? to.end : to.first;
  return {
    from: msOfInstant(from.first),
    to: msOfInstant(stop > from.first ? stop : from.first),
    start: first,
    end: last,
    files: 1,
  };
}
