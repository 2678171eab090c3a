/** A direction, as a vector of length 1. */
export type Vector = [x: number, y: number, z: number];

/** Longitude and latitude, in degrees. */
export type LonLat = [lon: number, lat: number];

/** A direction, and the angle around it in degrees. */
export interface Disc {
  centre: Vector;
  radius: number;
}

/** Radians in a degree. */
export const DEGREE = Math.PI / 180;

/** The direction of a position. */
export function vectorOf(lon: number, lat: number): Vector {
  const across = Math.cos(lat * DEGREE);
  return [across * Math.cos(lon * DEGREE), across * Math.sin(lon * DEGREE), Math.sin(lat * DEGREE)];
}

/** The position of a direction, with its longitude from 0 to 360. */
export function lonLatOf([x, y, z]: Vector): LonLat {
  return [(Math.atan2(y, x) / DEGREE + 360) % 360, Math.atan2(z, Math.hypot(x, y)) / DEGREE];
}

/** The scalar product. */
export function dot(a: Vector, b: Vector): number {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/** The vector product. */
export function cross(a: Vector, b: Vector): Vector {
  return [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
}

/** The angle between two directions, in degrees. It keeps its digits where they are close. */
export function separation(a: Vector, b: Vector): number {
  return Math.atan2(Math.hypot(...cross(a, b)), dot(a, b)) / DEGREE;
}

/** The angle from a direction to the nearest point of the shorter arc between two others. */
export function distanceToArc(point: Vector, from: Vector, to: Vector): number {
  const pole = cross(from, to);
  const length = Math.hypot(...pole);
  const isBeside = length > 0 && dot(cross(from, point), pole) > 0 &&
    dot(cross(point, to), pole) > 0;
  if (isBeside) return Math.asin(Math.min(1, Math.abs(dot(point, pole)) / length)) / DEGREE;
  return Math.min(separation(point, from), separation(point, to));
}

/** The angle from a position to the nearest point that lies within bounds of longitude and latitude. */
export function distanceToBounds(
  [lon, lat]: LonLat,
  [west, east]: [number, number],
  [south, north]: [number, number],
): number {
  const eastOfWest = ((lon - west) % 360 + 360) % 360;
  if (eastOfWest <= east - west) return Math.max(south - lat, lat - north, 0);
  // Each side is taken in halves, since an arc from pole to pole could run along any meridian.
  return Math.min(
    ...[west, east].flatMap((side) =>
      [south, north].map((end) =>
        distanceToArc(vectorOf(lon, lat), vectorOf(side, (south + north) / 2), vectorOf(side, end))
      )
    ),
  );
}

/** A vector's direction. */
export function normalised([x, y, z]: Vector): Vector {
  const length = Math.hypot(x, y, z);
  return [x / length, y / length, z / length];
}

/** The sum of some vectors. */
export function sumOf(vectors: Vector[]): Vector {
  return vectors.reduce<Vector>(([x, y, z], [a, b, c]) => [x + a, y + b, z + c], [0, 0, 0]);
}

/** A disc around some directions, centred on their mean. */
export function discAround(directions: Vector[]): Disc {
  const centre = normalised(sumOf(directions));
  return {
    centre,
    radius: directions.reduce((max, one) => Math.max(max, separation(centre, one)), 0),
  };
}

/** Whether a polygon's edges go round a point. They go round its antipode too, which the caller rules out. */
export function isInPolygon(point: Vector, corners: Vector[]): boolean {
  let [winding, from] = [0, cross(point, corners.at(-1) ?? point)];
  for (const corner of corners) {
    const to = cross(point, corner);
    winding += Math.atan2(dot(point, cross(from, to)), dot(from, to));
    from = to;
  }
  return Math.abs(winding) > Math.PI;
}

/** Projects directions from the sphere's centre onto the plane that touches it at one: east, and north. */
export function tangentPlaneAt(middle: Vector): (direction: Vector) => [number, number] {
  const [lon, lat] = lonLatOf(middle);
  const [east, north] = [vectorOf(lon + 90, 0), vectorOf(lon, lat + 90)];
  return (direction) => {
    const depth = dot(direction, middle);
    return [dot(direction, east) / depth, dot(direction, north) / depth];
  };
}
