/**
 * The time range of a file that follows the CF conventions.
 * @module
 */
import type { TimePair } from "../../part.ts";
import type { Hierarchy } from "../arrays/model.ts";
import { itemsIn, Unreadable } from "../arrays/reader.ts";
import type { TimeFinding, TimeSpan } from "../earth_extent.ts";
import { inOrder, type Source, weighTimes } from "../evidence.ts";
import { withoutPlaceholderTimes } from "./placeholders.ts";
import { isPlaceholderCoverage, statedCoverage, statedStep } from "./stated_time.ts";
import { periodAround, stepOf } from "./time_step.ts";
import { type Clock, clockOf, isTimeUnits, msInDuration, timeText } from "./time_units.ts";
import {
  finerTimesOf,
  offsetsOf,
  startsWithCellsOf,
  timeCoordinatesOf,
  whyNoTime,
} from "./time_variables.ts";
import {
  caveatOf,
  type Coordinates,
  Empty,
  MAX_PEEK_ITEMS,
  rangeOf,
  readEach,
  type Sample,
} from "./values.ts";
import { attributeText, type Variable } from "./variables.ts";

type Times = TimeFinding & { time: TimeSpan };

/** What the reading of one file's times shares. */
interface Reading {
  variables: Variable[];
  coordinates: Coordinates;
  coverage?: TimePair;
  /** The period that the file says each of its values stands for, such as `P1M`. */
  resolution?: string;
}

const MAX_TIME_COORDINATES = 64;

/** A file's time, from its coordinates and its attributes together. */
export async function readTime(
  hierarchy: Hierarchy,
  variables: Variable[],
  coordinates: Coordinates,
): Promise<TimeFinding> {
  const root = hierarchy.groups.get("/");
  const coverage = root && statedCoverage(root);
  const reading = { variables, coordinates, coverage, resolution: root && statedStep(root) };
  let fault: Unreadable | undefined;
  for (const group of timeCoordinatesOf(variables)) {
    // Only dates in text can stand in for a coordinate that has values which are not understood.
    if (fault && !(fault instanceof Empty) && !group[0]?.textLength) continue;
    const found = await readGroup(group, reading);
    if (!(found instanceof Unreadable)) return found;
    fault ??= found;
  }
  const reason = fault?.message ?? whyNoTime(hierarchy);
  // The common fields know ACDD's two ends, and so need only what follows from its other attributes.
  if (!coverage || root?.attributes.has("time_coverage_end")) return { time: reason };
  return { time: { start: coverage[0], end: coverage[1] } };
}

async function readGroup(group: Variable[], reading: Reading): Promise<TimeFinding | Unreadable> {
  const { variables, coordinates, coverage } = reading;
  if (group.length > MAX_TIME_COORDINATES) {
    return new Unreadable(`it has more than ${MAX_TIME_COORDINATES} coordinates of time`);
  }
  const [first] = group;
  const finer = first && group.length === 1 && !offsetsOf(first, variables)
    ? finerTimesOf(first, variables).filter(isSmall).slice(0, MAX_TIME_COORDINATES)
    : [];
  const unordered = group.filter(({ isDimension }) => !isDimension);
  const items = unordered.reduce((sum, { shape }) => sum + itemsIn(shape), 0);
  const readOwn = async (variable: Variable) => {
    coordinates.requireAffordable(items, "its time");
    return await readWithOffsets(variable, reading);
  };
  const readFiner = async (variable: Variable): Promise<Source<TimePair>> => {
    const { time: { start, end } } = await readCoordinate(variable, reading);
    return { name: `the variable ${variable.name}`, value: [start, end] };
  };
  const [own, others] = await Promise.all([
    readEach(group.map(readOwn)),
    readEach(finer.map(readFiner)),
  ]);
  const times = joined(own.values);
  if (!times) return own.faults.find((one) => !(one instanceof Empty)) ?? own.faults[0] ?? {};
  const timeCaveat = times.timeCaveat ?? caveatOf(own.faults, "time");
  // A plain peek has not read the bounds, and so cannot tell whether they agree.
  const isUnweighed = coordinates.isBrief && group.some(({ bounds }) => bounds);
  const stated = coverage && !isUnweighed && !isPlaceholderCoverage(coverage, times.time)
    ? [{ name: "the stated coverage", value: coverage }]
    : [];
  const source = { name: "the time coordinate", value: { ...times, timeCaveat } };
  return weighTimes(source, [...stated, ...others.values]);
}

/** The range of several coordinates together. */
function joined(all: Times[]): Times | undefined {
  const [first] = all;
  if (!first || all.every((one) => JSON.stringify(one) === JSON.stringify(first))) return first;
  const times = inOrder(all.flatMap(({ time }) => [time.start, time.end]));
  const bounds = inOrder(
    all.flatMap(({ timeBounds = [] }) => timeBounds.flatMap((end) => end ?? [])),
  );
  return {
    time: { start: times[0] ?? "", end: times.at(-1) ?? "", calendar: first.time.calendar },
    timeBounds: bounds[0] === undefined ? undefined : [bounds[0], bounds.at(-1) ?? null],
    timeCaveat: all.find(({ timeCaveat }) => timeCaveat)?.timeCaveat,
  };
}

