/** Bytes in a kibibyte. */
export const KIB = 1024;

/** Bytes in a mebibyte. */
export const MIB = 1024 * KIB;

const SIZE_UNITS = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

/** `33,598,080`. By hand, since loading a locale would add to every start-up. */
export function grouped(count: number | bigint): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** `1 row`, `1,200 rows`. */
export function counted(count: number | bigint, noun: string): string {
  return `${grouped(count)} ${noun}${Number(count) === 1 ? "" : "s"}`;
}

/** `512 B`, `6.5 GiB`. */
export function byteSize(bytes: number): string {
  let unit = 0;
  while (bytes >= 1023.95 && unit < SIZE_UNITS.length - 1) {
    bytes /= KIB;
    unit++;
  }
  return `${unit === 0 ? bytes : bytes.toFixed(1)} ${SIZE_UNITS[unit]}`;
}

/** Milliseconds in a day. */
export const DAY_MS = 86_400_000;
let lastDay = { start: NaN, date: "" };

/** The date and `hh:mm:ss`. A Date is slow, and the rows of a listing tend to share their day. */
function dateAndClock(epochMs: number): [string, string] {
  const start = Math.floor(epochMs / DAY_MS) * DAY_MS;
  if (start !== lastDay.start) {
    lastDay = { start, date: new Date(start).toISOString().slice(0, -14) };
  }
  const two = (unitMs: number) =>
    String(100 + Math.floor((epochMs - start) / unitMs) % 60).slice(1);
  return [lastDay.date, `${two(3_600_000)}:${two(60_000)}:${two(1000)}`];
}

/** `2026-01-31T12:00:00Z`, with milliseconds only where there are some. */
export function isoTime(epochMs: number): string {
  if (epochMs % 1000 !== 0) return new Date(epochMs).toISOString();
  return `${dateAndClock(epochMs).join("T")}Z`;
}

/** `2026-01-31 12:00`, in UTC. */
export function shortTime(epochMs: number): string {
  const [date, clock] = dateAndClock(epochMs);
  return `${date} ${clock.slice(0, 5)}`;
}

/** Some items as `a, b and c`. */
export function listText(items: string[], conjunction: "and" | "or"): string {
  return [items.slice(0, -1).join(", "), ...items.slice(-1)].filter(Boolean).join(
    ` ${conjunction} `,
  );
}
