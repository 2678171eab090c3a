/**
 * The footprint of an image, from its transform or from its ground control points.
 * @module
 */
import { lonLatOf, type Vector, vectorOf } from "../sky/sphere.ts";
import { boxOf, rounded } from "./box.ts";
import { boundsOf, type Footprint, type Point } from "./footprint.ts";
import { traceOutline } from "./outline.ts";
import type { Projection } from "./projection.ts";

/** From a pixel's column and row: `x = a·column + b·row + c`, and `y = d·column + e·row + f`. */
export type Transform = [a: number, b: number, c: number, d: number, e: number, f: number];

/** An image's size in pixels. */
export interface ImageSize {
  width: number;
  height: number;
}

/** A pixel whose coordinates are known. */
export interface ControlPoint {
  column: number;
  row: number;
  x: number;
  y: number;
}

/** Grids whose cells are centred on a pole reach half a cell past it. */
const MAX_PAST_POLE = { pixels: 1, degrees: 1 };
const MAX_CONTROL_POINTS = 512;
const MAX_REMEMBERED = 64;

/** An archive's images tend to share a few grids, and the whole disk of the Earth is slow to trace. */
const remembered = new WeakMap<Projection, Map<string, Footprint | string>>();

/** The coordinates of a place that is given in pixels. */
export function coordinatesAt(
  [a, b, c, d, e, f]: Transform,
  column: number,
  row: number,
): [x: number, y: number] {
  return [a * column + b * row + c, d * column + e * row + f];
}

/** The corners of an image, clockwise from its first pixel. One that is off the Earth is undefined. */
export function cornersOf(
  size: ImageSize,
  transform: Transform,
  projection: Projection,
): (Point | undefined)[] {
  const at = placer(size, transform, projection);
  return [at(0, 0), at(1, 0), at(1, 1), at(0, 1)];
}

/** The footprint of an image, or why it has none, as a clause. */
export function footprintOfImage(
  size: ImageSize,
  transform: Transform,
  projection: Projection,
): Footprint | string {
  if (!transform.every(Number.isFinite)) return "its coordinates are not numbers";
  if (projection.isGeographic) return inDegrees(size, transform, projection);
  const known = remembered.get(projection) ?? new Map();
  const key = [size.width, size.height, transform].join();
  const { centralMeridian } = projection;
  const footprint = known.get(key) ??
    traceOutline({ at: placer(size, transform, projection), centralMeridian });
  if (known.size === MAX_REMEMBERED) known.clear();
  remembered.set(projection, known.set(key, footprint));
  return footprint;
}

/**
 * The footprint of an image that has ground control points. A plane is fitted to them, and then bent
 * so that it passes through each.
 */
export function footprintOfControlPoints(
  { width, height }: ImageSize,
  points: ControlPoint[],
  projection: Projection,
): Footprint | string {
  const stride = Math.ceil(points.length / MAX_CONTROL_POINTS);
  const known = points.filter((_, at) => at % stride === 0).flatMap(({ column, row, x, y }) => {
    const point = projection.toLonLat(x, y);
    if (!point || !(Math.abs(point[1]) <= 90)) return [];
    return [{ across: column / width, down: row / height, vector: vectorOf(...point) }];
  });
  const plane = planeThrough(known);
  if (!plane) return "its ground control points do not span an area of the Earth";
  const misses = known.map(({ across, down, vector }) => {
    const fitted = plane(across, down);
    return { across, down, miss: eachAxis((axis) => vector[axis] - fitted[axis]) };
  });
  const at = (across: number, down: number) => {
    const weights = misses.map((point) =>
      (Math.hypot(point.across - across, point.down - down) + 1e-9) ** -3
    );
    const total = weights.reduce((sum, weight) => sum + weight);
    const fitted = plane(across, down);
    return lonLatOf(
      eachAxis((axis) =>
        misses.reduce((sum, { miss }, at) => sum + miss[axis] * (weights[at] ?? 0), 0) / total +
        fitted[axis]
      ),
    );
  };
  const worstMiss = Math.max(...misses.map(({ miss }) => Math.hypot(...miss))) * 180 / Math.PI;
  return traceOutline({ at, uncertainty: worstMiss / 10 });
}

function placer(
  { width, height }: ImageSize,
  transform: Transform,
  projection: Projection,
): (across: number, down: number) => Point | undefined {
  return (across, down) =>
    projection.toLonLat(...coordinatesAt(transform, across * width, down * height));
}

function inDegrees(size: ImageSize, transform: Transform, projection: Projection) {
  const corners = cornersOf(size, transform, projection).filter((corner) => corner !== undefined);
  const [west, south, east, north] = boundsOf(corners);
  const pixel = (north - south) / size.height;
  const limit = 90 + Math.max(MAX_PAST_POLE.degrees, Math.min(MAX_PAST_POLE.pixels * pixel, 15));
  if (south < -limit || north > limit || west < -540 || east > 540) {
    return "its coordinates are too large to be the degrees that it states";
  }
  const box = boxOf(west, south, east, north);
  const [, b, , d] = transform;
  if (b === 0 && d === 0) return { box };
  return { box, polygons: [[corners.map(([lon, lat]): Point => [rounded(lon), rounded(lat)])]] };
}

/** The least-squares plane. Undefined where the points lie on one line. */
function planeThrough(
  points: { across: number; down: number; vector: Vector }[],
): ((across: number, down: number) => Vector) | undefined {
  const mean = (of: (point: (typeof points)[number]) => number) =>
    points.reduce((sum, point) => sum + of(point), 0) / points.length;
  const [u, v] = [mean(({ across }) => across), mean(({ down }) => down)];
  const uu = mean(({ across }) => (across - u) ** 2);
  const vv = mean(({ down }) => (down - v) ** 2);
  const uv = mean(({ across, down }) => (across - u) * (down - v));
  const determinant = uu * vv - uv * uv;
  if (!(determinant > 1e-12)) return;
  const centre = eachAxis((axis) => mean(({ vector }) => vector[axis]));
  const withU = eachAxis((axis) => mean(({ across, vector }) => (across - u) * vector[axis]));
  const withV = eachAxis((axis) => mean(({ down, vector }) => (down - v) * vector[axis]));
  return (across, down) =>
    eachAxis((axis) =>
      centre[axis] + (
          (across - u) * (vv * withU[axis] - uv * withV[axis]) +
          (down - v) * (uu * withV[axis] - uv * withU[axis])
        ) / determinant
    );
}

function eachAxis(of: (axis: 0 | 1 | 2) => number): Vector {
  return [of(0), of(1), of(2)];
}
