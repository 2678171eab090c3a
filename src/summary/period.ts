import { isWholeDays, modelTimeRangeOf, msOfInstant } from "../base/instant.ts";
import type { Value } from "../base/value.ts";
import type { TimeBounds } from "../formats/part.ts";

/** The time of some files. */
export interface Period {
  /** What their data stand for, in milliseconds. The end is no part of it, unless it is the start too. */
  from: number;
  to: number;
  /** In a series, when the next is due. It stands for the time until then, so that only a gap is empty. */
  due: number;
  /** As the common fields have them. */
  start: string;
  end: string;
  files: number;
}

/** The period of one file. Undefined where it states no time. */
export function periodOf(start: Value, end: Value, bounds?: TimeBounds): Period | undefined {
  const [first, last] = [start ?? end, end ?? start];
  if (typeof first !== "string" || typeof last !== "string") return;
  const from = msOf(bounds?.[0] ?? first, false);
  const to = msOf(bounds?.[1] ?? last, !bounds?.[1]);
  if (Number.isNaN(from + to)) return;
  return { from, to: Math.max(from, to), due: from, start: first, end: last, files: 1 };
}

/** With `isLast`, a date takes in all of its day. */
function msOf(text: string, isLast: boolean): number {
  // An index has times by the hundred thousand. A Date reads any but a model's 29 or 30 February.
  if (text.endsWith("Z") && !/-02-(29|30)T/.test(text)) return Date.parse(text);
  const range = modelTimeRangeOf(text);
  return range ? msOfInstant(isLast && isWholeDays(range) ? range.end : range.first) : NaN;
}
