/**
 * Weighs the sources of a file's place, and those of its time, against each other. One gives the
 * value. Another that disagrees with it by much is kept as a rival, which a search counts too.
 * @module
 */
import { modelTimeRangeOf, msOfInstant } from "../../base/instant.ts";
import { DAY_MS } from "../../base/units.ts";
import { type Box, boxOf, isInside, widthOf } from "../../earth/box.ts";
import type { Footprint } from "../../earth/footprint.ts";
import type { TimePair } from "../part.ts";
import type { PlaceFinding, TimeFinding, TimeSpan } from "./earth_extent.ts";

/** What one source gives. `name` is what a warning calls it, such as "the stated box". */
export interface Source<T> {
  name: string;
  value: T;
}

/** How far another source may reach past the one that gives the value: a share of its size, and degrees. */
const MAY_EXCEED = { share: 0.1, degrees: 0.02 };
/** It may fall short by more, since a stated box often joins the centres of large cells. */
const MAY_FALL_SHORT = { share: 1, degrees: 1 };
/** Writers give a box as wide as this for data that cross 180°, by taking the least and the greatest longitude. */
const NEARLY_ALL_LONGITUDES = 340;
const HOUR_MS = 3_600_000;
/** One time value may stand for a mean of up to a year. */
const LONGEST_MEAN_MS = 367 * DAY_MS;

/** The place that one source gives, with those of the others that disagree. */
export function weighPlaces(own: Source<Footprint>, others: Source<Footprint>[]): PlaceFinding {
  const rivals = others.flatMap((other) => {
    const value = withUsefulLongitudes(other.value, own.value.box);
    return boxesAgree(own.value.box, value.box) ? [] : [{ ...other, value }];
  });
  if (!rivals[0]) return { footprint: own.value };
  return {
    footprint: own.value,
    footprintCaveat: disagreement(own, rivals[0]),
    rivalFootprints: rivals.map(({ value }) => value),
  };
}

/** Whether another source's box says much the same as the one that gives the value. */
export function boxesAgree(own: Box, other: Box): boolean {
  return isInside(other, grown(own, MAY_EXCEED)) && isInside(own, grown(other, MAY_FALL_SHORT));
}

/**
 * The time that one source gives, weighed against others. One that agrees widens its bounds, as a stated
 * month does for a single value.
 */
export function weighTimes(
  own: Source<TimeFinding & { time: TimeSpan }>,
  others: Source<TimePair>[],
): TimeFinding {
  const { time: { start, end, count = 1 }, timeBounds } = own.value;
  const ends = [start, end, ...timeBounds ?? []].filter((time) => time !== null);
  const [first, last] = [Math.min(...ends.map(msOf)), Math.max(...ends.map(msOf))];
  const step = (msOf(end) - msOf(start)) / Math.max(1, count - 1);
  const mayExceed = first === last
    ? LONGEST_MEAN_MS
    : Math.max(1.5 * step || last - first, 0.1 * (last - first), DAY_MS);
  const agrees = ({ value }: Source<TimePair>) => {
    const [from, to] = [msOf(value[0]), msOf(exclusiveEnd(value[1]))];
    const mayFallShort = Math.max(to - from, 1.5 * step, (last - first) * Number(!step), HOUR_MS);
    return Math.max(first - from, to - last) <= mayExceed &&
      Math.max(from - first, last - to) <= mayFallShort;
  };
  const rivals = others.filter((other) => !agrees(other));
  const wider = others.filter(agrees).flatMap(({ value: [from, to] }) => [from, exclusiveEnd(to)])
    .filter((time) => msOf(time) < first || msOf(time) > last);
  const [from = start, ...later] = inOrder([...ends, ...wider]);
  return {
    ...own.value,
    ...wider.length > 0 && { timeBounds: [from, later.at(-1) ?? end] },
    ...rivals[0] &&
      { timeCaveat: disagreement(own, rivals[0]), rivalTimes: rivals.map(({ value }) => value) },
  };
}

/** Some times from the earliest to the latest. A model's calendar may have written them. */
export function inOrder(times: string[]): string[] {
  const instantOf = (time: string) => modelTimeRangeOf(time)?.first ?? 0n;
  return times.toSorted((a, b) => Number(instantOf(a) - instantOf(b)));
}

/** A time in milliseconds since 1970. */
export function msOf(time: string): number {
  return msOfInstant(modelTimeRangeOf(time)?.first ?? 0n);
}

/** An end that is only a date includes all of that day. */
function exclusiveEnd(time: string): string {
  return time.includes("T") ? time : `${time}T24:00:00Z`;
}

function disagreement(own: Source<unknown>, other: Source<unknown>): string {
  return `${own.name} and ${other.name} disagree, so a search counts both`;
}

function withUsefulLongitudes(other: Footprint, own: Box): Footprint {
  const [west, , east] = own;
  const [, south, , north] = other.box;
  const isAt180 = west > east || west === -180 || east === 180;
  return isAt180 && widthOf(other.box) > NEARLY_ALL_LONGITUDES
    ? { box: [west, south, east, north] }
    : other;
}

function grown(box: Box, { share, degrees }: typeof MAY_EXCEED): Box {
  const [west, south, , north] = box;
  const [across, up] = [widthOf(box), north - south].map((size) => share * size + degrees) as [
    number,
    number,
  ];
  return boxOf(west - across, south - up, west + widthOf(box) + across, north + up);
}
