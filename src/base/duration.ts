/**
 * The steps of series, as ISO 8601 durations and in words.
 * @module
 */
import { DAY_MS } from "./units.ts";

const FORMS: [ms: number, form: string][] = [
  [DAY_MS, "P#D"],
  [3_600_000, "PT#H"],
  [60_000, "PT#M"],
  [1000, "PT#S"],
];
const NOUNS: Record<string, string> = {
  Y: "year",
  M: "month",
  D: "day",
  TH: "hour",
  TM: "minute",
  TS: "second",
};

/** A length as a whole number of the largest unit that fits it within `slack`, from days down to seconds. */
export function wholeDuration(ms: number, slack: number): { text: string; ms: number } | undefined {
  for (const [unit, form] of FORMS) {
    const count = Math.round(ms / unit);
    if (Math.abs(ms - count * unit) <= slack) {
      return { text: form.replace("#", String(count)), ms: count * unit };
    }
  }
}

/** A duration of one unit as `every month` or `every 6 hours`. */
export function everyText(duration: string): string {
  const [, ofDay = "", amount, unit] = /^P(T?)([\d.]+)(\w)$/.exec(duration) ?? [];
  const noun = NOUNS[ofDay + unit] ?? "";
  return `every ${amount === "1" ? noun : `${amount} ${noun}s`}`;
}
