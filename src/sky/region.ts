import { type Circle, CoverageUnknown, resultOrReason } from "./footprint.ts";
import { ecliptic, fk4, fk5, type Frame, galactic, ICRS } from "./frames.ts";
import {
  cross,
  type Disc,
  distanceToArc,
  dot,
  type LonLat,
  lonLatOf,
  normalised,
  separation,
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

/** Whether a region in STC-S, such as `POLYGON ICRS 10 20 …`, overlaps a circle. */
export function regionOverlaps(text: string, circle: Circle): boolean {
  const centre = vectorOf(circle.ra, circle.dec);
  return shapesOf(text).map((shape) => distanceTo(shape, centre))
    .some((distance) => distance <= circle.radius);
}

/** A disc around each shape of a region, in ICRS. It throws where {@link regionOverlaps} would. */
export function discsOfRegion(text: string): Disc[] {
  return shapesOf(text).map((shape) => {
    const { kind, frame, numbers } = shape;
    const [lon = 0, lat = 0, width = 0, height = 0] = numbers;
    const first = vectorOf(lon, lat);
    const centre = frame.toIcrs(first);
    distanceTo(shape, centre);
    if (kind !== "POLYGON") return { centre, radius: Math.abs(width) + Math.abs(height) };
    const reach = (max: number, each: number, at: number) =>
      at % 2 ? Math.max(max, separation(first, vectorOf(numbers[at - 1] ?? 0, each))) : max;
    return { centre, radius: numbers.reduce(reach, 0) };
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
  const sum = distinct.reduce<Vector>(([x, y, z], [a, b, c]) => [x + a, y + b, z + c], [0, 0, 0]);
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

/** In degrees, and at most 0 for a point inside. */
function distanceTo({ kind, frame, numbers }: Shape, icrs: Vector): number {
  const point = frame.fromIcrs(icrs);
  const [lon = 0, lat = 0, width = 0, height = 0] = numbers;
  const count = { POSITION: 2, CIRCLE: 3, BOX: 4 }[kind] ??
    Math.max(6, numbers.length - numbers.length % 2);
  const lats = kind === "POLYGON" ? numbers.filter((_, at) => at % 2 === 1) : [lat];
  if (numbers.length !== count || lats.some((each) => Math.abs(each) > 90)) {
    throw new CoverageUnknown("its stated footprint has numbers that make no shape");
  }
  if (kind === "POLYGON") {
    return distanceToPolygon(lats.map((each, at) => vectorOf(numbers[2 * at] ?? 0, each)), point);
  }
  if (kind !== "BOX") return separation(point, vectorOf(lon, lat)) - width;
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
  return distanceToPolygon([
    corner(-across, -up),
    corner(-across, up),
    corner(across, up),
    corner(across, -up),
  ], point);
}

/** Archives wind their polygons either way, so the inside is the smaller side. */
function distanceToPolygon(vertices: Vector[], point: Vector): number {
  const middle = vertices.reduce((sum, vertex) =>
    sum.map((part, at) => part + (vertex[at] ?? 0)) as Vector
  );
  if (vertices.some((vertex) => dot(vertex, middle) <= 0)) {
    throw new CoverageUnknown("its stated footprint is wider than a hemisphere");
  }
  const edges = vertices.map((
    vertex,
    at,
  ): [Vector, Vector] => [vertex, vertices[(at + 1) % vertices.length] ?? vertex]);
  // The edges go once round a point inside. They go round its antipode too, which faces away.
  const winding = edges.map(([from, to]) => [cross(point, from), cross(point, to)] as const)
    .reduce((sum, [from, to]) => sum + Math.atan2(dot(point, cross(from, to)), dot(from, to)), 0);
  if (Math.abs(winding) > Math.PI && dot(point, middle) > 0) return 0;
  return edges.reduce((min, edge) => Math.min(min, distanceToArc(point, ...edge)), Infinity);
}
