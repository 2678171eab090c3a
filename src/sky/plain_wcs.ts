/**
 * A WCS with no distortion and no parameters, which a few numbers describe in full.
 * @module
 */
import { fk5, ICRS } from "./frames.ts";
import type { Mapping, Pair } from "./solve.ts";
import type { LonLat } from "./sphere.ts";
import { Wcs } from "./wcs.ts";

/** The reference pixel, and the two rows that take an offset from it to the plane of the projection. */
export type Linear = [
  x: number,
  y: number,
  ...[a: number, b: number, c: number],
  ...[d: number, e: number, f: number],
];

/** All that makes a {@link PlainWcs}. Its FK5 is that of J2000. */
export type PlainParameters = [
  projection: string,
  frame: "ICRS" | "FK5",
  size: Pair,
  linear: Linear,
  reference: LonLat,
  lonPole: number | null,
  latPole: number | null,
];

const FRAMES = { ICRS, FK5: fk5() };
const NO_PARAMETERS = new Map<number, number>();

/** A WCS that can be made again from its {@link PlainParameters}, with no header. */
export class PlainWcs extends Wcs {
  constructor(readonly given: PlainParameters) {
    const [projection, frame, size, linear, reference, lonPole, latPole] = given;
    super({
      size,
      toPlane: mappingOf(linear),
      projection,
      parameters: NO_PARAMETERS,
      frame: FRAMES[frame],
      reference,
      lonPole: lonPole ?? undefined,
      latPole: latPole ?? undefined,
    });
  }
}

/** From a pixel to the plane. `before` distorts the offset from the reference pixel, and `after` the result. */
export function mappingOf(linear: Linear, before?: Mapping, after?: Mapping): Mapping {
  const [x0, y0, a, b, c, d, e, f] = linear;
  return (x, y) => {
    const [u, v] = before?.(x - x0, y - y0) ?? [x - x0, y - y0];
    const plane: Pair = [a * u + b * v + c, d * u + e * v + f];
    return after?.(...plane) ?? plane;
  };
}
