/**
 * What a file's attributes say of its time.
 * @module
 */
import { DAY_MS, isoTime } from "../../../base/units.ts";
import type { TimePair } from "../../part.ts";
import type { Group } from "../arrays/model.ts";
import type { TimeSpan } from "../earth_extent.ts";
import { msOf } from "../evidence.ts";
import { timeIn } from "../stated_times.ts";
import { attributeText } from "./variables.ts";

const DURATION =
  /^P(?=.)(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)W)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?$/;
/** The zeros of clocks, and the ends of the calendar. */
const PLACEHOLDER = /^(1970-01-01|1900-01-01|1858-11-17|0001-01-01)(T00:00:00Z)?$|^9999/;
/** CMIP's words for a frequency, and ISO 8601's. */
const RESOLUTIONS = new Map([
  ...["yr", "year", "yearly", "annual", "p1y"].map((name) => [name, "P1Y"] as const),
  ...["mon", "month", "monthly", "p1m"].map((name) => [name, "P1M"] as const),
  ...["day", "daily", "p1d"].map((name) => [name, "P1D"] as const),
]);

/** The first and the last time, by the Attribute Convention for Data Discovery or by NASA's names. */
export function statedCoverage(root: Group): TimePair | undefined {
  const timeOf = (acdd: string, nasa: string) => {
    const [date, clock] = ["Date", "Time"].map((part) =>
      attributeText(root, `Range${nasa}${part}`)
    );
    return timeIn(attributeText(root, `time_coverage_${acdd}`)) ?? timeIn(`${date}T${clock}`) ??
      timeIn(date);
  };
  const start = timeOf("start", "Beginning");
  const end = timeOf("end", "Ending") ??
    (start && after(start, attributeText(root, "time_coverage_duration")));
  return start && end && msOf(start.slice(0, 10)) <= msOf(end) ? [start, end] : undefined;
}

/** Whether a stated coverage has an end that no one meant, given the time of the file's coordinates. */
export function isPlaceholderCoverage(coverage: TimePair, { start }: TimeSpan): boolean {
  return coverage.some((time) =>
    PLACEHOLDER.test(time) && Math.abs(msOf(time) - msOf(start)) > 366 * DAY_MS
  );
}

/** `P1Y`, `P1M` or `P1D`, where a file says that each of its values stands for one. */
export function statedStep(root: Group): string | undefined {
  const text = attributeText(root, "time_coverage_resolution", "frequency", "temporal_resolution");
  return RESOLUTIONS.get(text.toLowerCase());
}

/** The last second of an ISO 8601 duration. */
function after(start: string, duration: string): string | undefined {
  const counts = DURATION.exec(duration)?.slice(1).map((count) => Number(count ?? 0));
  if (!counts) return;
  const [years = 0, months = 0, weeks = 0, days = 0, hours = 0, minutes = 0, seconds = 0] = counts;
  const date = new Date(msOf(start));
  date.setUTCMonth(date.getUTCMonth() + 12 * years + months, date.getUTCDate() + 7 * weeks + days);
  const end = date.getTime() + 1000 * (3600 * hours + 60 * minutes + seconds - 1);
  return end >= msOf(start) && end < Date.UTC(10_000, 0) ? isoTime(end) : undefined;
}
