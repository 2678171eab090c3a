/**
 * The footprint of a grid that follows the CF conventions. It reaches to the outer edges of the cells.
 * @module
 */
import { boxOf, isInDegrees, wrapped } from "../../../earth/box.ts";
import type { Footprint } from "../../../earth/footprint.ts";
import {
  footprintOfAxes,
  footprintOfCells,
  footprintOfPoints,
  type Span,
} from "../../../earth/grids.ts";
import { footprintOfImage, type Transform } from "../../../earth/image.ts";
import { projectionOf } from "../../../earth/projection.ts";
import type { Group } from "../arrays/model.ts";
import { Unreadable } from "../arrays/reader.ts";
import { crsOfMapping } from "./grid_mapping.ts";
import type { Grid } from "./grids.ts";
import { type Coordinates, isInOrder, rangeOf } from "./values.ts";
import { attributeNumbers, type Variable } from "./variables.ts";

/** In a row of longitudes, a step of this many usual ones is a jump to another part of the globe. */
const JUMP = 10;

/** The footprint of a grid. It throws {@link Unreadable} where that cannot be worked out. */
export async function readFootprint(grid: Grid, coordinates: Coordinates): Promise<Footprint> {
  const read = { axes: ofAxes, points: ofPoints, projected: ofProjected }[grid.kind];
  const footprint = await read(grid, coordinates);
  if (typeof footprint === "object") return footprint;
  throw new Unreadable(footprint ?? `its ${grid.x.name} and ${grid.y.name} are not on the Earth`);
}

/** The box that a file's attributes state, by the Attribute Convention for Data Discovery. */
export function statedFootprint(root: Group | undefined): Footprint | undefined {
  const [west = NaN, south = NaN, east = NaN, north = NaN] = [
    ...["lon_min", "lat_min"],
    ...["lon_max", "lat_max"],
  ].map((name) => root && attributeNumbers(root, `geospatial_${name}`)[0]);
  return isInDegrees([west, south, east, north])
    ? { box: boxOf(west, south, east, north) }
    : undefined;
}

async function ofAxes({ x, y }: Grid, coordinates: Coordinates): Promise<Footprint | undefined> {
  const [lon, lat] = await Promise.all([
    spanOfAxis(x, coordinates, true),
    spanOfAxis(y, coordinates, false),
  ]);
  const isOnEarth = lon && lat && lon.low > -720 && lon.high < 1080 &&
    Math.max(-lat.low, lat.high) <= 90.01 + lat.largestCell;
  return isOnEarth ? footprintOfAxes(lon, lat) : undefined;
}

async function ofPoints({ x, y }: Grid, coordinates: Coordinates): Promise<Footprint | undefined> {
  const [lons, lats] = await Promise.all([coordinates.whole(x), coordinates.whole(y)]);
  const [rows, columns, ...more] = x.shape.filter((length) => length > 1);
  const degrees = [inDegrees(lons, x), inDegrees(lats, y)] as const;
  // A model may repeat its grid for each time.
  const cells = more.length === 1 ? (columns ?? 0) * (more[0] ?? 0) : lons.length;
  const repeats = more.length <= 1 &&
    degrees.every((all) => all.every((value, at) => Object.is(value, all[at % cells])));
  const isGrid = rows && columns && repeats && !x.dimensions?.slice(-2).some(isOfSamples);
  if (!isGrid) return footprintOfPoints(...degrees);
  const [lon, lat] = degrees.map((all) => all.subarray(0, cells));
  return lon && lat && footprintOfCells(lon, lat, more[0] ?? columns);
}

/** Whether a dimension counts things that are not side by side. */
function isOfSamples(dimension: string | null): boolean {
  return /^(n_?)?(obs|station|trajectory|profile|particle)/i.test(dimension ?? "");
}

async function ofProjected(
  { x, y, mapping }: Grid,
  coordinates: Coordinates,
): Promise<Footprint | string | undefined> {
  const spanOfRow = async (axis: Variable) => spanOf((await coordinates.axis(axis)).values);
  const [across, up, crs] = await Promise.all([
    spanOfRow(x),
    spanOfRow(y),
    mapping && crsOfMapping(mapping, x.units),
  ]);
  const projection = typeof crs === "object" ? await projectionOf(crs) : crs;
  if (typeof projection !== "object") return projection;
  if (!across || !up) return;
  const size = { width: x.shape[0] ?? 1, height: y.shape[0] ?? 1 };
  const [width, height] = [across.high - across.low, up.high - up.low];
  const transform: Transform = [width / size.width, 0, across.low, 0, height / size.height, up.low];
  return footprintOfImage(size, transform, projection);
}

async function spanOfAxis(
  axis: Variable,
  coordinates: Coordinates,
  isLongitude: boolean,
): Promise<AxisSpan | undefined> {
  const [length = 1] = axis.shape;
  const isEven = (ends: Float64Array) => {
    const step = (from: number, to: number) => Math.abs((ends[to] ?? 0) - (ends[from] ?? 0));
    return step(0, 3) / (length - 1) < 1.5 * Math.max(step(0, 1), step(2, 3));
  };
  // One cell has no neighbour to show its size.
  const [{ values, isWhole }, edges] = await Promise.all([
    coordinates.sample(axis, isLongitude ? isEven : undefined),
    length === 1 && axis.bounds && coordinates.whole(axis.bounds),
  ]);
  const [low, high] = edges ? rangeOf(inDegrees(edges, axis)) ?? [] : [];
  if (low !== undefined && high !== undefined) return { low, high, cell: 0, largestCell: 0 };
  const degrees = inDegrees(values, axis);
  return spanOf(isLongitude && isWhole ? inOneRun(degrees) : degrees);
}

/** A span whose cells at its two ends may differ. */
type AxisSpan = Span & { largestCell: number };

/** The values' range, with half a cell more at each end. */
function spanOf(values: Float64Array): AxisSpan | undefined {
  const sorted = values.filter((value) => !Number.isNaN(value)).sort();
  const [first, second = first] = sorted;
  const [last, beforeLast = last] = [sorted.at(-1), sorted.at(-2)];
  if (first === undefined || second === undefined || last === undefined) return;
  const cells = [second - first, last - (beforeLast ?? last)] as const;
  return {
    low: first - cells[0] / 2,
    high: last + cells[1] / 2,
    cell: Math.min(...cells),
    largestCell: Math.max(...cells),
  };
}

/** Longitudes that jump where they cross 0° or 180°, as one run that goes on past it. */
function inOneRun(lons: Float64Array): Float64Array {
  const stepsOf = (values: Float64Array) =>
    values.subarray(1).map((value, at) => Math.abs(value - (values[at] ?? 0)));
  const steps = stepsOf(lons).sort();
  const jumps = (steps.at(-1) ?? 0) > Math.max(JUMP * (steps[steps.length >> 1] ?? 0), 0);
  if (isInOrder(lons) && !jumps) return lons;
  const sorted = lons.filter((lon) => !Number.isNaN(lon)).map(wrapped).sort();
  const gaps = stepsOf(Float64Array.from([...sorted, (sorted[0] ?? 0) + 360]));
  const widest = gaps.reduce((best, gap, at) => gap > (gaps[best] ?? 0) ? at : best, 0);
  return sorted.map((lon, at) => at > widest ? lon - 360 : lon);
}

function inDegrees(values: Float64Array, { units }: Variable): Float64Array {
  return /^rad/i.test(units) ? values.map((angle) => angle * 180 / Math.PI) : values;
}
