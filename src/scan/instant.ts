/** A stretch of time in nanoseconds since 1970, UTC: from `first` up to but not including `end`. */
export interface TimeRange {
  first: bigint;
  end: bigint;
}

const ISO =
  /^(\d{4})(?:-(\d\d?)(?:-(\d\d?)(?:(?:T| +)(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:[.,](\d*))?)?)?)? *(Z|UTC?|[-+]\d\d(?::?\d\d)?)?)?)?$/i;
/** FITS's form before 2000, whose years are all in the 1900s. */
const OLD = /^(\d\d?)\/(\d\d?)\/(\d\d)$/;
const SECOND = 1_000_000_000n;
const MS = 1_000_000n;

/** The time that a date covers, to its last written place: all of `2024`, or of `2024-03-01 12:00`. */
export function timeRangeOf(text: string): TimeRange | undefined {
  const old = OLD.exec(text);
  const parts = ISO.exec(old ? `19${old[3]}-${old[2]}-${old[1]}` : text);
  if (!parts) return;
  const written = parts.slice(1, 7).filter((part) => part !== undefined).map(Number);
  const [year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0] = written;
  const date = new Date(utc([year, month, day]));
  const isReal = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  // A leap second is 60, and ISO 8601 lets a day end at 24:00.
  if (!isReal || minute > 59 || second > 60 || hour * 3600 + minute * 60 + second > 86_400) return;
  const [, sign, zoneHours = 0, zoneMinutes = 0] = /([-+])(\d\d):?(\d\d)?/.exec(parts[8] ?? "") ??
    [];
  const offset = (sign === "-" ? -1 : 1) * (Number(zoneHours) * 60 + Number(zoneMinutes)) * 60_000;
  const at = (fields: number[]) => BigInt(utc(fields) - offset) * MS;
  const digits = (parts[7] ?? "").slice(0, 9);
  const first = at(written) + BigInt(digits.padEnd(9, "0"));
  if (digits) return { first, end: first + SECOND / 10n ** BigInt(digits.length) };
  return { first, end: at(written.with(-1, (written.at(-1) ?? 0) + 1)) };
}

/** The instant of a count of days or seconds, by astropy's name for its format. */
export function instantOfCount(count: number, format: unknown): bigint | undefined {
  const days = format === "mjd" ? count - 40_587 : format === "jd" ? count - 2_440_587.5 : NaN;
  const ms = Math.round(format === "unix" ? count * 1000 : days * 86_400_000);
  return Number.isFinite(ms) ? BigInt(ms) * MS : undefined;
}

function utc([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: number[]): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(hour, minute, second);
}
