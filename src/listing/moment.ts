import { invalidValue } from "../base/failure.ts";

const MINUTE = 60_000;
const DAY = 1440 * MINUTE;
const UNIT_MS: Record<string, number> = { m: MINUTE, h: 60 * MINUTE, d: DAY, w: 7 * DAY };
const ISO = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d)?(\.\d+)? ?(Z|[-+]\d\d:?\d\d)?)?$/i;

/**
 * The first and last millisecond of `2026-01-31`, `2026-01-31T12:00` or `7d` ago. Times are UTC
 * unless they say otherwise. `origin` names the flag, for the error.
 */
export function parseMoment(text: string, origin: string): { first: number; last: number } {
  const ago = msAgo(text);
  if (ago !== undefined) return { first: ago, last: ago };
  const [, day = "", time, seconds, fraction, zone = "Z"] = ISO.exec(text.trim()) ?? [];
  const first = Date.parse(`${day}T${time ?? "00:00"}${seconds ?? ":00"}${fraction ?? ""}${zone}`);
  // The engine would take 30 February for a day in March.
  if (Number.isNaN(first) || !new Date(`${day}T00:00Z`).toISOString().startsWith(day)) {
    const forms = "a date (2026-01-31), a time (2026-01-31T12:00) or an age (30m, 6h, 7d, 2w)";
    throw invalidValue(origin, text, forms);
  }
  return { first, last: first + (fraction ? 1 : seconds ? 1000 : time ? MINUTE : DAY) - 1 };
}

/** The time at which something of an age such as `7d` was new. Undefined for any other text. */
export function msAgo(text: string): number | undefined {
  const [, count, unit = ""] = /^(\d+)([mhdw])$/.exec(text.trim()) ?? [];
  return count ? Date.now() - Number(count) * (UNIT_MS[unit] ?? NaN) : undefined;
}
