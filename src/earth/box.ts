/**
 * Boxes of longitude and latitude, in degrees.
 * @module
 */

/** As in GeoJSON: longitudes run from -180 to 180, and a west above its east crosses 180°. */
export type Box = [west: number, south: number, east: number, north: number];

/** A millionth of a degree is 11 cm. Later digits are rounding noise. */
const STEPS_IN_DEGREE = 1e6;
/** A grid whose cells are given in single precision may fall this short of a full circle. */
const NEARLY_ALL_ROUND = 360 - 1e-4;

/** An angle without its rounding noise. */
export function rounded(degrees: number): number {
  // Adding zero turns -0 into 0.
  return Math.round(degrees * STEPS_IN_DEGREE) / STEPS_IN_DEGREE + 0;
}

/** An angle in the range from -180 up to 180. */
export function wrapped(degrees: number): number {
  return degrees - 360 * Math.floor((degrees + 180) / 360);
}

/** How far it is eastward from one longitude to another, from 0 up to 360. */
function eastward(from: number, to: number): number {
  return to - from - 360 * Math.floor((to - from) / 360);
}

/** The box between any two longitudes, going east. It ends at the poles. */
export function boxOf(west: number, south: number, east: number, north: number): Box {
  const latitude = (degrees: number) => rounded(Math.max(-90, Math.min(90, degrees)));
  const [low, high] = [latitude(south), latitude(north)];
  if (east - west >= NEARLY_ALL_ROUND) return [-180, low, 180, high];
  const start = rounded(wrapped(rounded(west)));
  const end = rounded(start + eastward(rounded(west), rounded(east)));
  return [start, low, end > 180 ? rounded(end - 360) : end, high];
}

/** Whether four numbers can be a box in degrees, whose longitudes may also run from 0 to 360. */
export function isInDegrees([west, south, east, north]: Box): boolean {
  return Math.max(Math.abs(west), Math.abs(east)) <= 360 && south >= -90 && north <= 90 &&
    south <= north;
}

/** The degrees of longitude that a box spans. */
export function widthOf([west, , east]: Box): number {
  return east >= west ? east - west : east - west + 360;
}

/** Whether two boxes have a point in common, even if only on their edges. */
export function boxesOverlap(a: Box, b: Box): boolean {
  if (a[1] > b[3] || b[1] > a[3]) return false;
  return isPole(a) || isPole(b) || eastward(a[0], b[0]) <= widthOf(a) ||
    eastward(b[0], a[0]) <= widthOf(b);
}

/** Whether one box lies wholly inside another. */
export function isInside(inner: Box, outer: Box): boolean {
  if (inner[1] < outer[1] || inner[3] > outer[3]) return false;
  return widthOf(outer) === 360 || eastward(outer[0], inner[0]) + widthOf(inner) <= widthOf(outer);
}

/** Whether a box is only a pole, where every longitude is the same place. */
export function isPole([, south, , north]: Box): boolean {
  return south === 90 || north === -90;
}

/** The smallest box around some others. A gap in longitude of up to `minGap` counts as covered. */
export function boxAround(boxes: Box[], minGap = 0): Box {
  const sorted = boxes.toSorted((a, b) => a[0] - b[0]);
  const endOf = (box: Box) => box[0] + widthOf(box);
  let reach = sorted.reduce((most, box) => Math.max(most, endOf(box) - 360), -Infinity);
  let gap = { from: 0, to: 0 };
  for (const box of sorted) {
    if (box[0] - reach > gap.to - gap.from) gap = { from: reach, to: box[0] };
    reach = Math.max(reach, endOf(box));
  }
  const south = boxes.reduce((least, box) => Math.min(least, box[1]), 90);
  const north = boxes.reduce((most, box) => Math.max(most, box[3]), -90);
  return gap.to - gap.from <= minGap
    ? [-180, south, 180, north]
    : boxOf(gap.to, south, gap.from + 360, north);
}

/** The same for very many boxes. It takes a gap of under a tenth of a degree as covered, and so sorts few. */
export function boxAroundMany(boxes: Iterable<Box>): Box {
  const merged: Box[] = [];
  for (const box of boxes) {
    const east = box[0] + widthOf(box);
    const own = merged[Math.floor(10 * (box[0] + 180))] ??= [box[0], box[1], east, box[3]];
    own[0] = Math.min(own[0], box[0]);
    own[1] = Math.min(own[1], box[1]);
    own[2] = Math.max(own[2], east);
    own[3] = Math.max(own[3], box[3]);
  }
  return boxAround(Object.values(merged).map((box) => boxOf(...box)));
}
