import { sexagesimalDegrees } from "../base/sexagesimal.ts";
import { parseInteger, type Scalar } from "../base/value.ts";
import { instantOfCount, type TimeRange, timeRangeOf } from "./instant.ts";

/** How a value stands to a literal. */
export interface ComparisonResult {
  /** -1, 0 or 1. NaN where they are not equal, and neither comes first. */
  sign: number;
  /** What is wrong with comparing them, or what had to be assumed. */
  caveat?: string;
  /** Set where "not equal" is certain, so that the caveat is about their order alone. */
  isOnlyAboutOrder?: boolean;
}

/** What is known of a value beside itself. */
export interface ValueContext {
  /** The keyword that it was found under. */
  name: string;
  /** For a time that is a count: astropy's name of its format. */
  timeFormat?: unknown;
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?$/i;
const RIGHT_ASCENSION =
  /(^|[^A-Z])RA(?![A-Z])|RA\d*$|^RA(J|B|[_-]|STR|HMS|OBJ|TARG|TEL|NOM|PNT|CEN|DEG|BASE)|ALPHA|ASCENSION|CRVAL1/i;
/** Two spellings of one angle differ by rounding alone, and this is under a microarcsecond. */
const SAME_ANGLE = 1e-10;
const DAY = 86_400_000_000_000n;

/** What some text can be read as. */
interface Interpretations {
  text: string;
  number?: number | bigint;
  timeRange?: TimeRange;
  isAngle: boolean;
}

/** A function that compares values with a literal. Quotes keep a literal from being a number. */
export function comparer(
  literal: string,
  isQuoted: boolean,
): (value: NonNullable<Scalar>, setting: ValueContext) => ComparisonResult {
  const wanted = interpret(literal);
  return (value, { name, timeFormat }) => {
    if (typeof value === "boolean") return compareLogical(value, wanted);
    if (Number.isNaN(value)) return { sign: NaN, caveat: "it is NaN", isOnlyAboutOrder: true };
    const isText = typeof value === "string";
    const given: Interpretations = isText
      ? interpret(value)
      : { text: String(value), number: value, isAngle: false };
    if (given.number !== undefined && wanted.number !== undefined) {
      return {
        sign: isQuoted && isText ? order(value, literal) : order(given.number, wanted.number),
      };
    }
    const instant = isText ? given.timeRange?.first : instantOfCount(Number(value), timeFormat);
    if (instant !== undefined && wanted.timeRange) {
      return compareTimes(instant, given.timeRange, wanted.timeRange);
    }
    return compareAngles(given, wanted, name) ??
      (isText ? compareText(given, wanted, isQuoted) : incomparable("a number", wanted));
  };
}

function compareLogical(value: boolean, wanted: Interpretations): ComparisonResult {
  if (!/^(t|true|f|false)$/i.test(wanted.text)) return incomparable("a logical", wanted);
  return { sign: order(value, /^t/i.test(wanted.text)) };
}

function compareAngles(
  given: Interpretations,
  wanted: Interpretations,
  name: string,
): ComparisonResult | undefined {
  const [angle, wantedAngle] = [degreesOf(given, name), degreesOf(wanted, name)];
  if (angle === undefined || wantedAngle === undefined) return;
  return { sign: Math.abs(angle - wantedAngle) < SAME_ANGLE ? 0 : order(angle, wantedAngle) };
}

/** For a text value that has no reading as a number, a time or an angle in common with the literal. */
function compareText(
  given: Interpretations,
  wanted: Interpretations,
  isQuoted: boolean,
): ComparisonResult {
  const [givenKind, wantedKind] = [kindOf(given), kindOf(wanted)];
  const areBothText = givenKind === "text" && (isQuoted || wantedKind === "text");
  if (areBothText || given.text === wanted.text) return { sign: order(given.text, wanted.text) };
  // A name may be all digits, so two names can differ without either being a mistake.
  const mayBothBeNames = /text|number/.test(givenKind) && /text|number/.test(wantedKind);
  const isMistypedNumber = !isQuoted && givenKind !== "text" && /^[-+.\d]/.test(wanted.text);
  return {
    ...incomparable(givenKind, wanted),
    isOnlyAboutOrder: mayBothBeNames && !isMistypedNumber,
  };
}

function interpret(text: string): Interpretations {
  const trimmed = text.trim();
  return {
    text,
    number: !NUMBER.test(trimmed)
      ? undefined
      : /[.ed]/i.test(trimmed)
      ? Number(trimmed.replace(/d/i, "e"))
      : parseInteger(trimmed),
    timeRange: timeRangeOf(trimmed),
    isAngle: sexagesimalDegrees(trimmed, false) !== undefined,
  };
}

function kindOf({ number, timeRange, isAngle }: Interpretations): string {
  return number !== undefined ? "a number" : timeRange ? "a date" : isAngle ? "an angle" : "text";
}

function incomparable(kind: string, wanted: Interpretations): ComparisonResult {
  return { sign: NaN, caveat: `it is ${kind}, and ${wanted.text} is ${kindOf(wanted)}` };
}

function degreesOf({ text, number }: Interpretations, name: string): number | undefined {
  if (number !== undefined) return Number(number);
  const own = name.slice(Math.max(name.lastIndexOf("."), name.lastIndexOf(":")) + 1);
  return sexagesimalDegrees(text.trim(), RIGHT_ASCENSION.test(own) && !/DEC/i.test(own));
}

function compareTimes(
  instant: bigint,
  own: TimeRange | undefined,
  wanted: TimeRange,
): ComparisonResult {
  const sign = instant < wanted.first ? -1 : instant >= wanted.end ? 1 : 0;
  const isCoarser = own && own.end - own.first >= DAY && wanted.end - wanted.first < DAY &&
    wanted.first < own.end && wanted.end > own.first;
  return {
    sign,
    caveat: isCoarser ? "it has no time of day, and was taken as midnight" : undefined,
  };
}

function order<T>(a: T, b: T): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** An order for sorting the values of one keyword: by amount where they have one, and else as text. */
export function compareValues(
  name: string,
): (a: NonNullable<Scalar>, b: NonNullable<Scalar>) => number {
  const amounts = new Map<Scalar, number | bigint | undefined>();
  const amountOf = (value: NonNullable<Scalar>) => {
    if (!amounts.has(value)) {
      const interpretations = interpret(String(value));
      amounts.set(
        value,
        interpretations.number ?? interpretations.timeRange?.first ??
          degreesOf(interpretations, name),
      );
    }
    return amounts.get(value);
  };
  return (a, b) => {
    const [first, second] = [amountOf(a), amountOf(b)];
    if (first !== undefined && second !== undefined) return order(first, second);
    return Number(first === undefined) - Number(second === undefined) ||
      order(String(a), String(b));
  };
}
