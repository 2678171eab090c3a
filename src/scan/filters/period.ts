import { invalidValue } from "../../base/failure.ts";
import { modelTimeRangeOf, type TimeRange } from "../../base/instant.ts";

/** A stretch of time, either end of which may be open. */
export type Period = Partial<TimeRange>;

/** Parses a date, or two with a slash between. `origin` is what the caller calls it, for the error. */
export function parsePeriod(given: string, origin: string): Period {
  const text = given.trim();
  const whole = modelTimeRangeOf(text);
  if (whole) return whole;
  const ends = text.split(text.includes("/") ? "/" : "..").map((end) => end.trim());
  const isOpen = (end: string) => end === ".." || end === "";
  const [from, to] = ends.map(modelTimeRangeOf);
  if (ends.length !== 2 || !ends.every((end) => isOpen(end) || modelTimeRangeOf(end))) {
    const rule = "a date such as 2024, 2024-03 or 2024-03-05T10:00, or two with a slash between. " +
      "Either of two may be .. for no limit";
    throw invalidValue(origin, given, rule);
  }
  if (from && to && to.end <= from.first) {
    throw invalidValue(origin, given, "two dates of which the earlier comes first");
  }
  return { first: from?.first, end: to?.end };
}
