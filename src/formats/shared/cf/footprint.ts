/**
 * The footprint of a grid that follows the CF conventions. It reaches to the outer edges of the cells.
 * @module
 */
import { type Box, boxAround, boxOf, widthOf, wrapped } from "../../../earth/box.ts";
import type { Footprint } from "../../../earth/footprint.ts";
import {
  footprintOfAxes,
  footprintOfCells,
  footprintOfPoints,
  type Span,
} from "../../../earth/grids.ts";
import { footprintOfImage, type ImageSize, type Transform } from "../../../earth/image.ts";
import { projectionOf } from "../../../earth/projection.ts";
import { itemsIn, Unreadable } from "../arrays/reader.ts";
import type { Source } from "../evidence.ts";
import { systemsOfMapping } from "./grid_mapping.ts";
import type { CoordinateGrid, Grid } from "./grids.ts";
import { withoutPlaceholderPlaces } from "./placeholders.ts";
import { type Coordinates, Empty, isInOrder, MAX_PEEK_ITEMS, rangeOf } from "./values.ts";
import { type Annotated, attributeNumbers, type Variable } from "./variables.ts";

/** A grid's footprint, and then those that other descriptions of its reference system give. */
export type GridFootprints = [Source<Footprint>, ...Source<Footprint>[]];

/** In a row of longitudes, a step of this many usual ones is a jump to another part of the globe. */
const JUMP = 10;

/** The footprint of a grid. It throws {@link Unreadable} where that cannot be worked out. */
export async function readFootprint(grid: Grid, coordinates: Coordinates): Promise<GridFootprints> {
  if (grid.kind === "transform") return await ofMapped(grid.mapping, "", grid.size, grid.transform);
  if (grid.kind === "projected") return await ofProjected(grid, coordinates);
  const value = await (grid.kind === "axes" ? ofAxes : ofPoints)(grid, coordinates);
  if (value) return [{ name: "the coordinates", value }];
  throw new Unreadable(`its ${grid.x.name} and ${grid.y.name} are not on the Earth`);
}

async function ofAxes(
  grid: CoordinateGrid,
  coordinates: Coordinates,
): Promise<Footprint | undefined> {
  const [lon, lat] = await Promise.all([
    spanOfAxis(grid.x, coordinates, "longitude"),
    spanOfAxis(grid.y, coordinates, "latitude"),
  ]);
  const isOnEarth = lon.low > -720 && lon.high < 1080 &&
    Math.max(-lat.low, lat.high) <= 90.01 + lat.largestCell;
  const shift = primeMeridianOf(grid);
  if (!isOnEarth) return;
  return footprintOfAxes({ ...lon, low: lon.low + shift, high: lon.high + shift }, lat);
}

async function ofPoints(
  grid: CoordinateGrid,
  coordinates: Coordinates,
): Promise<Footprint | undefined> {
  const { x, y } = grid;
  const [rows, columns, ...more] = x.shape.filter((length) => length > 1);
  const read = async (variable: Variable, units = variable) =>
    inDegrees(await coordinates.whole(variable), units);
  // Cells that form a grid show their edges by their neighbours.
  const readEdges = (axis: Variable) =>
    !columns && axis.bounds && itemsIn(axis.bounds.shape) <= MAX_PEEK_ITEMS
      ? read(axis.bounds, axis)
      : undefined;
  const [given, lats, lonEdges, latEdges] = await Promise.all([
    read(x),
    read(y),
    readEdges(x),
    readEdges(y),
  ]);
  const shift = primeMeridianOf(grid);
  const placed = withoutPlaceholderPlaces(given, lats);
  const lons = shift ? placed.map((lon) => lon + shift) : placed;
  if (!rangeOf(lons) || !rangeOf(lats)) {
    throw new Empty(`its ${x.name} and ${y.name} have only missing values`);
  }
  // A model may repeat its grid for each time.
  const cells = more.length === 1 ? (columns ?? 0) * (more[0] ?? 0) : lons.length;
  const repeats = more.length <= 1 &&
    [lons, lats].every((all) => all.every((value, at) => Object.is(value, all[at % cells])));
  if (rows && columns && repeats && !x.dimensions?.slice(-2).some(isOfSamples)) {
    return footprintOfCells(lons.subarray(0, cells), lats.subarray(0, cells), more[0] ?? columns);
  }
  const centres = footprintOfPoints(lons, lats);
  if (!centres || !lonEdges || !latEdges) return centres;
  const boxes = Array.from(lons, (lon, at) => {
    const edgesOf = (all: Float64Array) =>
      all.subarray(at * all.length / lons.length, (at + 1) * all.length / lons.length);
    const [west, east] = edgesAround(lon - shift, edgesOf(lonEdges), true) ?? [];
    const [south, north] = edgesAround(lats[at] ?? NaN, edgesOf(latEdges), false) ?? [];
    if (west === undefined || east === undefined || south === undefined) return [];
    return [boxOf(west + shift, south, east + shift, north ?? south)];
  }).flat();
  return withCells(centres, boxes);
}

