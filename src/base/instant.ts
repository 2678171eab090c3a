import { DAY_MS } from "./units.ts";

/** A stretch of time in nanoseconds since 1970, UTC: from `first` up to but not including `end`. */
export interface TimeRange {
  first: bigint;
  end: bigint;
}

/** ISO 8601, and what WRF (`_`), CORDEX (`-T`) and others put between the date and the time. */
const EXTENDED =
  /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:(?:-?T|_| +)(\d\d?)(?:[:_](\d\d?)(?:[:_](\d\d?)(?:[.,](\d*))?)?)?)? *(Z|UTC?|GMT|[-+]\d\d(?::?\d\d)?)?)?)?$/i;
/** The form of the common fields, which a search of an index may compare by the million. */
const USUAL = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{3})?Z$/;
/** ISO 8601 with no separators. Only these centuries count, since any digits could be a number. */
const BASIC =
  /^((?:1[89]|2[01])\d\d)(\d\d)(\d\d)(?:[T_ ]?(\d\d)(?::?(\d\d)(?::?(\d\d)(?:[.,](\d*))?)?)?)? *(Z|UTC?|GMT|[-+]\d\d(?::?\d\d)?)?$/i;
/** A year and a day of that year, as spacecraft and PDS write them. */
const ORDINAL = /^(\d{4})[-:](\d{3})(?:[T:](\d\d:.*))?$/i;
/** FITS's form before 2000, whose years are all in the 1900s. */
const OLD = /^(\d\d?)\/(\d\d?)\/(\d\d)$/;
/** The common fields' form, with ISO 8601's longer years. A Date holds those up to 275,000. */
const MODEL_TIME = /^(\d{4}|[-+][01]\d{5})-(0[1-9]|1[0-2])-(\d\d)(T.*)?$/;
const SECOND = 1_000_000_000n;
const MS = 1_000_000n;

/** Each of astropy's counts: the milliseconds in its unit, and its zero in milliseconds since 1970. */
const COUNTS = new Map<unknown, [unit: number, zero: number]>([
  ["mjd", [DAY_MS, -40_587 * DAY_MS]],
  ["jd", [DAY_MS, -2_440_587.5 * DAY_MS]],
  ["unix", [1000, 0]],
  ["gps", [1000, Date.UTC(1980, 0, 6)]],
  ["cxcsec", [1000, Date.UTC(1998, 0, 1)]],
]);

/** The time that a date covers, to its last written place: all of `2024`, or of `2024-03-01 12:00`. */
export function timeRangeOf(text: string): TimeRange | undefined {
  const ms = USUAL.test(text) ? Date.parse(text) : NaN;
  // The parser lets a day run over into the next month.
  if (!Number.isNaN(ms) && new Date(ms).getUTCDate() === Number(text.slice(8, 10))) {
    const first = BigInt(ms) * MS;
    return { first, end: first + (text.includes(".") ? MS : SECOND) };
  }
  const parts = EXTENDED.exec(asCalendarDate(text)) ?? BASIC.exec(text);
  if (!parts) return;
  const written = parts.slice(1, 7).filter((part) => part !== undefined).map(Number);
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = written;
  const date = new Date(utc([year, month, day]));
  const isReal = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  // A leap second is 60, and ISO 8601 lets a day end at 24:00.
  if (!isReal || minute > 59 || second > 60 || hour * 3600 + minute * 60 + second > 86_400) return;
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(parts[8] ?? "") ??
    [];
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * 60_000;
  const at = (fields: number[]) => BigInt(utc(fields) - offset) * MS;
  const digits = (parts[7] ?? "").slice(0, 9);
  const first = at(written) + BigInt(digits.padEnd(9, "0"));
  if (digits) return { first, end: first + SECOND / 10n ** BigInt(digits.length) };
  return { first, end: at(written.with(-1, (written.at(-1) ?? 0) + 1)) };
}

/**
 * The same for a time that a climate model may have written. Its years may lie outside 0 to 9999, and
 * its February may have 30 days. Days that February lacks come, in order, within its last millisecond.
 */
export function modelTimeRangeOf(text: string): TimeRange | undefined {
  const real = timeRangeOf(text);
  const [, year, month, day, clock = ""] = real ? [] : MODEL_TIME.exec(text) ?? [];
  const usual = year && timeRangeOf(`2000-01-${day}${clock}`);
  if (!usual) return real;
  const startOf = (month: number) => BigInt(utc([Number(year), month, 1])) * MS;
  const [start, next] = [startOf(Number(month)), startOf(Number(month) + 1)];
  const [first = 0n, end = 0n] = [usual.first, usual.end].map((instant) =>
    start + instant - BigInt(utc([2000])) * MS
  );
  if (first < next) return { first, end };
  if (month !== "02" || day === "31") return;
  const squeezed = (instant: bigint) => next - MS + (instant - next) / SECOND;
  return { first: squeezed(first), end: squeezed(end - 1n) + 1n };
}

/** Whether a time is written with no time of day. */
export function isWholeDays({ first, end }: TimeRange): boolean {
  return end - first >= BigInt(DAY_MS) * MS;
}

/** A count of days or seconds in milliseconds since 1970, by astropy's name for its format. */
export function msOfCount(count: number, format: unknown): number | undefined {
  const [unit = NaN, zero = 0] = COUNTS.get(format) ?? [];
  const ms = Math.round(count * unit + zero);
  return Number.isNaN(new Date(ms).getTime()) ? undefined : ms;
}

/** The instant of a count of days or seconds, by astropy's name for its format. */
export function instantOfCount(count: number, format: unknown): bigint | undefined {
  const ms = msOfCount(count, format);
  return ms === undefined ? undefined : BigInt(ms) * MS;
}

/** An instant in milliseconds since 1970. */
export function msOfInstant(instant: bigint): number {
  return Number(instant / MS);
}

/** `mjd` or `jd`, where a keyword's name or comment says so and the count lies from 1900 to 2100. */
export function dayCountNamedBy(words: string, count: number): "mjd" | "jd" | undefined {
  if (count > 15_020 && count < 88_069 && /MJD|modified julian/i.test(words)) return "mjd";
  if (count > 2_415_020 && count < 2_488_070 && /JD|julian/i.test(words)) return "jd";
}

function asCalendarDate(text: string): string {
  const old = OLD.exec(text);
  if (old) return `19${old[3]}-${old[2]}-${old[1]}`;
  const [, year, day, time] = ORDINAL.exec(text) ?? [];
  if (!year) return text.replace(/^(\d{4})\/(\d\d?)\/(?=\d)/, "$1-$2-");
  const date = new Date(utc([Number(year), 1, Number(day)])).toISOString().slice(0, 10);
  if (!date.startsWith(year)) return text;
  return time ? `${date}T${time}` : date;
}

function utc([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(hour, minute, second);
}
