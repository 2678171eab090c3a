/**
 * Dates and times as names write them: a run of digits, from the year down.
 * @module
 */
import { modelTimeRangeOf } from "../../base/instant.ts";
import { DAY_MS, isoTime } from "../../base/units.ts";
import type { TimeBounds } from "../../formats/part.ts";

/** The time that a name gives. A start or an end with no time of day is a date. */
export interface NameTime {
  start: string;
  end: string;
  /** Set where the end is written to the hour or the minute, all of which then counts. */
  bounds?: TimeBounds;
}

/** The time from one stamp to another, such as `202403` or `20240305T1030`. Undefined for what is no date. */
export function spanOf(from: string, to = from): NameTime | undefined {
  const [start, end] = [stampOf(from, false), stampOf(to, true)];
  if (!start || !end || end.text < start.text.slice(0, end.text.length)) return;
  return {
    start: start.text,
    end: end.text,
    bounds: end.unitMs ? [start.text, isoTime(Date.parse(end.text) + end.unitMs)] : undefined,
  };
}

/** A stamp that starts with a year and a day of that year, as one with a month. Empty for a day that it lacks. */
export function fromOrdinal(stamp: string, laterByDays = 0): string {
  const [year, day] = [Number(stamp.slice(0, 4)), Number(stamp.slice(4, 7))];
  const ms = Date.UTC(year, 0, day);
  if (new Date(ms).getUTCFullYear() !== year) return "";
  return isoTime(ms + laterByDays * DAY_MS).slice(0, 10).replaceAll("-", "") + stamp.slice(7);
}

/** A year or a month gives its first day, or its last. A model's February may have a 30th. */
function stampOf(stamp: string, isEnd: boolean): { text: string; unitMs?: number } | undefined {
  const parts = /^(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?$/.exec(stamp.replace(/\D/g, ""));
  if (!parts) return;
  const [, year, month = isEnd ? "12" : "01", given, hour, minute, second] = parts;
  const lastDay = new Date(Date.UTC(2000 + Number(year) % 400, Number(month), 0)).getUTCDate();
  const date = `${year}-${month}-${given ?? (isEnd ? lastDay : "01")}`;
  const text = hour ? `${date}T${hour}:${minute ?? "00"}:${second ?? "00"}Z` : date;
  if (!modelTimeRangeOf(text)) return;
  const isExact = !hour || second || Number(given) > lastDay;
  return { text, unitMs: isExact ? undefined : minute ? 60_000 : 3_600_000 };
}
