/**
 * A box as GeoJSON, STAC and GeoParquet write one.
 * @module
 */
import { listAt, type Value } from "../../base/value.ts";
import { type Box, boxOf, isInDegrees } from "../../earth/box.ts";
import type { Footprint } from "../../earth/footprint.ts";

/** Writers that transform a box to degrees may overshoot a pole by rounding. */
const PAST_POLE = 0.01;

/** The least and the greatest x and y in a list of corners, which may have heights and measures too. */
export function boundsIn(value: Value | undefined): Box | undefined {
  const numbers = listAt(value).filter((item) => typeof item === "number");
  if (![4, 6, 8].includes(numbers.length)) return;
  const [west = 0, south = 0] = numbers;
  const [east = 0, north = 0] = numbers.slice(numbers.length / 2);
  return [west, south, east, north];
}

/** The footprint of bounds that should be in degrees, or why they are not, as a clause. */
export function footprintOfBounds([west, south, east, north]: Box): Footprint | string {
  const onEarth = (lat: number) =>
    Math.abs(lat) > 90 && Math.abs(lat) <= 90 + PAST_POLE ? 90 * Math.sign(lat) : lat;
  return isInDegrees([west, onEarth(south), east, onEarth(north)])
    ? { box: boxOf(west, south, east, north) }
    : "its coordinates are not in degrees";
}
