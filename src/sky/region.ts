import { CoverageUnknown, resultOrReason } from "./footprint.ts";
import { ecliptic, fk4, fk5, type Frame, galactic, ICRS } from "./frames.ts";
import {
  type Disc,
  discAround,
  distanceToArc,
  dot,
  isInPolygon,
  type LonLat,
  lonLatOf,
  normalised,
  separation,
  sumOf,
  type Vector,
  vectorOf,
} from "./sphere.ts";

const FRAMES = new Map<string, () => Frame>([
  ["ICRS", () => ICRS],
  ["FK5", fk5],
  ["J2000", fk5],
  ["FK4", fk4],
  ["B1950", fk4],
  ["GALACTIC", galactic],
  ["ECLIPTIC", ecliptic],
]);
const SHAPE = /^(POLYGON|CIRCLE|BOX|POSITION)$/;
/** Words that change nothing at the accuracy of a footprint. */
const IDLE = /^(UNION|SPHER(ICAL)?2|UNKNOWNREFPOS|(BARY|GEO|HELIO|TOPO)CENTER)$/;

interface Shape {
  kind: string;
  frame: Frame;
  numbers: number[];
}

/** One shape of a region. */
export interface RegionShape {
  /** A disc around it, in ICRS. */
  disc: Disc;
  /** In ICRS. Unset for a circle or a point. */
  corners?: Vector[];
  /** In degrees, and at most 0 for a point inside. */
  distanceTo(icrs: Vector): number;
}

/** The shapes of a region in STC-S, such as `POLYGON ICRS 10 20 …`. It throws for text that is none. */
export function parseRegion(text: string): RegionShape[] {
  return shapesOf(text).map((shape) => {
    const { kind, frame, numbers } = shape;
    const [lon = 0, lat = 0, width = 0, height = 0] = numbers;
    const distance = distanceFrom(shape);
    const distanceTo = (icrs: Vector) => distance(frame.fromIcrs(icrs));
    const corners = cornersOf(shape)?.map((corner) => frame.toIcrs(corner));
    const disc = corners && kind === "POLYGON" ? discAround(corners) : {
      centre: frame.toIcrs(vectorOf(lon, lat)),
      radius: Math.abs(width) + Math.abs(height),
    };
    return { disc, corners, distanceTo };
  });
}

/** The mean of a region's corners and centres, in ICRS. Undefined for text that is no region. */
export function centreOfRegion(text: string): LonLat | undefined {
  const shapes = resultOrReason(() => shapesOf(text));
  if (typeof shapes === "string") return;
  const points = shapes.flatMap(({ kind, frame, numbers }) => {
    const count = kind === "POLYGON" ? Math.floor(numbers.length / 2) : 1;
    return Array.from(
      { length: count },
      (_, at) => frame.toIcrs(vectorOf(numbers[2 * at] ?? NaN, numbers[2 * at + 1] ?? NaN)),
    );
  });
  // A polygon may end with its first corner again.
  const distinct = [...new Map(points.map((point) => [point.join(), point])).values()];
  const sum = sumOf(distinct);
  return Math.hypot(...sum) > 0 ? lonLatOf(sum) : undefined;
}

function shapesOf(text: string): Shape[] {
  const shapes: Shape[] = [];
  let frame = ICRS;
  for (const word of text.toUpperCase().match(/[^\s(),]+/g) ?? []) {
    const last = shapes.at(-1);
    const named = FRAMES.get(word)?.();
    if (SHAPE.test(word)) shapes.push({ kind: word, frame, numbers: [] });
    else if (named && last?.numbers.length === 0) last.frame = named;
    else if (named) frame = named;
    else if (Number.isFinite(Number(word))) {
      // A bare list of numbers is a polygon, in the IVOA's later spelling.
      (last ?? shapes[shapes.push({ kind: "POLYGON", frame, numbers: [] }) - 1])?.numbers.push(
        Number(word),
      );
    } else if (!IDLE.test(word)) {
      throw new CoverageUnknown(
        "its stated footprint is not made of polygons, circles and boxes in a known frame",
      );
    }
  }
  if (shapes.length === 0) throw new CoverageUnknown("its stated footprint is empty");
  return shapes;
}

function verticesOf(numbers: number[]): Vector[] {
  return numbers.flatMap((lat, at) => at % 2 ? [vectorOf(numbers[at - 1] ?? 0, lat)] : []);
}

/** For a point in the shape's own frame. */
function distanceFrom(shape: Shape): (point: Vector) => number {
  const { kind, numbers } = shape;
  const [lon = 0, lat = 0, width = 0] = numbers;
  const count = { POSITION: 2, CIRCLE: 3, BOX: 4 }[kind] ??
    Math.max(6, numbers.length - numbers.length % 2);
  const lats = kind === "POLYGON" ? numbers.filter((_, at) => at % 2 === 1) : [lat];
  if (numbers.length !== count || lats.some((each) => Math.abs(each) > 90)) {
    throw new CoverageUnknown("its stated footprint has numbers that make no shape");
  }
  const corners = cornersOf(shape);
  if (corners) return distanceFromPolygon(corners);
  return (point) => separation(point, vectorOf(lon, lat)) - width;
}

/** In the shape's own frame. */
function cornersOf({ kind, numbers }: Shape): Vector[] | undefined {
  if (kind !== "BOX") return kind === "POLYGON" ? verticesOf(numbers) : undefined;
  const [lon = 0, lat = 0, width = 0, height = 0] = numbers;
  const [centre, north, east] = [
    vectorOf(lon, lat),
    vectorOf(lon, lat + 90),
    vectorOf(lon + 90, 0),
  ];
  const [across = 0, up = 0] = [width, height].map((side) => Math.tan(side * Math.PI / 360));
  const corner = (a: number, b: number) =>
    normalised(
      centre.map((part, at) => part + a * (east[at] ?? 0) + b * (north[at] ?? 0)) as Vector,
    );
  return [
    corner(-across, -up),
    corner(-across, up),
    corner(across, up),
    corner(across, -up),
  ];
}

/** Archives wind their polygons either way, so the inside is the smaller side. */
function distanceFromPolygon(vertices: Vector[]): (point: Vector) => number {
  const middle = sumOf(vertices);
  if (vertices.some((vertex) => dot(vertex, middle) <= 0)) {
    throw new CoverageUnknown("its stated footprint is wider than a hemisphere");
  }
  const edges = vertices.map((
    vertex,
    at,
  ): [Vector, Vector] => [vertex, vertices[(at + 1) % vertices.length] ?? vertex]);
  return (point) => {
    if (dot(point, middle) > 0 && isInPolygon(point, vertices)) return 0;
    return edges.reduce((min, edge) => Math.min(min, distanceToArc(point, ...edge)), Infinity);
  };
}
