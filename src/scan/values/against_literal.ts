import { isWholeDays, type TimeRange, timeRangeOf } from "../../base/instant.ts";
import type { Scalar } from "../../base/value.ts";
import {
  degreesOf,
  kindOf,
  order,
  type Readings,
  readingsOf,
  type ValueContext,
} from "./readings.ts";
import { compareVersions, namesVersion } from "./version.ts";

/** How a value stands to a literal. */
export interface ComparisonResult {
  /** -1, 0 or 1. NaN where they are not equal, and neither comes first. */
  sign: number;
  /** What is wrong with comparing them, or what had to be assumed. */
  caveat?: string;
  /** Set where "not equal" is certain, so that the caveat is about their order alone. */
  isOnlyAboutOrder?: boolean;
}

/** The caveat for a number that is stored as text, which is what a user would want. */
export const READ_AS_NUMBER = "it is text, and was read as a number";

/** Two spellings of one angle differ by rounding alone, and this is under a microarcsecond. */
const SAME_ANGLE = 1e-10;

/** A function that compares values with a literal. Quotes keep a literal from being a number. */
export function comparer(
  literal: string,
  isQuoted: boolean,
): (value: NonNullable<Scalar>, context: ValueContext) => ComparisonResult {
  const wanted = readingsOf(literal);
  return (value, context) => {
    if (typeof value === "boolean") return compareLogical(value, wanted);
    if (Number.isNaN(value)) return { sign: NaN, caveat: "it is NaN", isOnlyAboutOrder: true };
    // Most comparisons are of two plain numbers, which need no other reading.
    if (typeof value !== "string" && wanted.number !== undefined && !wanted.timeRange) {
      return { sign: order(value, wanted.number) };
    }
    // Nor does a date with its time of day.
    const time = typeof value === "string" && wanted.timeRange && value[10] === "T" &&
      timeRangeOf(value);
    if (time && wanted.timeRange) return compareTimes(time.first, time, wanted.timeRange);
    const given = readingsOf(value, context);
    if (given.instant !== undefined && wanted.timeRange) {
      return compareTimes(given.instant, undefined, wanted.timeRange);
    }
    if (given.number !== undefined && wanted.number !== undefined) {
      if (isQuoted && given.isText) return { sign: order(given.text, literal) };
      return compareDigits(given, wanted, order(given.number, wanted.number), context.name);
    }
    if (given.timeRange && wanted.timeRange) {
      return compareTimes(given.timeRange.first, given.timeRange, wanted.timeRange);
    }
    if (given.version && wanted.version && (given.version.isCertain || wanted.version.isCertain)) {
      return { sign: compareVersions(given.version, wanted.version) };
    }
    return compareAngles(given, wanted, context.name) ??
      (given.isText ? compareText(given, wanted, isQuoted) : incomparable("a number", wanted));
  };
}

function compareLogical(value: boolean, wanted: Readings): ComparisonResult {
  if (!/^(t|true|f|false)$/i.test(wanted.text)) return incomparable("a logical", wanted);
  return { sign: order(value, /^t/i.test(wanted.text)) };
}

/** For two that can both be read as numbers, and stand as `sign` says if they are. */
function compareDigits(
  given: Readings,
  wanted: Readings,
  sign: number,
  name: string,
): ComparisonResult {
  const isCompactDate = (readings: Readings) => readings.text.trim().length >= 8;
  const isYear = Number(wanted.number) >= 1800 && Number(wanted.number) < 2200;
  if (given.timeRange && wanted.timeRange && isCompactDate(given)) {
    const asTimes = compareTimes(given.timeRange.first, given.timeRange, wanted.timeRange);
    if (given.isText && (isCompactDate(wanted) || isYear)) {
      return asTimes.sign === sign ? asTimes : { ...asTimes, caveat: "it was read as a date" };
    }
    // A size or a count may have the digits of a date, so a number stays one.
    if (isCompactDate(wanted) && asTimes.sign !== sign) {
      return {
        sign,
        caveat: "it is a number, and was compared as one, though it looks like a date",
      };
    }
  }
  if (!given.isText || given.text === wanted.text) return { sign };
  if (given.version && wanted.version && namesVersion(name)) {
    const asVersions = compareVersions(given.version, wanted.version);
    if (asVersions === sign) return { sign };
    return { sign: asVersions, caveat: "it was read as a version", isOnlyAboutOrder: sign !== 0 };
  }
  return { sign, caveat: READ_AS_NUMBER, isOnlyAboutOrder: sign !== 0 };
}

function compareAngles(
  given: Readings,
  wanted: Readings,
  name: string,
): ComparisonResult | undefined {
  const [angle, wantedAngle] = [degreesOf(given, name), degreesOf(wanted, name)];
  if (angle === undefined || wantedAngle === undefined) return;
  return { sign: Math.abs(angle - wantedAngle) < SAME_ANGLE ? 0 : order(angle, wantedAngle) };
}

/** For a text value that has no other reading in common with the literal. */
function compareText(given: Readings, wanted: Readings, isQuoted: boolean): ComparisonResult {
  const [givenKind, wantedKind] = [kindOf(given), kindOf(wanted)];
  const areBothText = givenKind === "text" && (isQuoted || wantedKind === "text");
  if (areBothText || given.text === wanted.text) return { sign: order(given.text, wanted.text) };
  // A name may be all digits, so two names can differ without either being a mistake.
  const mayBeName = /text|number|version/;
  const isMistypedNumber = !isQuoted && givenKind !== "text" && /^[-+.\d]/.test(wanted.text);
  return {
    ...incomparable(givenKind, wanted),
    isOnlyAboutOrder: mayBeName.test(givenKind) && mayBeName.test(wantedKind) && !isMistypedNumber,
  };
}

function incomparable(kind: string, wanted: Readings): ComparisonResult {
  return { sign: NaN, caveat: `it is ${kind}, and ${wanted.text} is ${kindOf(wanted)}` };
}

function compareTimes(
  instant: bigint,
  own: TimeRange | undefined,
  wanted: TimeRange,
): ComparisonResult {
  const sign = instant < wanted.first ? -1 : instant >= wanted.end ? 1 : 0;
  const isCoarser = own && isWholeDays(own) && !isWholeDays(wanted) &&
    wanted.first < own.end && wanted.end > own.first;
  return {
    sign,
    caveat: isCoarser ? "it has no time of day, and was taken as midnight" : undefined,
  };
}
