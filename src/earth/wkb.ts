import { concat } from "../base/bytes.ts";
import { widthOf } from "./box.ts";
import { boundsOf, type Footprint, type Point, type Polygon, polygonsOf } from "./footprint.ts";

const TYPES = { point: 1, lineString: 2, polygon: 3, multiPolygon: 6 };
const LITTLE_ENDIAN = 1;

/** A footprint as Well-Known Binary. What crosses 180° is cut in two there, as GeoParquet asks, and loses its holes. */
export function wkbOf(footprint: Footprint): Uint8Array {
  const [west, south, east, north] = footprint.box;
  if (west === east && south === north) return geometry(TYPES.point, [doubles([[west, south]])]);
  if (west <= east && widthOf(footprint.box) * (north - south) === 0) {
    return geometry(TYPES.lineString, [count(2), doubles([[west, south], [east, north]])]);
  }
  const polygons = polygonsOf(footprint).flatMap(cutAt180).map((rings) =>
    geometry(TYPES.polygon, [
      count(rings.length),
      ...rings.flatMap((ring) => [count(ring.length + 1), doubles(ring.concat(ring.slice(0, 1)))]),
    ])
  );
  return polygons.length === 1
    ? concat(polygons)
    : geometry(TYPES.multiPolygon, [count(polygons.length), ...polygons]);
}

function cutAt180(whole: Polygon): Polygon[] {
  const [least, south, most, north] = boundsOf(whole[0] ?? []);
  // A hole that is cut in two would touch its polygon's edge, which is not valid.
  const isCut = Math.floor((least + 180) / 360) !== Math.ceil((most - 180) / 360);
  if (isCut && whole.length > 1 && most - least >= 360) {
    return polygonsOf({ box: [-180, south, 180, north] });
  }
  const polygon = isCut ? whole.slice(0, 1) : whole;
  const pieces: Polygon[] = [];
  for (let shift = 360 * Math.floor((least + 180) / 360); shift - 180 < most; shift += 360) {
    const rings = polygon.map((ring) =>
      clipped(clipped(ring.map(([lon, lat]) => [lon - shift, lat]), 180), -180)
    );
    if ((rings[0]?.length ?? 0) > 2) pieces.push(rings.filter(({ length }) => length > 2));
  }
  return pieces;
}

/** The part of a ring that is no further from Greenwich than a meridian, on that meridian's side. */
function clipped(ring: Point[], meridian: number): Point[] {
  const beyond = (lon: number) => (lon - meridian) * Math.sign(meridian);
  return ring.flatMap(([lon, lat], at): Point[] => {
    const [fromLon, fromLat] = ring.at(at - 1) ?? [lon, lat];
    const crossing: Point[] = beyond(lon) * beyond(fromLon) < 0
      ? [[meridian, fromLat + (lat - fromLat) * (meridian - fromLon) / (lon - fromLon)]]
      : [];
    return beyond(lon) > 0 ? crossing : [...crossing, [lon, lat]];
  });
}

function geometry(type: number, parts: Uint8Array[]): Uint8Array {
  return concat([Uint8Array.of(LITTLE_ENDIAN), count(type), ...parts]);
}

/** Every machine that s3peek runs on is little-endian. */
function count(number: number): Uint8Array {
  return new Uint8Array(Uint32Array.of(number).buffer);
}

function doubles(points: Point[]): Uint8Array {
  return new Uint8Array(Float64Array.from(points.flat()).buffer);
}
