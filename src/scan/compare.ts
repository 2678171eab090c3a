import { sexagesimalDegrees } from "../base/sexagesimal.ts";
import { parseInteger, type Scalar } from "../base/value.ts";
import { instantOfCount, type Span, spanOf } from "./instant.ts";

/** How a value stands to a literal. */
export interface Verdict {
  /** -1, 0 or 1. NaN where they are not equal, and neither comes first. */
  sign: number;
  /** What is wrong with comparing them, or what had to be assumed. */
  doubt?: string;
  /** Set where "not equal" is sound, so that the doubt is about their order alone. */
  isAboutOrder?: boolean;
}

/** What is known of a value beside itself. */
export interface Setting {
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
interface Readings {
  text: string;
  number?: number | bigint;
  span?: Span;
  isAngle: boolean;
}

/** A function that compares values with a literal. Quotes keep a literal from being a number. */
export function comparer(
  literal: string,
  isQuoted: boolean,
): (value: NonNullable<Scalar>, setting: Setting) => Verdict {
  const wanted = readingsOf(literal);
  return (value, { name, timeFormat }) => {
    if (typeof value === "boolean") return compareLogical(value, wanted);
    if (Number.isNaN(value)) return { sign: NaN, doubt: "it is NaN", isAboutOrder: true };
    const isText = typeof value === "string";
    const given: Readings = isText
      ? readingsOf(value)
      : { text: String(value), number: value, isAngle: false };
    if (given.number !== undefined && wanted.number !== undefined) {
      return {
        sign: isQuoted && isText ? order(value, literal) : order(given.number, wanted.number),
      };
    }
    const instant = isText ? given.span?.first : instantOfCount(Number(value), timeFormat);
    if (instant !== undefined && wanted.span) return compareTimes(instant, given.span, wanted.span);
    return compareAngles(given, wanted, name) ??
      (isText ? compareText(given, wanted, isQuoted) : unlike("a number", wanted));
  };
}

function compareLogical(value: boolean, wanted: Readings): Verdict {
  if (!/^(t|true|f|false)$/i.test(wanted.text)) return unlike("a logical", wanted);
  return { sign: order(value, /^t/i.test(wanted.text)) };
}

function compareAngles(given: Readings, wanted: Readings, name: string): Verdict | undefined {
  const [angle, wantedAngle] = [degreesOf(given, name), degreesOf(wanted, name)];
  if (angle === undefined || wantedAngle === undefined) return;
  return { sign: Math.abs(angle - wantedAngle) < SAME_ANGLE ? 0 : order(angle, wantedAngle) };
}

/** For a text value that has no reading as a number, a time or an angle in common with the literal. */
function compareText(given: Readings, wanted: Readings, isQuoted: boolean): Verdict {
  const [givenKind, wantedKind] = [kindOf(given), kindOf(wanted)];
  const areBothText = givenKind === "text" && (isQuoted || wantedKind === "text");
  if (areBothText || given.text === wanted.text) return { sign: order(given.text, wanted.text) };
  // A name may be all digits, so two names can differ without either being a mistake.
  const mayBothBeNames = /text|number/.test(givenKind) && /text|number/.test(wantedKind);
  const isMistypedNumber = !isQuoted && givenKind !== "text" && /^[-+.\d]/.test(wanted.text);
  return { ...unlike(givenKind, wanted), isAboutOrder: mayBothBeNames && !isMistypedNumber };
}

function readingsOf(text: string): Readings {
  const trimmed = text.trim();
  return {
    text,
    number: !NUMBER.test(trimmed)
      ? undefined
      : /[.ed]/i.test(trimmed)
      ? Number(trimmed.replace(/d/i, "e"))
      : parseInteger(trimmed),
    span: spanOf(trimmed),
    isAngle: sexagesimalDegrees(trimmed, false) !== undefined,
  };
}

function kindOf({ number, span, isAngle }: Readings): string {
  return number !== undefined ? "a number" : span ? "a date" : isAngle ? "an angle" : "text";
}

function unlike(kind: string, wanted: Readings): Verdict {
  return { sign: NaN, doubt: `it is ${kind}, and ${wanted.text} is ${kindOf(wanted)}` };
}

function degreesOf({ text, number }: Readings, name: string): number | undefined {
  if (number !== undefined) return Number(number);
  const own = name.slice(Math.max(name.lastIndexOf("."), name.lastIndexOf(":")) + 1);
  return sexagesimalDegrees(text.trim(), RIGHT_ASCENSION.test(own) && !/DEC/i.test(own));
}

function compareTimes(instant: bigint, own: Span | undefined, wanted: Span): Verdict {
  const sign = instant < wanted.first ? -1 : instant >= wanted.end ? 1 : 0;
  const isCoarser = own && own.end - own.first >= DAY && wanted.end - wanted.first < DAY &&
    wanted.first < own.end && wanted.end > own.first;
  return {
    sign,
    doubt: isCoarser ? "it has no time of day, and was taken as midnight" : undefined,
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
      const readings = readingsOf(String(value));
      amounts.set(value, readings.number ?? readings.span?.first ?? degreesOf(readings, name));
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
