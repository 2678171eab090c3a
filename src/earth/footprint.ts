/**
 * The part of the Earth that some data cover. It is plain data, which an index stores.
 * @module
 */
import { type Box, boxAround, boxesOverlap, boxOf, isInside, isPole, widthOf } from "./box.ts";

/** A longitude and a latitude. */
export type Point = [lon: number, lat: number];

/**
 * An outer ring, and then its holes. Edges are straight in longitude and latitude. A ring that crosses
 * 180° runs on past it, and one around a pole is closed along that pole's latitude.
 */
export type Polygon = Point[][];

/** Where on Earth some data lie. */
export interface Footprint {
  box: Box;
  /** The real outline, where that is not the box. */
  polygons?: Polygon[];
  /** Set where it is only the box around scattered things, and so has places with no data. */
  isLoose?: boolean;
}

/** The footprint of some polygons. */
export function footprintOf(polygons: Polygon[]): Footprint {
  const boxes = polygons.map(([outer = []]) => boxOf(...boundsOf(outer)));
  return { box: boxAround(boxes), polygons };
}

/** The footprint of all of these together. */
export function unionOf([first, ...rest]: [Footprint, ...Footprint[]]): Footprint {
  if (rest.length === 0) return first;
  const all = [...new Map([first, ...rest].map((one) => [JSON.stringify(one), one])).values()];
  if (all.length === 1) return first;
  return {
    box: boxAround(all.map(({ box }) => box)),
    polygons: all.flatMap(polygonsOf),
    isLoose: all.some(({ isLoose }) => isLoose) || undefined,
  };
}

/** A footprint's outline, even where that is its box. */
export function polygonsOf({ box, polygons }: Footprint): Polygon[] {
  const [west, south, , north] = box;
  const east = west + widthOf(box);
  return polygons ?? [[[[west, south], [east, south], [east, north], [west, north]]]];
}

/** Whether a footprint and a box have a point in common. */
export function overlaps({ box: own, polygons }: Footprint, box: Box): boolean {
  if (!boxesOverlap(own, box)) return false;
  if (!polygons || isPole(box) || isInside(own, box)) return true;
  const [west, south, , north] = box;
  const width = widthOf(box);
  return polygons.some((polygon) => {
    const [least, , most] = boundsOf(polygon[0] ?? []);
    const firstTurn = Math.ceil((least - west - width) / 360);
    for (let left = west + 360 * firstTurn; left <= most; left += 360) {
      if (meets(polygon, [left, south, left + width, north])) return true;
    }
    return false;
  });
}

/** The smallest and largest coordinates of some points. */
export function boundsOf(points: Point[]): Box {
  const bounds: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [lon, lat] of points) {
    bounds[0] = Math.min(bounds[0], lon);
    bounds[1] = Math.min(bounds[1], lat);
    bounds[2] = Math.max(bounds[2], lon);
    bounds[3] = Math.max(bounds[3], lat);
  }
  return bounds;
}

/** In the plane: either an edge touches the rectangle, or all of the rectangle is on one side. */
function meets(polygon: Polygon, rectangle: Box): boolean {
  const [x, y] = rectangle;
  let holdsCorner = false;
  for (const ring of polygon) {
    let from = ring.at(-1) ?? [0, 0];
    for (const to of ring) {
      if (touches(from, to, rectangle)) return true;
      const [[x0, y0], [x1, y1]] = [from, to];
      if (y0 > y !== y1 > y && x < x0 + (x1 - x0) * (y - y0) / (y1 - y0)) {
        holdsCorner = !holdsCorner;
      }
      from = to;
    }
  }
  return holdsCorner;
}

function touches([x0, y0]: Point, [x1, y1]: Point, [west, south, east, north]: Box): boolean {
  if (Math.max(x0, x1) < west || Math.min(x0, x1) > east) return false;
  if (Math.max(y0, y1) < south || Math.min(y0, y1) > north) return false;
  const side = (x: number, y: number) => (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
  const sides = [side(west, south), side(east, south), side(east, north), side(west, north)];
  return Math.min(...sides) <= 0 && Math.max(...sides) >= 0;
}
