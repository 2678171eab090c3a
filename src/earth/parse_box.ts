import { invalidValue } from "../base/failure.ts";
import { type Box, boxOf, isInDegrees } from "./box.ts";

const DEGREES = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Parses a box, or a point. `origin` is what the caller calls it, for the error. */
export function parseBox(text: string, origin: string): Box {
  const words = text.replace(/[−–]/g, "-").replace(/^\s*[[(](.*)[\])]\s*$/s, "$1").trim()
    .split(/°?\s*,\s*|°?\s+|°$/).filter(Boolean);
  const numbers = words.map((word) => DEGREES.test(word) ? Number(word) : NaN);
  const [west = NaN, south = NaN, east = west, north = south] = numbers;
  const isComplete = (numbers.length === 2 || numbers.length === 4) && !numbers.includes(NaN);
  if (isComplete && isInDegrees([west, south, east, north])) return boxOf(west, south, east, north);
  const fault = !isComplete
    ? ""
    : Math.max(Math.abs(south), Math.abs(north)) > 90
    ? ". Longitude comes first, and a latitude lies between -90 and 90"
    : south > north
    ? ". South cannot be above north"
    : ". A longitude lies between -360 and 360";
  const rule = "degrees in quotes: 'WEST SOUTH EAST NORTH' for a box, or 'LON LAT' for a point";
  throw invalidValue(origin, text, rule + fault);
}