/** A coordinate's times. Where it is only a reference, they are those that its offsets or steps lead to. */
async function readWithOffsets(variable: Variable, reading: Reading): Promise<Times> {
  const { variables, coverage } = reading;
  const offsets = offsetsOf(variable, variables);
  if (!offsets) return await readCoordinate(variable, reading);
  // A swath has an offset for each pixel, and its stated coverage says the same for no request.
  if (coverage && !isSmall(offsets)) return { time: { start: coverage[0], end: coverage[1] } };
  const { values: [shifted], faults } = await readEach([readShifted(variable, offsets, reading)]);
  if (shifted) return shifted;
  const timeCaveat = coverage ? undefined : caveatOf(faults, "time");
  return { ...await readCoordinate(variable, reading), timeCaveat };
}

async function readShifted(time: Variable, offsets: Variable, reading: Reading): Promise<Times> {
  if (isTimeUnits(offsets.units)) return await readCoordinate(offsets, reading);
  const { coordinates } = reading;
  const { clock, calendar } = clockIn(time);
  const unitMs = msInDuration(offsets.units) ?? NaN;
  const isPaired = itemsIn(time.shape) > 1 && startsWithCellsOf(offsets, time);
  const read = async (variable: Variable) =>
    isPaired ? await coordinates.whole(variable) : (await coordinates.sample(variable)).values;
  const [stored, shifts] = await Promise.all([read(time), read(offsets)]);
  const starts = withoutPlaceholderTimes(stored, unitOf(clock)).map(clock.msOf);
  const lengths = withoutPlaceholderTimes(shifts, unitMs).map((shift) => shift * unitMs);
  const [earliest = NaN, latest = NaN] = rangeOf(starts) ?? [];
  const [shortest = NaN, longest = NaN] = rangeOf(lengths) ?? [];
  const perStart = lengths.length / starts.length;
  const range = rangeOf(
    isPaired
      ? lengths.map((length, at) => length + (starts[Math.floor(at / perStart)] ?? NaN))
      : Float64Array.of(earliest + shortest, latest + longest),
  );
  const [start, end] = textsOf(range?.map(Math.round), clock, offsets);
  const count = itemsIn(offsets.shape) * (isPaired ? 1 : itemsIn(time.shape));
  return { time: { start, end, count, step: count > 1 ? null : undefined, calendar } };
}

async function readCoordinate(variable: Variable, reading: Reading): Promise<Times> {
  const { coordinates, resolution } = reading;
  const { shape } = variable;
  const { clock, calendar } = clockIn(variable);
  // Only a search has a use for the bounds.
  const [stored, edges] = await Promise.all([
    coordinates.sample(variable, (ends) => !withoutPlaceholders(ends).some(Number.isNaN)),
    coordinates.isBrief ? [] : coordinates.outerCells(variable),
  ]);
  function withoutPlaceholders(values: Float64Array): Float64Array {
    return withoutPlaceholderTimes(values, unitOf(clock));
  }
  const sample = { ...stored, values: withoutPlaceholders(stored.values) };
  const range = rangeOf(sample.values)?.map(clock.msOf);
  const [start, end] = textsOf(range, clock, variable);
  const count = itemsIn(shape);
  const step = shape.length === 1 && count > 1 ? stepOf(sample, count, clock) : undefined;
  // A series of months or years is one of means, and so is one that calls itself daily.
  const period = count === 1 || step === resolution ? resolution : step === "P1D" ? null : step;
  const outer = soundBounds(sample, edges)?.map(clock.msOf) ??
    range?.map((ms, side) => period ? periodAround(ms, period, clock)?.[side] ?? NaN : NaN);
  const [from, to] = outer?.map((ms) => timeText(clock, ms)) ?? [];
  return {
    time: { start, end, count, step, calendar },
    timeBounds: from && to ? [from, to] : undefined,
  };
}

/** Bounds that a tool has left behind, in other units, do not hold their own times. */
function soundBounds({ values }: Sample, edges: Float64Array[]): number[] | undefined {
  const areSound = edges.every((cell, at) => {
    const [value = NaN, [low = NaN, high = NaN] = []] = [values.at(-at), rangeOf(cell)];
    return low <= value && value <= high;
  });
  return areSound ? rangeOf(Float64Array.from(edges.flatMap((cell) => [...cell]))) : undefined;
}

function clockIn(variable: Variable): { clock: Clock; calendar: string } {
  const calendar = variable.textLength
    ? "proleptic_gregorian"
    : attributeText(variable, "calendar", "calendar_type").toLowerCase() || "standard";
  const clock = clockOf(variable.units, calendar);
  if (typeof clock === "string") throw new Unreadable(clock);
  return { clock, calendar };
}

function textsOf(range: number[] | undefined, clock: Clock, variable: Variable): TimePair {
  const { name, textLength } = variable;
  if (!range) throw new Empty(`its ${name} has ${textLength ? "no dates" : "only missing values"}`);
  const [start, end] = range.map((ms) => timeText(clock, ms));
  if (!start || !end) throw new Unreadable(`its ${name} has values that are not dates`);
  return [start, end];
}

/** The milliseconds in a clock's unit. A million are counted, since it rounds. */
function unitOf({ msOf }: Clock): number {
  return (msOf(1e6) - msOf(0)) / 1e6;
}

function isSmall({ shape }: Variable): boolean {
  return itemsIn(shape) <= MAX_PEEK_ITEMS;
}
