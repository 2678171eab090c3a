/**
 * What a value can be read as: a number, a time, a version or an angle. Conditions and sorts both
 * start from here, so that they agree.
 * @module
 */
import {
  dayCountNamedBy,
  instantOfCount,
  modelTimeRangeOf,
  type TimeRange,
  timeRangeOf,
} from "../../base/instant.ts";
import { sexagesimalDegrees } from "../../base/sexagesimal.ts";
import { parseInteger, type Scalar, type Value, valueAt } from "../../base/value.ts";
import type { KeywordMatch } from "../../formats/part.ts";
import { type Version, versionOf } from "./version.ts";

/** What is known of a value beside itself. */
export interface ValueContext {
  /** The keyword that it was found under. */
  name: string;
  comment?: () => string;
  /** For a time that is a count: astropy's name of its format. */
  timeFormat?: unknown;
}

/** Each way in which a value can be read. */
export interface Readings {
  text: string;
  isText: boolean;
  number?: number | bigint;
  /** For a date, whatever its spelling. */
  timeRange?: TimeRange;
  /** For a count, such as an MJD, that is known to be one. */
  instant?: bigint;
  version?: Version;
  isAngle: boolean;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
const RIGHT_ASCENSION =
  /(^|[^A-Z])RA(?![A-Z])|RA\d*$|^RA(J|B|[_-]|STR|HMS|OBJ|TARG|TEL|NOM|PNT|CEN|DEG|BASE)|ALPHA|ASCENSION|CRVAL1/i;

/** What conditions and sorts look at in a match. An ASDF quantity or time counts by its value. */
export function amountOf({ name, value, tested, comment }: KeywordMatch): [Value, ValueContext] {
  const amount = tested ?? valueAt(value, "value") ?? value;
  return [amount, { name, comment, timeFormat: valueAt(value, "format") }];
}

/** The readings of a value, or with no context, of a condition's literal. */
export function readingsOf(value: NonNullable<Scalar>, context?: ValueContext): Readings {
  const text = String(value);
  const isText = typeof value === "string";
  const trimmed = text.trim();
  const number = isText ? numberOf(trimmed) : typeof value === "boolean" ? undefined : value;
  // Among numbers, only a whole one such as 20240301 can be a date.
  const mayBeDate = isText || /^\d{8,14}$/.test(text);
  // Only the common fields are known to hold a climate model's dates, such as 30 February.
  const isOfModel = /^@(start|end)$/i.test(context?.name ?? "");
  return {
    text,
    isText,
    number,
    timeRange: mayBeDate ? (isOfModel ? modelTimeRangeOf : timeRangeOf)(trimmed) : undefined,
    instant: context && number !== undefined ? instantOf(Number(number), context) : undefined,
    version: isText ? versionOf(trimmed) : undefined,
    isAngle: isText && sexagesimalDegrees(trimmed, false) !== undefined,
  };
}

/** A value as degrees. A right ascension is in hours, if its keyword's name shows that it is one. */
export function degreesOf({ text, number }: Readings, name: string): number | undefined {
  if (number !== undefined) return Number(number);
  const own = ownName(name);
  return sexagesimalDegrees(text.trim(), RIGHT_ASCENSION.test(own) && !/DEC/i.test(own));
}

/** The most telling reading, in words. */
export function kindOf({ number, timeRange, isAngle, version }: Readings): string {
  if (number !== undefined) return "a number";
  return timeRange ? "a date" : isAngle ? "an angle" : version?.isCertain ? "a version" : "text";
}

/** -1, 0 or 1. */
export function order<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

function numberOf(text: string): number | bigint | undefined {
  if (!NUMBER.test(text)) return;
  return /[.ed]/i.test(text) ? Number(text.replace(/d/i, "e")) : parseInteger(text);
}

function instantOf(count: number, { name, comment, timeFormat }: ValueContext) {
  return instantOfCount(
    count,
    timeFormat ?? dayCountNamedBy(`${name} ${comment?.() ?? ""}`, count),
  );
}

function ownName(name: string): string {
  return name.slice(Math.max(name.lastIndexOf("."), name.lastIndexOf(":")) + 1);
}
