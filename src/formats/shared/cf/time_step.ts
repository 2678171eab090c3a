/**
 * The step between a coordinate's times, and the period that each of them then stands for.
 * @module
 */
import { wholeDuration } from "../../../base/duration.ts";
import { DAY_MS } from "../../../base/units.ts";
import type { CalendarDate } from "./calendars.ts";
import type { Clock } from "./time_units.ts";
import type { Sample } from "./values.ts";

/** Steps that differ by less than this share are the same, but for rounding. */
const SAME_STEP = 0.01;

/** The ISO 8601 duration between the times. Null where it varies. */
export function stepOf({ values, isWhole }: Sample, count: number, clock: Clock): string | null {
  const between = (from: number, to: number) =>
    Math.abs(clock.msOf(values.at(to) ?? NaN) - clock.msOf(values.at(from) ?? NaN));
  const mean = between(0, -1) / (count - 1);
  const steps = isWhole
    ? values.subarray(1).map((_, at) => between(at, at + 1))
    : Float64Array.of(between(0, 1), between(2, 3), mean);
  const areAll = (low: number, high: number) => steps.every((step) => step >= low && step <= high);
  const { yearLength = 365 } = clock.calendar;
  if (areAll((yearLength - 0.5) * DAY_MS, (yearLength + 1.5) * DAY_MS)) return "P1Y";
  const isEven = areAll(mean * (1 - SAME_STEP), mean * (1 + SAME_STEP));
  const mayBeMonths = !isEven || yearLength === 360 || mean > 30.1 * DAY_MS;
  if (mayBeMonths && areAll(27.5 * DAY_MS, 31.5 * DAY_MS)) return "P1M";
  if (!isEven || mean === 0) return null;
  return wholeDuration(mean, mean / 1000)?.text ?? `PT${Number((mean / 1000).toFixed(3))}S`;
}

/** The start and the end of the calendar's year, month or day that holds a time. Undefined for other steps. */
export function periodAround(
  ms: number,
  step: string,
  { calendar }: Clock,
): [start: number, end: number] | undefined {
  const today = Math.floor(ms / DAY_MS);
  if (step === "P1D") return [today * DAY_MS, (today + 1) * DAY_MS];
  const [year, month] = calendar.dateOf(today);
  const startOf = (...date: CalendarDate) => calendar.dayOf(date) * DAY_MS;
  if (step === "P1M") return [startOf(year, month, 1), startOf(year, month + 1, 1)];
  if (step === "P1Y") return [startOf(year, 1, 1), startOf(year + 1, 1, 1)];
}
