/**
 * The calendars of the CF conventions, as counts of days. Each has a day 0 of its own.
 * @module
 */

/** A year, and a month and a day that count from 1. */
export type CalendarDate = [year: number, month: number, day: number];

/** A way to count days. */
export interface Calendar {
  dayOf(date: CalendarDate): number;
  dateOf(day: number): CalendarDate;
  /** The days in each year, where that is fixed. */
  yearLength?: number;
  /** Set where no year 0 comes before year 1, as in history. */
  startsAtYearOne?: boolean;
  /** Set where its seconds are those of an atomic clock, so that leap seconds count. */
  scale?: "UTC" | "TAI";
}

const MONTHS = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const LEAP_MONTHS = MONTHS.with(1, 29);

/** A calendar from the number of days between the start of year 0 and that of any year. */
function calendarOf(daysBefore: (year: number) => number): Calendar {
  const monthsOf = (year: number) => {
    const days = daysBefore(year + 1) - daysBefore(year);
    return days === 360 ? MONTHS.map(() => 30) : days === 365 ? MONTHS : LEAP_MONTHS;
  };
  return {
    dayOf: ([year, month, day]) =>
      monthsOf(year).slice(0, month - 1).reduce((sum, days) => sum + days, daysBefore(year)) +
      day - 1,
    dateOf(day) {
      let year = Math.floor(400 * day / daysBefore(400)) + 1;
      while (daysBefore(year) > day) year--;
      let [month, rest] = [1, day - daysBefore(year)];
      for (const days of monthsOf(year)) {
        if (rest < days) break;
        [month, rest] = [month + 1, rest - days];
      }
      return [year, month, rest + 1];
    },
  };
}

const fixed = (yearLength: number) => ({ ...calendarOf((year) => yearLength * year), yearLength });
const JULIAN = calendarOf((year) => 365 * year + Math.ceil(year / 4));
const GREGORIAN = calendarOf((year) =>
  365 * year + Math.ceil(year / 4) - Math.ceil(year / 100) + Math.ceil(year / 400)
);

/** 4 October 1582, in the Julian calendar, was followed by 15 October in the Gregorian. */
const REFORM = GREGORIAN.dayOf([1582, 10, 15]);
const JULIAN_SHIFT = REFORM - JULIAN.dayOf([1582, 10, 5]);
const STANDARD: Calendar = {
  dayOf: (date) =>
    GREGORIAN.dayOf(date) >= REFORM ? GREGORIAN.dayOf(date) : JULIAN.dayOf(date) + JULIAN_SHIFT,
  dateOf: (day) => day >= REFORM ? GREGORIAN.dateOf(day) : JULIAN.dateOf(day - JULIAN_SHIFT),
  startsAtYearOne: true,
};

/** Each calendar, under CF's names and those that models write. */
export const CALENDARS: ReadonlyMap<string, Calendar> = new Map<string, Calendar>([
  ["standard", STANDARD],
  ["gregorian", STANDARD],
  ["proleptic_gregorian", GREGORIAN],
  ["julian", { ...JULIAN, startsAtYearOne: true }],
  ...["noleap", "no_leap", "no_leap_years", "365_day"].map((name) => [name, fixed(365)] as const),
  ...["all_leap", "366_day"].map((name) => [name, fixed(366)] as const),
  ...["360_day", "thirty_day_months", "uniform30day"].map((name) => [name, fixed(360)] as const),
  ["utc", { ...GREGORIAN, scale: "UTC" }],
  ["tai", { ...GREGORIAN, scale: "TAI" }],
]);
