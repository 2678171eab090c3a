/**
 * Checks for the values of options, which flags and the library share.
 * @module
 */
import { invalidValue } from "../base/failure.ts";
import type { Check } from "./settings.ts";

/** A checked value, or undefined where none was given. */
export function optional<T>(check: Check<T>, value: unknown, name: string): T | undefined {
  return value === undefined ? undefined : check(value, name);
}

/** Checks for an array of strings. */
export function strings(value: unknown, name: string): string[] {
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
  throw invalidValue(name, String(value), "an array of strings");
}

/** Checks for a count of bytes, such as `2880`, `64K` or `1MiB`. */
export function byteCount(min = 0): Check<number> {
  return (value, origin) => {
    const text = String(value);
    const [, digits = "", unit = " "] = /^(\d+(?:\.\d+(?= ?[KMGT]))?) ?(?:([KMGT])i?)?B?$/i
      .exec(text.trim()) ?? [];
    const count = Math.round(parseFloat(digits) * 1024 ** " KMGT".indexOf(unit.toUpperCase()));
    if (Number.isSafeInteger(count) && count >= min) return count;
    const rule = `a count of bytes from ${min} up, such as 2880, 64K or 2M`;
    throw invalidValue(origin, text, rule);
  };
}

/** Checks for one of some words. */
export function oneOf<Word extends string>(words: readonly Word[]): Check<Word> {
  return (value, origin) => {
    const word = words.find((each) => each === value);
    if (word !== undefined) return word;
    throw invalidValue(origin, String(value), `one of ${words.join(", ")}`);
  };
}