function withCells(centres: Footprint, cells: Box[]): Footprint {
  if (cells.length === 0) return centres;
  const isAllRound = widthOf(centres.box) === 360;
  const box = boxAround([centres.box, ...cells], isAllRound ? 360 : 0);
  return cells.length === 1 && !centres.isLoose ? { box } : { box, isLoose: true };
}

/** Whether a dimension counts things that are not side by side. */
function isOfSamples(dimension: string | null): boolean {
  return /^(n_?)?(obs|station|trajectory|profile|particle)/i.test(dimension ?? "");
}

/** Longitudes count from Greenwich, unless their own mapping says otherwise. */
function primeMeridianOf({ mapping }: CoordinateGrid): number {
  return (mapping && attributeNumbers(mapping, "longitude_of_prime_meridian")[0]) ?? 0;
}

async function ofProjected(
  { x, y, mapping }: CoordinateGrid,
  coordinates: Coordinates,
): Promise<GridFootprints> {
  const [across, up] = await Promise.all([
    spanOfAxis(x, coordinates, "projected"),
    spanOfAxis(y, coordinates, "projected"),
  ]);
  const size = { width: x.shape[0] ?? 1, height: y.shape[0] ?? 1 };
  const [width, height] = [across.high - across.low, up.high - up.low];
  const transform: Transform = [width / size.width, 0, across.low, 0, height / size.height, up.low];
  return await ofMapped(mapping ?? { attributes: new Map() }, x.units, size, transform);
}

async function ofMapped(
  mapping: Annotated,
  units: string,
  size: ImageSize,
  transform: Transform,
): Promise<GridFootprints> {
  const systems = await systemsOfMapping(mapping, units);
  const outcomes = await Promise.all(systems.map(async ({ name, value: crs }) => {
    const projection = typeof crs === "string" ? crs : await projectionOf(crs);
    const value = typeof projection === "string"
      ? projection
      : footprintOfImage(size, transform, projection);
    return typeof value === "string" ? value : { name, value };
  }));
  const [first, ...others] = outcomes.filter((outcome) => typeof outcome === "object");
  if (!first) throw new Unreadable(String(outcomes[0]));
  return [first, ...others];
}

/** A span whose cells at its two ends may differ. */
type AxisSpan = Span & { largestCell: number };

/** An axis's range. Each end reaches to its cell's bounds, or else half a cell further. */
async function spanOfAxis(
  axis: Variable,
  coordinates: Coordinates,
  kind: "longitude" | "latitude" | "projected",
): Promise<AxisSpan> {
  const [length = 1] = axis.shape;
  const isLongitude = kind === "longitude";
  const isEven = (ends: Float64Array) => {
    const step = (from: number, to: number) => Math.abs((ends[to] ?? 0) - (ends[from] ?? 0));
    return step(0, 3) / (length - 1) < 1.5 * Math.max(step(0, 1), step(2, 3));
  };
  const [{ values, isWhole }, outerCells] = await Promise.all([
    kind === "projected"
      ? coordinates.axis(axis)
      : coordinates.sample(axis, isLongitude ? isEven : undefined),
    coordinates.outerCells(axis),
  ]);
  const converted = (values: Float64Array) =>
    kind === "projected" ? values : inDegrees(values, axis);
  const centres = converted(values);
  const sorted = (isLongitude && isWhole ? inOneRun(centres) : centres)
    .filter((value) => !Number.isNaN(value)).sort();
  const [first, second = first] = sorted;
  const [last, beforeLast = last] = [sorted.at(-1), sorted.at(-2)];
  if (first === undefined || second === undefined || last === undefined) {
    throw new Empty(`its ${axis.name} has only missing values`);
  }
  const edgeOf = (centre: number, side: 0 | 1) =>
    outerCells.flatMap((edges, at) => {
      const own = centres.at(-at) ?? NaN;
      const isSame = Math.abs(isLongitude ? wrapped(own - centre) : own - centre) < 1e-9;
      const edge = isSame ? edgesAround(own, converted(edges), isLongitude)?.[side] : undefined;
      return edge === undefined ? [] : edge + centre - own;
    })[0];
  const cells = [second - first, last - (beforeLast ?? last)] as const;
  return {
    low: edgeOf(first, 0) ?? first - cells[0] / 2,
    high: edgeOf(last, 1) ?? last + cells[1] / 2,
    cell: Math.min(...cells),
    largestCell: Math.max(...cells),
  };
}

/** The least and the greatest of a cell's edges. Undefined where they do not hold its centre. */
function edgesAround(
  centre: number,
  edges: Float64Array,
  isLongitude: boolean,
): [low: number, high: number] | undefined {
  const around = (edges: Float64Array) => {
    const range = rangeOf(edges);
    return range && range[0] <= centre && centre <= range[1] && range[0] < range[1]
      ? range
      : undefined;
  };
  if (!isLongitude) return around(edges);
  const nearest = around(edges.map((edge) => centre + wrapped(edge - centre)));
  // Only a cell with two edges, as a zonal mean has, can reach more than half way round.
  return edges.length === 2 && (edges[0] ?? 0) < (edges[1] ?? 0)
    ? around(edges) ?? nearest
    : nearest;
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
