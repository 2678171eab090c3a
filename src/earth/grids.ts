/**
 * The footprints of data whose longitudes and latitudes are given as arrays. NaN is a missing value.
 * @module
 */
import { lonLatOf, separation, type Vector, vectorOf } from "../sky/sphere.ts";
import { type Box, boxAround, boxOf, isInside, widthOf, wrapped } from "./box.ts";
import type { Footprint } from "./footprint.ts";
import { traceOutline } from "./outline.ts";

/** The outer edges of a row of cells, and the size of the cells at its ends. */
export interface Span {
  low: number;
  high: number;
  cell: number;
}

/** Scattered points that leave no wider gap in longitude go all round the Earth. */
const MAX_GAP_ALL_ROUND = 5;
/** Those that then come this near a pole surround it. */
const NEAR_POLE = 88;
/** Neighbours in an array that lie further apart than this are scattered points, and no grid. */
const MAX_CELL = 20;
/** Cells that are this near, in cells, are neighbours. */
const NEIGHBOURS = 2.5;

/** The footprint of a grid that has an axis of longitudes and one of latitudes. */
export function footprintOfAxes(lon: Span, lat: Span): Footprint {
  const isAllRound = lon.high - lon.low >= 360 - lon.cell / 2;
  // A Gaussian grid's last latitude is a little over half a cell from the pole.
  const toPole = (edge: number) =>
    isAllRound && 90 - Math.abs(edge) < 0.6 * lat.cell ? 90 * Math.sign(edge) : edge;
  const [west, east] = isAllRound ? [-180, 180] : [lon.low, lon.high];
  return { box: boxOf(west, toPole(lat.low), east, toPole(lat.high)) };
}

/** The footprint of stations, a track or a mesh. Undefined where no point is on the Earth. */
export function footprintOfPoints(lons: Float64Array, lats: Float64Array): Footprint | undefined {
  const box = boxOfPoints(lons, lats)?.box;
  if (!box) return;
  const [west, south, east, north] = box;
  if (west === east && south === north) return { box };
  const toPole = (lat: number) =>
    widthOf(box) === 360 && Math.abs(lat) >= NEAR_POLE ? 90 * Math.sign(lat) : lat;
  return {
    box: [west, Math.min(south, toPole(south)), east, Math.max(north, toPole(north))],
    isLoose: true,
  };
}

/** The footprint of a grid that gives each cell's centre, row by row. */
export function footprintOfCells(
  lons: Float64Array,
  lats: Float64Array,
  columns: number,
): Footprint | undefined {
  const rows = lons.length / columns;
  const { box, isComplete } = boxOfPoints(lons, lats) ?? {};
  if (!box || Math.min(rows, columns) < 2) return footprintOfPoints(lons, lats);
  const vectorAt = (row: number, column: number) =>
    vectorOf(lons[row * columns + column] ?? NaN, lats[row * columns + column] ?? NaN);
  const [row, column] = [Math.floor((rows - 1) / 2), Math.floor((columns - 1) / 2)];
  const cell = Math.max(
    separation(vectorAt(row, column), vectorAt(row + 1, column)),
    separation(vectorAt(row, column), vectorAt(row, column + 1)),
  ) || 0;
  if (cell > MAX_CELL) return footprintOfPoints(lons, lats);
  const sidesMeet = Math.min(
    columns > 8 ? separation(vectorAt(row, 0), vectorAt(row, columns - 1)) : Infinity,
    rows > 8 ? separation(vectorAt(0, column), vectorAt(rows - 1, column)) : Infinity,
  ) < NEIGHBOURS * cell;
  const lat = { low: box[1] - cell / 2, high: box[3] + cell / 2, cell };
  if (sidesMeet && widthOf(box) >= 360 - NEIGHBOURS * cell) {
    return footprintOfAxes({ low: -180, high: 180, cell }, lat);
  }
  const at = (across: number, down: number) =>
    lonLatOf(interpolate(vectorAt, down * rows - 0.5, across * columns - 0.5, rows, columns));
  const traced = isComplete ? traceOutline({ at, uncertainty: cell / 20 }) : "";
  // A grid that folds over itself, or marks land with a number such as 0, has points outside its edge.
  if (typeof traced !== "string" && isInside(box, traced.box)) return traced;
  return { box: boxOf(box[0], lat.low, box[0] + widthOf(box), lat.high), isLoose: true };
}

/** Between the four nearest centres, or beyond them at the grid's edge. */
function interpolate(
  vectorAt: (row: number, column: number) => Vector,
  y: number,
  x: number,
  rows: number,
  columns: number,
): Vector {
  const row = Math.max(0, Math.min(Math.floor(y), rows - 2));
  const column = Math.max(0, Math.min(Math.floor(x), columns - 2));
  const mix = ([x0, y0, z0]: Vector, [x1, y1, z1]: Vector, share: number): Vector => [
    x0 + (x1 - x0) * share,
    y0 + (y1 - y0) * share,
    z0 + (z1 - z0) * share,
  ];
  const along = (row: number) => mix(vectorAt(row, column), vectorAt(row, column + 1), x - column);
  return mix(along(row), along(row + 1), y - row);
}

function boxOfPoints(
  lons: Float64Array,
  lats: Float64Array,
): { box: Box; isComplete: boolean } | undefined {
  // A box for each degree of longitude keeps the search for the widest gap short.
  const boxes: (Box | undefined)[] = new Array(360);
  let isComplete = true;
  for (let at = 0; at < lons.length; at++) {
    const [given = NaN, lat = NaN] = [lons[at], lats[at]];
    if (Math.abs(given) <= 720 && Math.abs(lat) <= 90) {
      const lon = wrapped(given);
      const box = boxes[Math.floor(lon + 180) % 360] ??= [lon, lat, lon, lat];
      if (lon < box[0]) box[0] = lon;
      if (lat < box[1]) box[1] = lat;
      if (lon > box[2]) box[2] = lon;
      if (lat > box[3]) box[3] = lat;
    } else isComplete = false;
  }
  const used = boxes.filter((box) => box !== undefined).map((box) => boxOf(...box));
  return used.length > 0 ? { box: boxAround(used, MAX_GAP_ALL_ROUND), isComplete } : undefined;
}
