import { isScalar } from "../../base/value.ts";
import type { KeywordMatch } from "../../formats/part.ts";
import { amountOf, degreesOf, kindOf, order, type Readings, readingsOf } from "./readings.ts";
import { compareVersions, namesVersion, type Version } from "./version.ts";

/** A value's place in a sort. Amounts come first, then times, versions and text. */
export type SortKey =
  | { kind: "amount" | "time"; at: number | bigint }
  | { kind: "version"; at: Version }
  | { kind: "text"; at: string };

const KINDS = ["amount", "time", "version", "text"];

/**
 * The sort keys of one keyword's values, read as a condition would read them. A value that is missing
 * or is not a single one has none. Digits are read as the other values suggest.
 */
export function sortKeysOf(matches: (KeywordMatch | undefined)[]): (SortKey | undefined)[] {
  const column = matches.map((match) => {
    if (!match) return;
    // A condition may test a filter's elements, but a sort takes the whole.
    const [amount, context] = amountOf({ ...match, tested: undefined });
    if (amount === null || !isScalar(amount) || Number.isNaN(amount)) return;
    return { name: match.name, readings: readingsOf(amount, context) };
  });
  const known = column.filter((cell) => cell !== undefined);
  const hasKind = (kind: string) => known.some(({ readings }) => kindOf(readings) === kind);
  const isCompactDate = ({ isText, timeRange, text }: Readings) =>
    isText && timeRange !== undefined && text.length >= 8;
  const prefersTimes = hasKind("a date") || known.every(({ readings }) => isCompactDate(readings));
  const hasVersions = hasKind("a version");
  return column.map((cell): SortKey | undefined => {
    if (!cell) return;
    const { readings, name } = cell;
    const time = readings.instant ?? readings.timeRange?.first;
    if (prefersTimes && time !== undefined) return { kind: "time", at: time };
    if (readings.version && (hasVersions || namesVersion(name))) {
      return { kind: "version", at: readings.version };
    }
    const amount = readings.number ?? degreesOf(readings, name);
    return amount === undefined
      ? { kind: "text", at: readings.text }
      : { kind: "amount", at: amount };
  });
}

/** Orders sort keys. `sign` is -1 to reverse them. A missing one goes last either way. */
export function compareSortKeys(a: SortKey | undefined, b: SortKey | undefined, sign = 1): number {
  if (!a || !b) return Number(!a) - Number(!b);
  if (a.kind === "version" && b.kind === "version") return sign * compareVersions(a.at, b.at);
  return sign * (KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || order(a.at, b.at));
}
