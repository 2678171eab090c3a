/**
 * Traces the edge of an image or a grid. In longitude and latitude that edge is curved, may go round a
 * pole or cross 180°, and may leave the Earth, as the corners of a geostationary image do.
 * @module
 */
import { boxOf, rounded, wrapped } from "./box.ts";
import {
  boundsOf,
  type Footprint,
  footprintOf,
  overlaps,
  type Point,
  type Polygon,
} from "./footprint.ts";

/** A rectangle that is laid on the Earth. */
export interface Surface {
  /** The place at these shares of the width and the height. Undefined off the Earth. */
  at(across: number, down: number): Point | undefined;
  /** For a map of the world that is cut open: the longitude opposite the cut. */
  centralMeridian?: number;
  /** How far from the truth its places may be anyway, in degrees. */
  uncertainty?: number;
}

/** The outline stays within this share of the image's size, and within so many degrees, of the edge. */
const TOLERANCE = { share: 1e-4, min: 2e-6, max: 0.002 };
/** The trace runs this far inside the edge, so that it never meets a pole, which has no longitude. */
const INSET = 1e-9;
/** A longer step could go either way round. */
const MAX_LONGITUDE_STEP = 30;
const MAX_HALVINGS = 36;
const MAX_POINTS = 8192;
const SEARCH_STEPS = 64;
/** A projected image of fewer degrees than this cannot fold or wrap, so its outline needs no check. */
const MAX_PLAIN_SIZE = 10;
const CHECKED_SHARES = [0.1, 0.37, 0.63, 0.9];

/** The footprint of a surface, or why it has none, as a clause. */
export function traceOutline(surface: Surface): Footprint | string {
  const inside = insideOf(surface);
  const centre = inside && surface.at(...inside);
  if (!inside || !centre) return "its coordinates lie off the Earth";
  const edge = new Edge(surface, inside);
  const size = 2 * Math.max(...[0, 1, 2, 3].map((side) => distance(centre, edge.at(side, centre))));
  const exact = Math.max(TOLERANCE.min, Math.min(size * TOLERANCE.share, TOLERANCE.max));
  const tolerance = Math.max(exact, surface.uncertainty ?? 0);
  const ring = edge.trace(centre, size, tolerance);
  const sides = sidesOf(ring, size).map((polygon) => {
    const footprint = footprintOf([polygon]);
    return fillsItsBox(polygon, tolerance) ? { box: footprint.box } : footprint;
  });
  const isPlain = size < MAX_PLAIN_SIZE && !edge.leavesEarth && surface.uncertainty === undefined;
  if (isPlain && sides[0] && sides.length === 1) return sides[0];
  const samples = CHECKED_SHARES.flatMap((across) =>
    CHECKED_SHARES.map((down) => surface.at(across, down) ?? centre)
  );
  const holds = (footprint: Footprint, [lon, lat]: Point) => {
    const [high, wide] = [2 * tolerance, 2 * tolerance / Math.cos(lat * Math.PI / 180)];
    return overlaps(footprint, boxOf(lon - wide, lat - high, lon + wide, lat + high));
  };
  // A ring divides the globe in two, and points of the image show which side is meant.
  return sides.find((footprint) => samples.every((sample) => holds(footprint, sample))) ??
    "its outline could not be traced";
}

/** The way round a surface. It runs from 0 to 4, with a corner at each whole number. */
class Edge {
  leavesEarth = false;

  constructor(private readonly surface: Surface, private readonly inside: [number, number]) {}

  /** The place at some way round, with the longitude that is nearest to that of `near`. */
  at(way: number, near: Point): Point {
    const side = Math.floor(way) % 4;
    const along = INSET + (way % 1) * (1 - 2 * INSET);
    const across = [along, 1 - INSET, 1 - along, INSET][side] ?? 0;
    const down = [INSET, along, 1 - INSET, 1 - along][side] ?? 0;
    const [lon, lat] = this.surface.at(across, down) ?? this.#limb(across, down) ?? near;
    const reference = this.surface.centralMeridian ?? near[0];
    return [reference + wrapped(lon - reference), lat];
  }

  /** The points of one round. The last is the first again, or 360° from it. Empty if there are too many. */
  trace(centre: Point, size: number, tolerance: number): Point[] {
    const ring = [this.at(0, centre)];
    const extend = (start: number, end: number, halvings: number, known?: Point) => {
      const from = ring.at(-1) ?? centre;
      const reference = this.surface.centralMeridian ?? from[0];
      const to: Point = known
        ? [reference + wrapped(known[0] - reference), known[1]]
        : this.at(end, from);
      const halfway = (start + end) / 2;
      const middle = this.at(halfway, from);
      const isStraight = Math.abs(to[0] - from[0]) <= MAX_LONGITUDE_STEP &&
        distanceFromEdge(middle, from, to) <= tolerance;
      if (isStraight || halvings === MAX_HALVINGS || ring.length > MAX_POINTS) ring.push(to);
      else {
        extend(start, halfway, halvings + 1, middle);
        extend(halfway, end, halvings + 1, to);
      }
    };
    // Where the Earth's limb meets the image's edge, there are corners that few steps would miss.
    const step = this.leavesEarth ? 1 / 32 : size < MAX_PLAIN_SIZE ? 1 / 2 : 1 / 4;
    for (let way = 0; way < 4; way += step) extend(way, way + step, 0);
    return ring.length > MAX_POINTS ? [] : ring;
  }

