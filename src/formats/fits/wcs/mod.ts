import { CoverageUnknown, resultOrReason } from "../../../sky/footprint.ts";
import { fk5 } from "../../../sky/frames.ts";
import { type Linear, mappingOf, type PlainParameters, PlainWcs } from "../../../sky/plain_wcs.ts";
import type { Pair } from "../../../sky/solve.ts";
import { DEGREE } from "../../../sky/sphere.ts";
import { Wcs, type WcsParameters } from "../../../sky/wcs.ts";
import type { Hdu } from "../header/hdu.ts";
import { CelestialAxes } from "./axes.ts";
import { WcsCards } from "./cards.ts";
import { distortionOf, hasLeftoverSip, LOOKUP_TABLE, plateOf } from "./distortion.ts";

/** An image's {@link wcsOf}, or why it cannot be evaluated. Its centre, outline and cover share one. */
export function wcsOfImage(hdu: Hdu): ReturnType<typeof wcsOf> | string {
  if (!hdu.isImage) return;
  hdu.wcs ??= { outcome: resultOrReason(() => wcsOf(new WcsCards(hdu), hdu.axes)) };
  return hdu.wcs.outcome;
}

/**
 * The WCS of an image with these axes, and what makes it less than exact. Undefined where the cards
 * have none. It throws {@link CoverageUnknown} for one that cannot be evaluated.
 */
export function wcsOf(
  cards: WcsCards,
  lengths: number[],
  start?: Pair,
): { wcs: Wcs; caveats: string[] } | undefined {
  const axes = CelestialAxes.of(cards);
  const plate = plateOf(cards);
  const lengthOf = (axis: number) => lengths[axis - 1] ?? 1;
  const size = (axes?.pixelAxes ?? [1, 2]).map(lengthOf) as Pair;
  if (plate) {
    const frame = axes?.frame ?? fk5();
    return {
      wcs: new Wcs({ ...plate, size, frame, projection: "TAN", parameters: new Map() }),
      caveats: [],
    };
  }
  if (!axes) return;
  const { lon, lat, pixelAxes: [first, second], matrix, reference, frame, type } = axes;
  if (lengths.some((_, at) => cards.text(`CTYPE${at + 1}`) === "CUBEFACE")) {
    throw new CoverageUnknown("its cube's faces lie on an axis of their own");
  }
  if (type.slice(5, 8) !== cards.text(`CTYPE${lat}`).slice(5, 8)) {
    throw new CoverageUnknown("its two axes name different projections");
  }
  if (!axes.hasScale) throw new CoverageUnknown("its WCS gives no size for a pixel");
  const { projection, parameters, before, after, ownsPv } = distortionOf(axes);
  const origin = (axis: number) => cards.number(`CRPIX${axis}`) ?? 0;
  // A cube is judged by its first plane.
  const others = lengths.map((_, at) => at + 1).filter((axis) => axis !== lon && axis !== lat);
  const row = (i: number) =>
    [
      matrix(i, first),
      matrix(i, second),
      others.reduce((sum, j) => sum + matrix(i, j) * (1 - origin(j)), 0),
    ] as const;
  const linear: Linear = [origin(first), origin(second), ...row(lon), ...row(lat)];
  const pv = (index: number) => ownsPv ? undefined : cards.number(`PV${lon}_${index}`);
  const given: WcsParameters = {
    size,
    start,
    toPlane: mappingOf(linear, before, after),
    projection,
    parameters,
    frame,
    reference,
    isOffset: Boolean(pv(0)),
    phi0: pv(1),
    theta0: pv(2),
    lonPole: pv(3) ?? cards.number("LONPOLE") ?? cards.number("LONGPOLE"),
    latPole: pv(4) ?? cards.number("LATPOLE"),
  };
  const caveats = [
    cards.has(LOOKUP_TABLE) &&
    "distortion by lookup table is left out, which may move a position by a fraction of a pixel",
    before && !type.endsWith("-SIP") &&
    "SIP terms were applied though CTYPE does not name them, as astropy does",
    hasLeftoverSip(axes) && "SIP terms were left out, since the image is drizzled",
    others.some((j) => lengthOf(j) > 1 && (matrix(lon, j) || matrix(lat, j))) &&
    "the position differs from plane to plane, so that of the first plane was used",
  ];
  const plain = !before && !after && plainOf(given, linear, axes);
  return {
    wcs: plain ? new PlainWcs(plain) : new Wcs({ ...given, ...fromAips(given) }),
    caveats: caveats.filter((caveat) => typeof caveat === "string"),
  };
}

/** Undefined where an undistorted WCS has more to it than these numbers. */
function plainOf(
  given: WcsParameters,
  linear: Linear,
  { frameName, equinox = 2000 }: CelestialAxes,
): PlainParameters | undefined {
  const { projection, parameters, size, reference, lonPole = null, latPole = null } = given;
  const hasMore = given.start || given.isOffset || (given.phi0 ?? given.theta0) !== undefined ||
    parameters.size > 0 || fromAips(given).projection;
  if (hasMore || !(frameName === "ICRS" || (frameName === "FK5" && equinox === 2000))) return;
  return [projection, frameName, size, linear, reference, lonPole, latPole];
}

/** AIPS's two projections, in the terms of the papers. */
function fromAips({ projection, reference: [, lat] }: WcsParameters): Partial<WcsParameters> {
  if (projection === "NCP") {
    return {
      projection: "SIN",
      parameters: new Map([[2, lat === 0 ? NaN : 1 / Math.tan(lat * DEGREE)]]),
    };
  }
  return projection === "GLS" ? { projection: "SFL", isOffset: true, phi0: 0, theta0: lat } : {};
}
