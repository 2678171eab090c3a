/**
 * What a file's attributes say of its place.
 * @module
 */
import { type Box, boxOf, isInDegrees, rounded, widthOf } from "../../../earth/box.ts";
import { boundsOf, type Footprint, type Point } from "../../../earth/footprint.ts";
import type { Group, Hierarchy } from "../arrays/model.ts";
import { attributeNumbers, attributeText } from "./variables.ts";

const SIDES = ["west", "south", "east", "north"];
const axisOf = (side: string) => /st$/.test(side) ? "longitude" : "latitude";
/** The names of a box's four sides in ACDD, GHRSST, GOES and NASA's products. */
const BOX_NAMES = [
  ["lon_min", "lat_min", "lon_max", "lat_max"].map((name) => `geospatial_${name}`),
  SIDES.map((side) => `${side}ernmost_${axisOf(side)}`),
  SIDES.map((side) => `geospatial_${side}bound_${axisOf(side)}`),
  SIDES.map((side) => `${side.replace(/./, (first) => first.toUpperCase())}BoundingCoordinate`),
];
/** No swath is so much taller than it is wide. */
const SLIVER = 20;

/** The box that a file states, or why it is none, as a clause. Undefined where it states none. */
export function statedFootprint({ groups, arrays }: Hierarchy): Footprint | string | undefined {
  const root = groups.get("/");
  // GOES's files keep their box in a variable of its own.
  const holders = [root, arrays.get("/geospatial_lat_lon_extent")].filter((one) => !!one);
  const stated = holders.flatMap((holder) =>
    BOX_NAMES.filter((names) => names.every((name) => holder.attributes.has(name)))
      .map((names) => names.map((name) => attributeNumbers(holder, name)[0] ?? NaN) as Box)
  );
  const outline = root && boundsOfOutline(root);
  const all = outline ? [...stated, outline] : stated;
  if (all.length === 0) return;
  const box = all.map(boxIn).find((one) => one !== undefined);
  return box ? { box } : "the box in its attributes is a placeholder, or is not in degrees";
}

function boxIn([west, first, east, second]: Box): Box | undefined {
  const [south, north] = [Math.min(first, second), Math.max(first, second)];
  const isPlaceholder = [first, east, second].every((side) => rounded(side) === rounded(west)) &&
    rounded(west) <= 0;
  if (isPlaceholder || !isInDegrees([west, south, east, north])) return;
  const box = boxOf(west, south, east, north);
  // An orbit passes every longitude, and Sentinel-5P then gives the greatest as its west.
  const isAllRound = west > east && SLIVER * widthOf(box) < north - south;
  return isAllRound ? boxOf(-180, south, 180, north) : box;
}

/** ACDD's outline is WKT with the latitude first, which some writers overlook. */
function boundsOfOutline(root: Group): Box | undefined {
  const text = attributeText(root, "geospatial_bounds");
  if (!text) return;
  const isInLatLon = /^(EPSG:(4326|4979))?$/i.test(attributeText(root, "geospatial_bounds_crs"));
  const points = (isInLatLon ? text.replace(/^[^(]*/, "").split(",") : []).map((point): Point => {
    const [first = NaN, second = NaN] = point.replace(/[()]/g, "").trim().split(/\s+/).map(Number);
    return [first, second];
  });
  const [a, b, c, d] = boundsOf(points);
  return Math.max(-a, c) > 90 ? [a, b, c, d] : [b, a, d, c];
}
