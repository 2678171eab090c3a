import {
  dayCountNamedBy,
  isWholeDays,
  msOfCount,
  msOfInstant,
  timeRangeOf,
} from "../../../base/instant.ts";
import { isoTime } from "../../../base/units.ts";
import { Unknown } from "../../part.ts";
import { words } from "../words.ts";
import { type Cards, firstOf, numberIn, settingIn, textOf } from "./cards.ts";
import { inSeconds } from "./exposure.ts";
import { inUtc } from "./time_scales.ts";

/** ISO 8601 text in UTC. A date whose time of day is not known stays a date. */
export type UtcTime = string | Unknown;

/** When data were taken. */
export interface Interval {
  start?: UtcTime;
  end?: UtcTime;
  /** Set where one time stands for both: which moment of the exposure it is. */
  only?: "start" | "middle" | "end";
}

/** The cards that give one end of an observation, in the order that they count in. */
interface TimeCards {
  dates: string[];
  /** The time of day, for a date that has none. */
  clocks: string[];
  /** Modified or plain Julian dates. */
  dayCounts: string[];
  /** The time since MJDREF. */
  elapsed: string;
}

/** DATE is not here, since it is when the file was written. */
const START: TimeCards = {
  dates: words("DATE-BEG SHUTOPEN DATE-OBS DATE_OBS DATEOBS TDATEOBS TIME_COVERAGE_START T_START"),
  clocks: words("TIME-BEG TIME-OBS TIME_OBS TTIMEOBS UTSTART UT-START UTC-OBS UT UTC"),
  dayCounts: words("MJD-BEG MJD-OBS MJD_OBS EXPSTART TEXPSTRT OBSMJD MJDSTART JD-OBS OBSJD JD"),
  elapsed: "TSTART",
};
const END: TimeCards = {
  dates: words("DATE-END SHUTCLSD DATE_END TIME_COVERAGE_END T_STOP"),
  clocks: words("TIME-END TIME_END UTEND UT-END UTSTOP"),
  dayCounts: words("MJD-END MJD_END EXPEND TEXPEND MJDEND"),
  elapsed: "TSTOP",
};
const MIDDLE: TimeCards = {
  dates: words("DATE-AVG T_OBS"),
  clocks: [],
  dayCounts: words("MJD-AVG MJD"),
  elapsed: "",
};

/** How solar archives write a time, with its scale: `2006.06.29_00:03:30_TAI`. */
const SOLAR_TIME = /^(\d{4})\.(\d\d)\.(\d\d)_([\d:.]+)(?:_([A-Z]+))?$/;
/** 1900. No archive's clock starts before it, so an earlier time had no true zero point. */
const EARLIEST_MJD = 15_020;
const CLOCK = /^\d\d?:\d\d(:\d\d(\.\d*)?)?Z?$/i;
const HAS_ZONE = /(Z|UTC?|GMT|:\d\d(\.\d*)? *[-+]\d\d(:?\d\d)?)$/i;

/** When the data were taken, from the first header that gives a time of day, or else a date. */
export function intervalIn(headers: Cards[]): Interval {
  let dated: Interval = {};
  for (const cards of headers) {
    const start = timeIn(cards, START);
    const end = timeIn(cards, END);
    const middle = start || end ? undefined : timeIn(cards, MIDDLE);
    const own: Interval = middle
      ? { start: middle, end: middle, only: "middle" }
      : intervalOf(start, end);
    if (hasClock(own.start)) return own;
    if (typeof dated.start !== "string" && own.start) dated = own;
  }
  return dated;
}

/** With only one time known, both ends are that time. So they are where the end is a placeholder. */
export function intervalOf(start: UtcTime | undefined, end: UtcTime | undefined): Interval {
  const isBackwards = typeof start === "string" && typeof end === "string" &&
    Date.parse(end) < Date.parse(start);
  if (!start) return { start: end, end, only: "end" };
  if (!end || isBackwards || end === start) return { start, end: start, only: "start" };
  return { start, end };
}

/** A date or a time that is written in this time scale, unless it names its own zone. */
export function timeOfText(text: string, scale: string): UtcTime | undefined {
  const solar = SOLAR_TIME.exec(text);
  if (solar) return timeOfText(`${solar.slice(1, 4).join("-")}T${solar[4]}`, solar[5] ?? scale);
  // A year or a month is not when data were taken, and four digits may be anything.
  const range = text.length >= 6 && !/^\d{4}-\d\d?$/.test(text) ? timeRangeOf(text) : undefined;
  if (!range) return;
  const ms = msOfInstant(range.first);
  if (isWholeDays(range)) return isoTime(ms).slice(0, 10);
  return timeOfMs(ms, HAS_ZONE.test(text) ? "" : scale);
}

