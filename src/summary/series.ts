/**
 * Tells whether some periods are a regular series, and where it has gaps and overlaps.
 * @module
 */
import { wholeDuration } from "../base/duration.ts";
import { DAY_MS } from "../base/units.ts";
import type { Period } from "./period.ts";

/** Two starts are one step apart if they are within this share of it. */
const SAME_STEP = 0.05;
/** Runs of exposures with months between them are no series with gaps. */
const MIN_FILLED = 1 / 3;
const MONTH_MS = 30.436875 * DAY_MS;

/** From one time up to another, in milliseconds. */
export type Span = [from: number, to: number];

/** The time between the starts of a series. */
export interface Step {
  /** An ISO 8601 duration. */
  text: string;
  /** Its usual length. */
  ms: number;
  /** The time that is one step later. */
  after(ms: number): number;
}

/** A regular series. */
export interface Regularity {
  /** Unset where files of different lengths follow each other. */
  step?: Step;
  gaps: Span[];
  overlaps: Span[];
  /** Whether its files state the times that they stand for. If not, an overlap takes in its end. */
  isJoined: boolean;
}

/**
 * The step, gaps and overlaps of some periods, which are in order. Undefined where they are not regular.
 * Partitions are a series however few of them there are, and never overlap.
 */
export function regularityOf(all: Period[], arePartitions = false): Regularity | undefined {
  const periods = all.filter(({ from }, at) => from !== all[at + 1]?.from);
  const [first, last] = [periods[0], periods.at(-1)];
  if (!first || !last || periods.length < 3) return;
  const eachPair = <T>(work: (one: Period, next: Period) => T) =>
    periods.slice(1).map((next, at) => work(periods[at] ?? next, next));
  const steps = new Float64Array(eachPair((one, next) => next.from - one.from)).sort();
  const step = stepOf(steps[arePartitions ? 0 : (steps.length - 1) >> 1] ?? 0, periods);
  const isUsual = (passes: (one: Period, next: Period) => boolean) =>
    eachPair(passes).filter(Boolean).length >= Math.max(2, steps.length / 2);
  const slack = SAME_STEP * step.ms;
  const isEven = arePartitions ||
    isUsual((one, next) => Math.abs(step.after(one.from) - next.from) <= slack);
  const isJoined = isUsual((one, next) => Math.abs(next.from - one.to) <= Math.min(1000, slack));
  if (!isEven && !isJoined) return;
  const [gaps, overlaps]: [Span[], Span[]] = [[], []];
  let reach = -Infinity;
  const [leastGap, leastOverlap] = isJoined ? [1000, 1000] : [step.ms / 2, 0];
  eachPair((one, next) => {
    reach = Math.max(reach, one.to);
    const due = Math.max(reach, isJoined ? endOf(one) : step.after(one.from));
    if (next.from - due > leastGap) gaps.push([due, next.from]);
    if (reach - next.from > leastOverlap) overlaps.push([next.from, Math.min(reach, next.to)]);
  });
  const missing = gaps.reduce((sum, [from, to]) => sum + to - from, 0);
  if (!arePartitions && missing > (1 - MIN_FILLED) * (step.after(last.from) - first.from)) return;
  if (!arePartitions) overlaps.push(...repeatsIn(all));
  return {
    step: isEven ? step : undefined,
    isJoined,
    gaps,
    overlaps: arePartitions ? [] : overlaps.sort((a, b) => a[0] - b[0]),
  };
}

/** How many files most starts have. */
export function filesAtOnce(periods: Period[]): number {
  const starts = new Float64Array(periods.map(({ from }) => from)).sort();
  const counts: number[] = [];
  starts.forEach((from, at) => counts.push(from === starts[at - 1] ? (counts.pop() ?? 0) + 1 : 1));
  return new Int32Array(counts).sort()[(counts.length - 1) >> 1] ?? 0;
}

/** Where each time has one file, a second is an overlap. Tiles and bands have many at each. */
function repeatsIn(periods: Period[]): Span[] {
  const repeats = periods.filter(({ from }, at) =>
    from === periods[at + 1]?.from && from !== periods[at - 1]?.from
  );
  if (repeats.length === 0 || filesAtOnce(periods) > 1) return [];
  return repeats.map(({ from, to }) => [from, to]);
}

function stepOf(usual: number, periods: Period[]): Step {
  const months = Math.round(usual / MONTH_MS);
  const isMonthly = months > 0 && Math.abs(usual - months * MONTH_MS) <= 3 * DAY_MS &&
    !driftsThroughMonth(usual, periods);
  if (isMonthly) {
    const text = months % 12 === 0 ? `P${months / 12}Y` : `P${months}M`;
    return { text, ms: months * MONTH_MS, after: (ms) => monthsAfter(ms, months) };
  }
  const { text, ms } = wholeDuration(usual, usual / 100) ??
    { text: `PT${usual / 1000}S`, ms: usual };
  return { text, ms, after: (time) => time + ms };
}

/** Steps of just 30 days, say, are no months. */
function driftsThroughMonth(step: number, periods: Period[]): boolean {
  const first = periods[0]?.from ?? 0;
  const dayOf = (ms: number) => new Date(ms).getUTCDate();
  return periods.every(({ from }) => (from - first) % step === 0) &&
    periods.some(({ from }) => dayOf(from) !== dayOf(first));
}

/** An end may be written as the last second of its period. */
function endOf({ to }: Period): number {
  const minute = Math.ceil(to / 60_000) * 60_000;
  return minute - to <= 1000 ? minute : to;
}

/** A day that the later month lacks becomes its last. */
function monthsAfter(ms: number, months: number): number {
  const date = new Date(ms);
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months);
  if (date.getUTCDate() !== day) date.setUTCDate(0);
  return date.getTime();
}
