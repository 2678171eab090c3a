/**
 * The time range of a file that follows the CF conventions.
 * @module
 */
import { modelTimeRangeOf } from "../../../base/instant.ts";
import { DAY_MS } from "../../../base/units.ts";
import { itemsIn, Unreadable } from "../arrays/reader.ts";
import type { EarthExtent, TimeSpan } from "../earth_extent.ts";
import { type Clock, clockOf, isTimeUnits, timeText } from "./time_units.ts";
import { type Coordinates, rangeOf, type Sample } from "./values.ts";
import { attributeText, type Variable } from "./variables.ts";

type Times = Pick<EarthExtent, "timeBounds"> & { time: TimeSpan };

const MAX_TIME_COORDINATES = 64;
/** Steps that differ by less than this share are the same, but for rounding. */
const SAME_STEP = 0.01;
const DURATIONS: [ms: number, form: string][] = [
  [DAY_MS, "P#D"],
  [3_600_000, "PT#H"],
  [60_000, "PT#M"],
  [1000, "PT#S"],
];

/** The coordinates that say when the data were taken. Several count only where none stands out. */
export function timeCoordinatesOf(variables: Variable[]): Variable[] {
  const ranked = variables.filter(({ units }) => isTimeUnits(units))
    .map((variable) => ({ variable, rank: rankOf(variable) }));
  const best = Math.max(1, ...ranked.map(({ rank }) => rank));
  return ranked.filter(({ rank }) => rank === best).map(({ variable }) => variable);
}

/** Why a file has no time though it has what looks like a coordinate of time, as a clause. */
export function whyNoTime(variables: Variable[]): string | undefined {
  const isTime = ({ name, standardName, axis }: Variable) =>
    standardName === "time" || axis === "T" || name.toLowerCase() === "time";
  return variables.some(isTime) ? "the units of its time name no date to count from" : undefined;
}

/** The range of some time coordinates together. */
export async function readTimes(variables: Variable[], coordinates: Coordinates): Promise<Times> {
  if (variables.length > MAX_TIME_COORDINATES) {
    throw new Unreadable(`it has more than ${MAX_TIME_COORDINATES} coordinates of time`);
  }
  const unordered = variables.filter(({ isDimension }) => !isDimension);
  const items = unordered.reduce((sum, { shape }) => sum + itemsIn(shape), 0);
  coordinates.requireAffordable(items, "its time");
  const all = await Promise.all(variables.map((variable) => readTime(variable, coordinates)));
  const [first] = all;
  if (first && all.every((one) => JSON.stringify(one) === JSON.stringify(first))) return first;
  const inOrder = (times: (string | null)[]) =>
    times.filter((time) => time !== null).sort((a, b) => Number(instantOf(a) - instantOf(b)));
  const times = inOrder(all.flatMap(({ time }) => [time.start, time.end]));
  const bounds = inOrder(all.flatMap(({ timeBounds = [] }) => timeBounds));
  return {
    time: { start: times[0] ?? "", end: times.at(-1) ?? "", calendar: first?.time.calendar },
    timeBounds: bounds[0] === undefined ? undefined : [bounds[0], bounds.at(-1) ?? null],
  };
}

/** 0 for a variable that is data, such as the date of the first frost. */
function rankOf({ name, standardName, axis, isDimension, uses }: Variable): number {
  const isNamed = /^(time|t)$/i.test(name);
  const isSaidToBe = standardName === "time" || axis === "T";
  if (!(isSaidToBe || isDimension || uses > 0 || /time/i.test(name))) return 0;
  // When a forecast began counts only where nothing says what it is for.
  if (standardName === "forecast_reference_time" || /^ref(erence)?_?time/i.test(name)) return 1;
  if (isDimension) return isSaidToBe || isNamed ? 6 : 4;
  return isSaidToBe ? 5 : isNamed || uses > 0 ? 3 : 2;
}

async function readTime(variable: Variable, coordinates: Coordinates): Promise<Times> {
  const { name, units, shape } = variable;
  const calendar = attributeText(variable, "calendar", "calendar_type").toLowerCase() || "standard";
  const clock = clockOf(units, calendar);
  if (typeof clock === "string") throw new Unreadable(clock);
  const [sample, edges] = await Promise.all([
    coordinates.sample(variable),
    outerCellsOf(variable, coordinates),
  ]);
  const range = rangeOf(sample.values);
  if (!range) throw new Unreadable(`its ${name} has only missing values`);
  const textOf = (value: number) => timeText(clock, clock.msOf(value));
  const [start, end] = range.map(textOf);
  if (!start || !end) throw new Unreadable(`its ${name} has values that are not dates`);
  const count = itemsIn(shape);
  const step = shape.length === 1 && count > 1 ? stepOf(sample, count, clock) : undefined;
  // Bounds that a tool has left behind, in other units, do not hold their own times.
  const areSound = edges.every((cell, at) => {
    const [value = NaN, [low = NaN, high = NaN] = []] = [sample.values.at(-at), rangeOf(cell)];
    return low <= value && value <= high;
  });
  const outer = areSound
    ? rangeOf(Float64Array.from(edges.flatMap((cell) => [...cell])))
    : undefined;
  const [from, to] = outer?.map(textOf) ?? [];
  return {
    time: { start, end, count, step, calendar },
    timeBounds: from && to ? [from, to] : undefined,
  };
}

/** The edges of the first cell and of the last. Only a search has a use for them. */
function outerCellsOf(
  { bounds, shape: [length] }: Variable,
  coordinates: Coordinates,
): Promise<Float64Array[]> {
  if (!bounds || coordinates.isBrief) return Promise.resolve([]);
  if (length === undefined) return Promise.all([coordinates.whole(bounds)]);
  return Promise.all([0, length - 1].map((row) => coordinates.rows(bounds, row, row + 1)));
}

/** The ISO 8601 duration between the times. Null where it varies. */
function stepOf({ values, isWhole }: Sample, count: number, clock: Clock): string | null {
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
  const isWholeCount = (ms: number) => Math.abs(mean - Math.round(mean / ms) * ms) <= mean / 1000;
  const [unit, form] = DURATIONS.find(([ms]) => isWholeCount(ms)) ?? [];
  return unit && form
    ? form.replace("#", String(Math.round(mean / unit)))
    : `PT${Number((mean / 1000).toFixed(3))}S`;
}

function instantOf(time: string): bigint {
  return modelTimeRangeOf(time)?.first ?? 0n;
}
