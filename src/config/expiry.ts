import { Failure } from "../base/failure.ts";

const UNIT_SECONDS: Record<string, number> = { d: 86_400, h: 3600, m: 60 };

/** Signature Version 4 allows no longer. */
const MAX_SECONDS = 7 * 86_400;

/** The seconds in `1d`, `6h` or `30m`. `origin` names the flag or setting, for the error. */
export function parseExpiry(text: string, origin: string): number {
  const [, count, unit = ""] = /^(\d+)([dhm])$/.exec(text.trim()) ?? [];
  const seconds = Number(count) * (UNIT_SECONDS[unit] ?? NaN);
  if (!(seconds > 0)) {
    const detail = `${origin} is "${text}". Give a whole number above 0 of days, hours or minutes.`;
    throw new Failure("usage", "Invalid expiry format. Use: 1d, 6h, 30m", detail);
  }
  return withinLimit(seconds, text, origin);
}

/** A lifetime in seconds, if S3 allows a link to last that long. `text` is how it was written. */
export function withinLimit(seconds: number, text: string, origin: string): number {
  if (seconds > MAX_SECONDS) {
    const detail = `${origin} is "${text}", and S3 refuses links that live longer. Use 7d or less.`;
    throw new Failure("usage", "Maximum expiry is 7 days (604800 seconds)", detail);
  }
  return seconds;
}
