/**
 * Times as STAC writes them, in its JSON and in GeoParquet.
 * @module
 */
import type { Value } from "../../base/value.ts";
import type { TimeSpan } from "./earth_extent.ts";
import { timeOfText } from "./observation/times.ts";

/** A value as a time in UTC. Undefined for anything but a date in a known form. */
export function timeIn(value: Value | undefined): string | undefined {
  const time = typeof value === "string" ? timeOfText(value, "UTC") : undefined;
  return typeof time === "string" ? time : undefined;
}

/** From the earliest of some times to the latest. Undefined where there are none. */
export function spanOfTimes(times: string[]): TimeSpan | undefined {
  const sorted = times.toSorted((a, b) => Date.parse(a) - Date.parse(b));
  const [start, end] = [sorted[0], sorted.at(-1)];
  return start && end ? { start, end } : undefined;
}
