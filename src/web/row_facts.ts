import type { Entry } from "../store/store.ts";

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
/** `2026-01-31 12:00` is Apache's, `31-Jan-2026 12:00` nginx's, and `2026-Jan-31 12:00:00` lighttpd's. */
const TIME = /\b(\d{4}|\d\d)-(\d\d|[a-z]{3})-(\d{4}|\d\d) (\d\d):(\d\d)(?::(\d\d))?\b/i;
const SIZE = String.raw`(\d+(?:\.\d+)?)(?: ?([KMGTP])(?:i?B)?| ?B| bytes?)?`;
const SIZE_FIRST = new RegExp(`^ ${SIZE}(?: |$)`, "i");
const SIZE_ALONE = new RegExp(`^ ?${SIZE} $`, "i");

/** IIS writes the date in its server's language, then the time, and then `<dir>` or the size. */
const BEFORE_LINK = /(?:^|\s)(\S.*?\d) (\d\d?):(\d\d)(?: ([AP])M)? (<dir>|\d+) $/i;

type RowFacts = Pick<Entry, "size" | "roughSize" | "modified">;

/** The time and the size that stand before a link, as on IIS's pages. A folder has no size. */
export function factsBeforeLink(lead: string): RowFacts | undefined {
  if (!lead.includes(":")) return;
  const text = lead.slice(lead.lastIndexOf("\n") + 1).replace(/\s+/g, " ");
  const [, date = "", hour, minute, half, size] = BEFORE_LINK.exec(text) ?? [];
  if (!size) return;
  const [first = NaN, second = NaN, third = NaN] = date.split(/[-./]/).map(Number);
  const [, name = "", day, year] = /([a-z]{3})[a-z]* (\d\d?), (\d{4})$/i.exec(date) ?? [];
  const month = MONTHS.indexOf(name.toLowerCase());
  // With slashes, only the American clock shows that the month comes first.
  const midnight = month >= 0
    ? Date.UTC(Number(year), month, Number(day))
    : first > 31
    ? Date.UTC(first, second - 1, third)
    : date.includes(".") || first > 12
    ? Date.UTC(third, second - 1, first)
    : half
    ? Date.UTC(third, first - 1, second)
    : NaN;
  const hours = half ? Number(hour) % 12 + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return {
    size: /\d/.test(size) ? Number(size) : null,
    modified: midnight + 60_000 * (60 * hours + Number(minute)) || null,
  };
}

/** The time and the size in the text that follows a link on an index page. A size must stand beside a time. */
export function factsOfRow(row: string): RowFacts {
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
