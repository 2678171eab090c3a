import type { Circle } from "./footprint.ts";
import type { ImageWcs } from "./image_wcs.ts";
import type { Pair } from "./solve.ts";
import { distanceToArc, separation, type Vector, vectorOf } from "./sphere.ts";

/** An edge is followed in pieces no longer than this on the sky, which are then nearly arcs. */
const MAX_SEGMENT_DEGREES = 10;
/** An edge that leaves the sky is searched this finely for the parts that are on it. */
const MAX_HALVINGS = 10;
const RIM_POINTS = 180;

/** Whether an image overlaps a circle, and the pixel of the circle's centre if the projection has one. */
export function overlapOf(
  wcs: ImageWcs,
  { ra, dec, radius }: Circle,
): { pixel?: Pair } | undefined {
  const centre = vectorOf(ra, dec);
  const pixel = wcs.toPixel(centre);
  if (pixel && wcs.holds(pixel)) return { pixel };
  if (radius === 0) return;
  const { corners } = wcs;
  const reaches = (from: Pair, to: Pair, halvings: number): boolean => {
    const half: Pair = [(from[0] + to[0]) / 2, (from[1] + to[1]) / 2];
    const [a, middle, b] = [from, half, to].map((point) => wcs.toSky(point));
    if ([a, middle, b].some((point) => point && separation(point, centre) <= radius)) return true;
    if (a && middle && b) {
      const length = separation(a, middle) + separation(middle, b);
      const distance = distanceToArc(centre, a, b);
      if (length < MAX_SEGMENT_DEGREES && distance > radius + length / 4) return false;
      if (Math.hypot(to[0] - from[0], to[1] - from[1]) <= 1) return distance <= radius;
    } else if (halvings >= MAX_HALVINGS) return false;
    return reaches(from, half, halvings + 1) || reaches(half, to, halvings + 1);
  };
  if (corners.some((corner, at) => reaches(corner, corners[(at + 1) % 4] ?? corner, 0))) {
    return { pixel };
  }
  // Where the sky ends inside the image, that end is an edge too, which only the circle's rim can find.
  const isClosed = corners.every((corner) => wcs.toSky(corner));
  const inside = (point: Vector) => wcs.holds(wcs.toPixel(point) ?? [NaN, NaN]);
  const middle = wcs.toSky(wcs.middle);
  if (
    !isClosed &&
    ((middle && separation(middle, centre) <= radius) || rimOf(ra, dec, radius).some(inside))
  ) return { pixel };
}

function rimOf(ra: number, dec: number, radius: number): Vector[] {
  const [centre, north, east] = [vectorOf(ra, dec), vectorOf(ra, dec + 90), vectorOf(ra + 90, 0)];
  return Array.from({ length: RIM_POINTS }, (_, index) => {
    const [a, b, c] = vectorOf(360 * index / RIM_POINTS, 90 - radius);
    return centre.map((part, at) =>
      c * part + a * (north[at] ?? 0) + b * (east[at] ?? 0)
    ) as Vector;
  });
}
