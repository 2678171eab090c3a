/**
 * A footprint as RFC 7946 wants it: cut at 180°, with closed rings that have the inside on their left.
 * @module
 */
import { intersection, union } from "polyclip-ts";
import { rounded } from "./box.ts";
import { boundsOf, type Footprint, type Point, type Polygon, polygonsOf } from "./footprint.ts";

/** A geometry of GeoJSON. */
export type Geometry =
  | { type: "Point"; coordinates: Point }
  | { type: "LineString"; coordinates: Point[] }
  | { type: "Polygon" | "MultiLineString"; coordinates: Polygon }
  | { type: "MultiPolygon"; coordinates: Polygon[] };

/** A footprint's geometry. One with no area is a point or a line. */
export function geometryOf(footprint: Footprint): Geometry {
  const [first, ...others] = polygonsOf(footprint).flatMap(piecesOf);
  const polygons = first ? union(first, ...others) : [];
  const [only] = polygons;
  if (polygons.length > 1) return { type: "MultiPolygon", coordinates: polygons };
  if (only) return { type: "Polygon", coordinates: only };
  const [west, south, east, north] = footprint.box;
  const [from, to]: [Point, Point] = [[west, south], [east, north]];
  if (west > east) {
    return { type: "MultiLineString", coordinates: [[from, [180, south]], [[-180, north], to]] };
  }
  return west === east && south === north
    ? { type: "Point", coordinates: from }
    : { type: "LineString", coordinates: [from, to] };
}

/** What a polygon has in each turn round the Earth, moved to between -180° and 180°. */
function piecesOf(polygon: Polygon): Polygon[] {
  const [west, , east] = boundsOf(polygon[0] ?? []);
  const pieces: Polygon[] = [];
  for (let turn = Math.floor((west + 180) / 360); 360 * turn - 180 < east; turn++) {
    const moved = polygon.map((ring) =>
      ring.map(([lon, lat]): Point => [rounded(lon - 360 * turn), rounded(lat)])
    );
    const isWhole = west >= 360 * turn - 180 && east <= 360 * turn + 180;
    const world: Polygon = [[[-180, -90], [180, -90], [180, 90], [-180, 90]]];
    pieces.push(...isWhole ? [moved] : intersection(moved, world));
  }
  return pieces;
}
