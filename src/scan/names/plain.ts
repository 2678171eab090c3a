/**
 * Dates in names that follow no mission's convention. Only forms that start with the year count.
 * @module
 */
import { timeRangeOf } from "../../base/instant.ts";
import { type NameTime, spanOf } from "./stamps.ts";

/** What a name gives that could mean more than one time. */
export const AMBIGUOUS = "its name could mean more than one date";

const YEAR = String.raw`(?:18|19|20|21)\d\d`;
const CLOCK = String.raw`(?:[T_ ]\d\d[-:_]\d\d(?:[-:_]\d\d)?|T\d\d(?:\d\d){0,2})`;
const DAY = [
  String.raw`${YEAR}(?:-\d\d-|_\d\d_|\.\d\d\.)\d\d${CLOCK}?`,
  String.raw`${YEAR}\d{4}(?:${CLOCK}|(?:\d\d){1,3})?`,
].join("|");
const STAMP = new RegExp(String.raw`(?<!\d)(?:${DAY})(?:Z|UTC)?(?![\da-z])`, "gi");
const MONTH = new RegExp(String.raw`(?<![\da-z])${YEAR}-\d\d(?![\da-z]|-\d\d?(?!\d))`, "gi");
/** ERA5's files are cut by month or by year, and elsewhere such a number could be anything. */
const ERA5_PERIOD = new RegExp(String.raw`(?<![\da-z])${YEAR}(?:_?\d\d)?(?![\da-z])`, "gi");
/** Years or months from one to another, just before the extension. */
const CLOSING_RANGE = new RegExp(
  String.raw`[._](${YEAR}(?:\d\d)?)[-_](${YEAR}(?:\d\d)?)(?:\.[a-z]\w*)+$`,
  "i",
);
/** A day and a month before the year, in an order that the name does not tell. */
const YEAR_LAST = new RegExp(String.raw`(?<!\d)\d\d?([-_.])\d\d?\1${YEAR}(?!\d)`);
/** What comes just before the date of a version, or of the making of a file. */
const NOT_OF_DATA =
  /(?:^|[^a-z])(?:[vcpr]|(?:v|ver|version|rev|release|backup|snapshot|(?:creat|proc|ingest|load|updat|export)[a-z_]*)[-_=.]?)$/i;

/** The one time in a name, or {@link AMBIGUOUS}. Two stamps with only a mark between them are a range. */
export function plainTimeIn(name: string): NameTime | typeof AMBIGUOUS | undefined {
  const days = stampsIn(name, STAMP).filter(([stamp]) => isReal(stamp));
  if (days.length > 0) return timeOf(name, days);
  const [, from = "", to = ""] = CLOSING_RANGE.exec(name) ?? [];
  const range = from.length === to.length ? spanOf(from, to) : undefined;
  if (range) return range;
  if (YEAR_LAST.test(name)) return AMBIGUOUS;
  const months = stampsIn(name, MONTH);
  const isEra5 = /^e5\.|era-?5/i.test(name);
  // 2010-11 is also how a winter is written.
  const mayBeYears = ([stamp]: RegExpExecArray) =>
    Number(stamp.slice(5)) === Number(stamp.slice(2, 4)) + 1;
  if (months.length === 1 && months.some(mayBeYears) && !isEra5) return AMBIGUOUS;
  const periods = months.length === 0 && isEra5 ? stampsIn(name, ERA5_PERIOD) : months;
  return timeOf(name, periods.filter(([stamp]) => spanOf(stamp)));
}

function stampsIn(name: string, pattern: RegExp): RegExpExecArray[] {
  return [...name.matchAll(pattern)].filter(({ index }) => {
    const before = name.slice(0, index);
    // Digits among the letters before it make it a part of an identifier.
    return !NOT_OF_DATA.test(before) && !/\d[a-f]+$/i.test(before);
  });
}

function isReal(stamp: string): boolean {
  const start = spanOf(stamp)?.start;
  return start !== undefined && timeRangeOf(start) !== undefined;
}

function timeOf(name: string, stamps: RegExpExecArray[]): NameTime | typeof AMBIGUOUS | undefined {
  const digits = stamps.map(([stamp]) => stamp.replace(/\D/g, ""));
  const [first, second] = stamps;
  if (!first) return;
  // A name may give a day, and then a time on that day.
  const finest = digits.reduce((a, b) => b.length > a.length ? b : a);
  if (digits.every((one) => finest.startsWith(one))) return spanOf(finest);
  const between = name.slice(first.index + first[0].length, second?.index);
  const isRange = stamps.length === 2 && /^([-_]{1,2}|[-_]to[-_])$/i.test(between);
  return (isRange ? spanOf(first[0], second?.[0]) : undefined) ?? AMBIGUOUS;
}
