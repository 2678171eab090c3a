import { CoverageUnknown } from "./footprint.ts";
import { type Frame, ICRS, rotated, turning } from "./frames.ts";
import { ImageWcs } from "./image_wcs.ts";
import { CONIC } from "./projections/conic.ts";
import { CYLINDRICAL } from "./projections/cylindrical.ts";
import { FACETED } from "./projections/faceted.ts";
import type { Projection } from "./projections/projection.ts";
import { ZENITHAL } from "./projections/zenithal.ts";
import { invert, type Mapping, type Pair } from "./solve.ts";
import { DEGREE, type LonLat, lonLatOf, separation, type Vector, vectorOf } from "./sphere.ts";

/** What ties an image to the sky. Angles are in degrees, and the first pixel's centre is 1, 1. */
export interface WcsParameters {
  /** The image's length along each of its two axes. */
  size: Pair;
  /** The outer corner of its first pixel, where that is not 0.5, 0.5. */
  start?: Pair;
  /** From a pixel to the plane of the projection, with any distortion. */
  toPlane: Mapping;
  /** The projection's code, and its parameters by their numbers. */
  projection: string;
  parameters: Map<number, number>;
  frame: Frame;
  /** The position of the reference point, in the frame. */
  reference: LonLat;
  /** Its native position, where that is not the projection's own. */
  phi0?: number;
  theta0?: number;
  /** Whether the plane's origin is then moved to it. */
  isOffset?: boolean;
  lonPole?: number;
  latPole?: number;
}

/** Each projection, by its code. */
export const PROJECTORS = new Map(
  Object.entries({ ...ZENITHAL, ...CYLINDRICAL, ...CONIC, ...FACETED }),
);
/** A hidden point comes back from the plane as another, further off than this many degrees. */
const SAME_POINT = 1e-4;

/** An image's world coordinate system. It throws {@link CoverageUnknown} where the parameters make none. */
export class Wcs extends ImageWcs {
  #toPlane: Mapping;
  #projection: Projection;
  #native: Frame;
  #origin: Pair;

  constructor(given: WcsParameters) {
    super(given.size, given.start);
    const { projection: code, parameters, toPlane } = given;
    const projection = PROJECTORS.get(code)?.((index, fallback = NaN) =>
      parameters.get(index) ?? fallback
    );
    if (!projection) {
      throw new CoverageUnknown(
        code ? `the projection ${code} is not one that s3peek has` : "its axes name no projection",
      );
    }
    const { phi0 = 0, theta0 = projection.theta0 / DEGREE } = given;
    this.#toPlane = toPlane;
    this.#projection = projection;
    this.#origin = given.isOffset ? projection.toPlane(phi0 * DEGREE, theta0 * DEGREE) : [0, 0];
    if (Number.isNaN(projection.toPlane(0.01, projection.theta0 - 0.01)[1] + this.#origin[1])) {
      throw new CoverageUnknown(`the projection ${code} lacks the parameters that it needs`);
    }
    const middle = this.middle;
    if (!invert(toPlane, toPlane(...middle), middle, 1)) {
      throw new CoverageUnknown("its pixels have no size on the sky");
    }
    this.#native = nativeFrame(given, phi0, theta0);
  }

  toSky([x, y]: Pair): Vector | undefined {
    const [u, v] = this.#toPlane(x, y);
    const native = this.#onSphere(u * DEGREE + this.#origin[0], v * DEGREE + this.#origin[1]);
    return Number.isNaN(native[0]) ? undefined : this.#native.toIcrs(native);
  }

  toPixel(icrs: Vector): Pair | undefined {
    const native = this.#native.fromIcrs(icrs);
    const [phi, theta] = lonLatOf(native);
    const [u, v] = this.#projection.toPlane((phi > 180 ? phi - 360 : phi) * DEGREE, theta * DEGREE);
    if (!(separation(native, this.#onSphere(u, v)) < SAME_POINT)) return;
    const { period } = this.#projection;
    const pixels = (period ? [0, period, -period] : [0]).map((shift) =>
      invert(
        this.#toPlane,
        [(u + shift - this.#origin[0]) / DEGREE, (v - this.#origin[1]) / DEGREE],
        this.middle,
        1,
      )
    );
    return pixels.find((pixel) => pixel && this.holds(pixel)) ?? pixels[0];
  }

  #onSphere(u: number, v: number): Vector {
    const [phi, theta] = this.#projection.toSphere(u, v);
    return vectorOf(phi / DEGREE, theta / DEGREE);
  }
}

/** The native frame, by section 2.4 of Calabretta and Greisen (2002). */
function nativeFrame(
  { frame, reference: [lon, lat], lonPole, latPole = 90 }: WcsParameters,
  phi0: number,
  theta0: number,
): Frame {
  if (!(Math.abs(lat) <= 90 + 1e-9)) {
    throw new CoverageUnknown("its reference point lies past a pole");
  }
  const phiP = lonPole ?? phi0 + (lat >= theta0 ? 0 : 180);
  const [x, y, z] = vectorOf(phiP - phi0, theta0);
  let poleLat = lat;
  if (theta0 !== 90) {
    const ratio = Math.sin(lat * DEGREE) / Math.hypot(x, z);
    const [middle, spread] = [
      Math.atan2(z, x) / DEGREE,
      Math.acos(Math.abs(ratio) < 1 + 1e-12 ? Math.max(-1, Math.min(1, ratio)) : NaN) / DEGREE,
    ];
    const choices = [middle - spread, middle + spread].map((angle) => (angle + 540) % 360 - 180)
      .filter((angle) => Math.abs(angle) <= 90 + 1e-9);
    // With the reference point on both equators and the pole a quarter turn away, any latitude fits.
    const isFree = Math.abs(y) > 1 - 1e-14 && lat === 0;
    poleLat = isFree
      ? latPole
      : choices.sort((a, b) => Math.abs(a - latPole) - Math.abs(b - latPole))[0] ?? NaN;
    if (Number.isNaN(poleLat)) {
      throw new CoverageUnknown("its LONPOLE does not fit its reference point");
    }
  }
  const tilted = (poleLon: number) => turning([2, poleLon], [1, 90 - poleLat], [2, 180 - phiP]);
  // Whatever longitude the reference point gets with the pole at 0, the pole is moved by the rest.
  const [trial] = lonLatOf(rotated(ICRS, tilted(0)).toIcrs(vectorOf(phi0, theta0)));
  return rotated(frame, tilted(theta0 === 90 || Math.abs(lat) === 90 ? lon : lon - trial));
}
