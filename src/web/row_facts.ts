import type { Entry } from "../store/store.ts";

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** `2026-01-31 12:00` is Apache's, `31-Jan-2026 12:00` nginx's, and `2026-Jan-31 12:00:00` lighttpd's. */
const TIME = /\b(\d{4}|\d\d)-(\d\d|[a-z]{3})-(\d{4}|\d\d) (\d\d):(\d\d)(?::(\d\d))?\b/i;
const SIZE = String.raw`(\d+(?:\.\d+)?)(?: ?([KMGTP])(?:i?B)?| ?B| bytes?)?`;
const SIZE_FIRST = new RegExp(`^ ${SIZE}(?: |$)`, "i");
const SIZE_ALONE = new RegExp(`^ ?${SIZE} $`, "i");

/** The time and the size in the text that follows a link on an index page. A size must stand beside a time. */
export function factsOfRow(row: string): Pick<Entry, "size" | "roughSize" | "modified"> {
  const text = row.replace(/\s+/g, " ");
  const time = TIME.exec(text);
  if (!time) return { size: null, modified: null };
  const modified = timeOf(time);
  const [, number, unit] = SIZE_ALONE.exec(text.slice(0, time.index)) ??
    SIZE_FIRST.exec(text.slice(time.index + time[0].length)) ?? [];
  if (!number) return { size: null, modified };
  if (!unit && !number.includes(".")) return { size: Number(number), modified };
  const power = unit ? "KMGTP".indexOf(unit.toUpperCase()) + 1 : 0;
  return { size: null, roughSize: Math.round(Number(number) * 1024 ** power), modified };
}

function timeOf(
  [, first = "", month = "", last = "", hour, minute, second]: string[],
): number | null {
  const [year, day] = first.length === 4 ? [first, last] : [last, first];
  const number = /\d/.test(month) ? Number(month) : MONTHS.indexOf(month.toLowerCase()) + 1;
  const date = `${year}-${String(number).padStart(2, "0")}-${day}`;
  // With two digits for the month, a day that comes first could also be a month.
  const isClear = first.length === 4 || !/\d/.test(month);
  return isClear && Date.parse(`${date}T${hour}:${minute}:${second ?? "00"}Z`) || null;
}
