/**
 * Turns readings of other clocks into UTC. JavaScript's dates know no leap seconds.
 * @module
 */

/** The months that began with one more leap second, from the IERS's Bulletin C. */
const LEAPS = ("1972-07 1973-01 1974-01 1975-01 1976-01 1977-01 1978-01 1979-01 1980-01 1981-07 " +
  "1982-07 1983-07 1985-07 1988-01 1990-01 1991-01 1992-07 1993-07 1994-07 1996-01 1997-07 " +
  "1999-01 2006-01 2009-01 2012-07 2015-07 2017-01").split(" ").map(Date.parse);
const TAI_AHEAD_IN_1972_MS = 10_000;
const TT_AHEAD_OF_TAI_MS = 32_184;
/** TCG and TCB agreed with TT at this time, and have run fast since. */
const COORDINATE_TIME_ZERO = Date.UTC(1977, 0, 1);

/** How far each scale is ahead of TAI, and the rate at which it gains. */
const SCALES: [name: RegExp, aheadMs: number, rate: number][] = [
  [/^(TAI|IAT)\b/i, 0, 0],
  [/^(TT|TDT|ET|TDB)\b/i, TT_AHEAD_OF_TAI_MS, 0],
  [/^GPS\b/i, -19_000, 0],
  [/^TCG\b/i, TT_AHEAD_OF_TAI_MS, 6.969290134e-10],
  [/^TCB\b/i, TT_AHEAD_OF_TAI_MS, 1.550519768e-8],
];
/** Old X-ray headers name a count or an epoch in place of a scale, and their dates are in UTC. */
const UNIVERSAL = /^($|UT|GMT|M?JD|\d)/i;

/** A clock's reading in UTC, both in milliseconds since 1970. Undefined for an unknown scale. */
export function inUtc(ms: number, scale: string): number | undefined {
  if (UNIVERSAL.test(scale)) return ms;
  const known = SCALES.find(([name]) => name.test(scale));
  if (!known) return;
  const [, aheadMs, rate] = known;
  const yearly = /^T[DC]B/i.test(scale) ? barycentricLeadMs(ms) : 0;
  const beforeLeaps = ms - aheadMs - yearly - rate * (ms - COORDINATE_TIME_ZERO) -
    TAI_AHEAD_IN_1972_MS;
  const leaps = LEAPS.filter((start, earlier) => beforeLeaps - 1000 * (earlier + 1) >= start);
  return Math.round(beforeLeaps - 1000 * leaps.length);
}

/** What TAI's clock read at a time in UTC, both in milliseconds since 1970. */
export function inTai(ms: number): number {
  return ms + TAI_AHEAD_IN_1972_MS + 1000 * LEAPS.filter((start) => ms >= start).length;
}

/** TDB gains on TT and loses again as the Earth goes round its orbit, by the sine of the mean anomaly. */
function barycentricLeadMs(ms: number): number {
  const days = (ms - Date.UTC(2000, 0, 1, 12)) / 86_400_000;
  return 1.657 * Math.sin((357.53 + 0.98560028 * days) * Math.PI / 180);
}
