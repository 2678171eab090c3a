/**
 * Turns the numbers of a time coordinate into dates, by its `units` and its `calendar`.
 * @module
 */
import { shorten } from "../../../base/section.ts";
import { DAY_MS } from "../../../base/units.ts";
import { inTai, inUtc } from "../observation/time_scales.ts";
import { type Calendar, type CalendarDate, CALENDARS } from "./calendars.ts";

/** What a time coordinate's numbers mean. */
export interface Clock {
  calendar: Calendar;
  /** A number as milliseconds since the calendar's day 0. */
  msOf(value: number): number;
}

const UNIT_MS: [RegExp, number][] = [
  [/^(nanosec(ond)?s?|ns)$/, 1e-6],
  [/^(microsec(ond)?s?|us)$/, 1e-3],
  [/^(millisec(ond)?s?|msecs?|ms)$/, 1],
  [/^(sec(ond)?s?|s)$/, 1000],
  [/^min(ute)?s?$/, 60_000],
  [/^(hours?|hrs?|h)$/, 3_600_000],
  [/^(days?|d)$/, DAY_MS],
  [/^weeks?$/, 7 * DAY_MS],
];
const SINCE = /^\s*(\w+)\s+(?:since|after|from|ref)\s+(.*?)\s*$/is;
const REFERENCE =
  /^([-+]?\d{1,5})(?:-(\d\d?)(?:-(\d\d?))?)?(?:(?:-?T|_|\s+)(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC?|GMT)?\s*(?:([-+]|(?<=\s))(\d\d?)(?::?(\d\d))?)?$/i;
/** CDO writes a date as a number, with the share of the day after the point. */
const AS_DIGITS = /^day as %Y%m%d(\.%f)?$/;
const MAX_YEAR = 199_999;

/** Whether some units are those of a time coordinate. */
export function isTimeUnits(units: string): boolean {
  return SINCE.test(units) || AS_DIGITS.test(units);
}

/** The clock of a coordinate, or why it has none, as a clause. */
export function clockOf(units: string, calendarName: string): Clock | string {
  const calendar = CALENDARS.get(calendarName);
  if (!calendar) return `its calendar, ${shorten(calendarName, 30)}, is not known`;
  if (AS_DIGITS.test(units)) return { calendar, msOf: (value) => msOfDigits(calendar, value) };
  const [, unit = "", reference = ""] = SINCE.exec(units) ?? [];
  const unitMs = msInUnit(unit.toLowerCase(), calendar);
  if (!unitMs) return `its times are in ${unit}, whose length its calendar does not fix`;
  // Some writers leave out the dashes, put them in the time of day too, or add the calendar in brackets.
  const usual = reference.replace(/^(\d{4})\/?(\d\d)\/?(\d\d)(?!\d)/, "$1-$2-$3")
    .replace(/^(\d+-\d+-\d+)-(\d\d)-(\d\d)-(\d\d)/, "$1 $2:$3:$4").replace(/ *\(\w+\)$/, "");
  const [
    ,
    year,
    month = 1,
    day = 1,
    hour = 0,
    minute = 0,
    second = 0,
    sign,
    hours = 0,
    minutes = 0,
  ] = REFERENCE.exec(usual) ?? [];
  const zone = (sign === "-" ? -1 : 1) * (60 * Number(hours) + Number(minutes));
  const zero = msOfDate(calendar, [Number(year), Number(month), Number(day)]) +
    ((60 * Number(hour) + Number(minute) - zone) * 60 + Number(second)) * 1000;
  if (Number.isNaN(zero) || Number(hour) > 24 || Number(minute) > 59 || Number(second) > 60) {
    return "its times count from a date that its calendar lacks, or that cannot be read";
  }
  // A nanosecond is no exact share of a millisecond in binary.
  const scaled = (value: number) => unitMs < 1 ? value / Math.round(1 / unitMs) : value * unitMs;
  if (!calendar.scale) return { calendar, msOf: (value) => Math.round(zero + scaled(value)) };
  const epoch = msOfDate(calendar, [1970, 1, 1]);
  const start = calendar.scale === "UTC" ? inTai(zero - epoch) : zero - epoch;
  return { calendar, msOf: (value) => (inUtc(start + scaled(value), "TAI") ?? NaN) + epoch };
}

/** The milliseconds in a unit of a length of time, such as `hours`. */
export function msInDuration(units: string): number | undefined {
  return UNIT_MS.find(([names]) => names.test(units.toLowerCase()))?.[1];
}

/** A time as ISO 8601 text, with its calendar's own date. Undefined where it lies outside all years. */
export function timeText({ calendar }: Clock, ms: number): string | undefined {
  const day = Math.floor(ms / DAY_MS);
  if (!(Math.abs(day) < 360 * MAX_YEAR)) return;
  const [year, month, dayOfMonth] = calendar.dateOf(day);
  if (year < 1 && calendar.startsAtYearOne) return;
  const digits = (number: number, count: number) => String(Math.abs(number)).padStart(count, "0");
  const yearText = year >= 0 && year <= 9999
    ? digits(year, 4)
    : (year < 0 ? "-" : "+") + digits(year, 6);
  const clock = new Date(ms - day * DAY_MS).toISOString().slice(10).replace(".000", "");
  return `${yearText}-${digits(month, 2)}-${digits(dayOfMonth, 2)}${clock}`;
}

/** Months and years have one length only in some calendars. Elsewhere, writers disagree on what they mean. */
function msInUnit(unit: string, { yearLength = 0 }: Calendar): number | undefined {
  if (/^months?$/.test(unit)) return yearLength === 360 ? 30 * DAY_MS : undefined;
  if (/^common_years?$/.test(unit)) return yearLength === 365 ? 365 * DAY_MS : undefined;
  return msInDuration(unit);
}

/** NaN for a date that the calendar lacks. */
function msOfDate(calendar: Calendar, date: CalendarDate): number {
  if (Number.isNaN(date[0]) || (date[0] < 1 && calendar.startsAtYearOne)) return NaN;
  const day = calendar.dayOf(date);
  return String(calendar.dateOf(day)) === String(date) ? day * DAY_MS : NaN;
}

function msOfDigits(calendar: Calendar, value: number): number {
  const digits = Math.floor(value);
  if (!(digits > 0 && digits < 1e9)) return NaN;
  const date: CalendarDate = [
    Math.floor(digits / 1e4),
    Math.floor(digits / 100) % 100,
    digits % 100,
  ];
  return msOfDate(calendar, date) + Math.round((value - digits) * DAY_MS / 1000) * 1000;
}