/** A count in one of astropy's formats, such as `mjd`, in this time scale. */
export function timeOfCount(count: number, format: string, scale: string): UtcTime | undefined {
  const ms = msOfCount(count, format);
  // These counts fix their own scale.
  const own = { unix: "UTC", gps: "GPS", cxcsec: "TT" }[format];
  return ms === undefined ? undefined : timeOfMs(ms, own ?? scale);
}

function timeOfMs(ms: number, scale: string): UtcTime {
  const utc = inUtc(ms, scale);
  return utc === undefined ? new Unknown(`its time scale, ${scale}, is not known`) : isoTime(utc);
}

function hasClock(time: UtcTime | undefined): boolean {
  return typeof time === "string" && time.includes("T");
}

function timeIn(cards: Cards, { dates, clocks, dayCounts, elapsed }: TimeCards) {
  // TESS counts in TDB, and says in the comment that its dates are in UTC.
  const scaleOf = (keyword: string) =>
    /\bUTC?\b/.test(cards.commentOf(keyword)) ? "UTC" : settingIn(cards, "TIMESYS");
  let date: string | undefined;
  let unreadable: Unknown | undefined;
  for (const keyword of dates) {
    const text = textOf(cards, keyword);
    // Outside solar physics, these keywords may hold a count or a temperature.
    if (keyword.startsWith("T_") && !/^\d{4}[-.]\d\d[-.]\d\d/.test(text)) continue;
    const time = text ? timeOfText(text, scaleOf(keyword)) : undefined;
    if (time instanceof Unknown || hasClock(time)) return time;
    date ??= time;
    if (!time && /[1-9]/.test(text)) {
      unreadable ??= new Unknown(`its ${keyword}, ${text}, is not a date in a known form`);
    }
  }
  const withClock = (keyword: string) => {
    const clock = textOf(cards, keyword);
    if (!CLOCK.test(clock)) return;
    return timeOfText(`${date}T${clock}`, keyword.startsWith("UT") ? "UTC" : scaleOf(keyword));
  };
  const counted = (keyword: string) => {
    const count = numberIn(cards, keyword);
    // Only an MJD's or a JD's size tells which it is, and rules out a placeholder such as 0.
    const format = count && dayCountNamedBy("MJD", count);
    if (!format) return;
    // SDSS gives the night alone.
    const isNight = keyword === "MJD" && Number.isInteger(count);
    return isNight ? undefined : timeOfCount(count, format, scaleOf(keyword));
  };
  const time = (date ? firstOf(clocks, withClock) : undefined) ?? firstOf(dayCounts, counted) ??
    sinceReference(cards, elapsed);
  return (time instanceof Unknown ? date : undefined) ?? time ?? date ?? unreadable;
}

function sinceReference(cards: Cards, keyword: string): UtcTime | undefined {
  const elapsed = numberIn(cards, keyword);
  if (elapsed === undefined) return;
  const reference = referenceIn(cards) ?? (cards.parent && referenceIn(cards.parent));
  if (reference === undefined) return;
  const unit = settingIn(cards, "TIMEUNIT") || (reference.isBarycentric ? "d" : "s");
  const offset = numberIn(cards, "TIMEZERO") ?? numberIn(cards, "TIMEOFFS") ?? 0;
  const seconds = inSeconds(elapsed + offset, unit);
  if (seconds === undefined) return new Unknown(`its TIMEUNIT, ${unit}, is not known`);
  const mjd = reference.mjd + seconds / 86_400;
  if (reference.isZero && mjd < EARLIEST_MJD) {
    return new Unknown(`its ${reference.name} is 0, which is a placeholder`);
  }
  const scale = settingIn(cards, "TIMESYS") || (reference.isBarycentric ? "TDB" : "");
  return timeOfCount(mjd, "mjd", scale);
}

/** The zero point of a header's elapsed times. */
function referenceIn(cards: Cards) {
  return firstOf(["MJDREF", "JDREF", "BJDREF"], (name) => {
    const whole = numberIn(cards, `${name}I`);
    // Some of TESS's files end the fraction's keyword in R.
    const fraction = numberIn(cards, `${name}F`) ?? numberIn(cards, `${name}R`) ?? 0;
    const days = whole === undefined ? numberIn(cards, name) : whole + fraction;
    if (days === undefined) return;
    const mjd = name === "MJDREF" ? days : days - 2_400_000.5;
    return { name, mjd, isZero: days === 0, isBarycentric: name === "BJDREF" };
  });
}
