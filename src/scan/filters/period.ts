import { invalidValue } from "../../base/failure.ts";
import { instantOfCount, modelTimeRangeOf, type TimeRange } from "../../base/instant.ts";

/** A stretch of time, either end of which may be open. */
export type Period = Partial<TimeRange>;

const DAY_COUNT = /^(M?JD)[\s=:]*/i;
const MAX_MJD = 1_000_000;

/** Parses a date, or two with a slash between. `origin` is what the caller calls it, for the error. */
export function parsePeriod(given: string, origin: string): Period {
  const text = given.trim();
  const format = DAY_COUNT.exec(text)?.[1]?.toLowerCase();
  const rangeOf = (end: string) => {
    const own = DAY_COUNT.exec(end)?.[1]?.toLowerCase() ?? format;
    return (own && daysOf(end.replace(DAY_COUNT, ""), own)) ||
      (own ? undefined : modelTimeRangeOf(end));
  };
  const whole = rangeOf(text);
  if (whole) return whole;
  const ends = text.split(text.includes("/") ? "/" : "..").map((end) => end.trim());
  const isOpen = (end: string) => /^(\.\.)?$/.test(end.replace(DAY_COUNT, ""));
  const [from, to] = ends.map(rangeOf);
  if (ends.length !== 2 || !ends.every((end) => isOpen(end) || rangeOf(end))) {
    const rule = "a date such as 2024, 2024-03 or 2024-03-05T10:00, or two with a slash between. " +
      "Either of two may be .. for no limit. For MJD, write 'MJD 60000/60010'";
    throw invalidValue(origin, given, rule);
  }
  if (from && to && to.end <= from.first) {
    throw invalidValue(origin, given, "two dates of which the earlier comes first");
  }
  return { first: from?.first, end: to?.end };
}

/** A whole number is all of that day, as a date is. One with a point is an instant. */
function daysOf(text: string, format: string): TimeRange | undefined {
  const count = /^\d+(\.\d+)?$/.test(text) ? Number(text) : NaN;
  // A JD that is called an MJD, or the reverse, would be thousands of years off.
  if ((count > MAX_MJD) !== (format === "jd")) return;
  const [first, next] = [count, count + 1].map((days) => instantOfCount(days, format));
  if (first === undefined || next === undefined) return;
  return { first, end: text.includes(".") ? first + 1n : next };
}