  /** The last place on the Earth, on the line from the inside to a point that is off it. */
  #limb(across: number, down: number): Point | undefined {
    this.leavesEarth = true;
    const [x, y] = this.inside;
    let [on, off] = [0, 1];
    let point: Point | undefined;
    for (let halvings = 0; halvings < MAX_HALVINGS; halvings++) {
      const share = (on + off) / 2;
      const found = this.surface.at(x + share * (across - x), y + share * (down - y));
      if (found) [on, point] = [share, found];
      else off = share;
    }
    return point;
  }
}

/** A point of a surface that is well on the Earth. */
function insideOf(surface: Surface): [across: number, down: number] | undefined {
  if (surface.at(0.5, 0.5)) return [0.5, 0.5];
  const shares = Array.from({ length: SEARCH_STEPS + 1 }, (_, step) => step / SEARCH_STEPS);
  const found = shares.flatMap((across) =>
    shares.filter((down) => surface.at(across, down)).map((down) => [across, down] as Point)
  );
  const mean = (axis: 0 | 1) => found.reduce((sum, point) => sum + point[axis], 0) / found.length;
  return found.length > 0 && surface.at(mean(0), mean(1)) ? [mean(0), mean(1)] : found[0];
}

/** The polygons that a traced ring could bound. */
function sidesOf(traced: Point[], size: number): Polygon[] {
  const [first, last] = [traced[0], traced.at(-1)];
  if (!first || !last) return [];
  const ring = traced.slice(0, -1);
  const turn = 360 * Math.round((last[0] - first[0]) / 360);
  if (turn !== 0) return [90, -90].map((pole) => [tidy(aroundPole(ring, turn, pole))]);
  const [west] = boundsOf(ring);
  const world: Point[] = [[west, -90], [west + 360, -90], [west + 360, 90], [west, 90]];
  // Only a very large image can hold both poles.
  return size > 90 ? [[tidy(ring)], [tidy(world), tidy(ring)]] : [[tidy(ring)]];
}

/** A ring that goes once round, cut open at 180° where it is nearest the pole, and closed along the pole. */
function aroundPole(ring: Point[], turn: number, pole: number): Point[] {
  const pointAt = (index: number): Point => {
    const [lon, lat] = ring[index % ring.length] ?? [0, 0];
    return [lon + turn * Math.floor(index / ring.length), lat];
  };
  const crossings = ring.flatMap(([lon, lat], index) => {
    const [nextLon, nextLat] = pointAt(index + 1);
    const meridian = Math.max(lon, nextLon) - wrapped(Math.max(lon, nextLon)) - 180;
    if (meridian <= Math.min(lon, nextLon)) return [];
    return [{ index, meridian, lat: lat + (nextLat - lat) * (meridian - lon) / (nextLon - lon) }];
  });
  const { index, meridian, lat } = crossings.reduce((a, b) => pole * b.lat > pole * a.lat ? b : a);
  const start = -turn / 2;
  const round = ring.map((_, step) => pointAt(index + 1 + step))
    .map(([lon, lat]): Point => [lon - meridian + start, lat]);
  return [[start, pole], [start, lat], ...round, [-start, lat], [-start, pole]];
}

/** Whether each edge of a polygon runs along a side of its box, as in Mercator or a map of the world. */
function fillsItsBox([ring = [], ...holes]: Polygon, tolerance: number): boolean {
  const bounds = boundsOf(ring);
  const isOn = (point: Point | undefined, side: number) =>
    Math.abs((point?.[side % 2] ?? NaN) - (bounds[side] ?? NaN)) <= tolerance;
  return holes.length === 0 &&
    ring.every((point, at) =>
      bounds.some((_, side) => isOn(point, side) && isOn(ring.at(at - 1), side))
    );
}

/** A ring without rounding noise, and without the points that this makes the same. */
function tidy(ring: Point[]): Point[] {
  return ring.map(([lon, lat]): Point => [rounded(lon), rounded(lat)])
    .filter(([lon, lat], at, all) => lon !== all[at - 1]?.[0] || lat !== all[at - 1]?.[1]);
}

/** Roughly how many degrees of arc lie between two places. */
function distance([lon0, lat0]: Point, [lon1, lat1]: Point): number {
  const narrowing = Math.cos((lat0 + lat1) * Math.PI / 360);
  return Math.hypot(wrapped(lon1 - lon0) * narrowing, lat1 - lat0);
}

function distanceFromEdge([lon, lat]: Point, [lon0, lat0]: Point, [lon1, lat1]: Point): number {
  const narrowing = Math.cos(lat * Math.PI / 180);
  const [x, y] = [(lon - lon0) * narrowing, lat - lat0];
  const [dx, dy] = [(lon1 - lon0) * narrowing, lat1 - lat0];
  const along = Math.max(0, Math.min(1, (x * dx + y * dy) / (dx * dx + dy * dy || 1)));
  return Math.hypot(x - along * dx, y - along * dy);
}
