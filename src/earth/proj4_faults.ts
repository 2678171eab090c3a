/**
 * Where proj4 differs from PROJ, which wrote the files. Each was found by comparing the two.
 * @module
 */
import type { Point } from "./footprint.ts";

/** What proj4 makes of a definition. Its angles are in radians. */
export interface Parsed {
  a: number;
  b: number;
  e: number;
  es: number;
  sphere?: boolean;
  R_A?: boolean;
  projName: string;
  names: string[];
  long0?: number;
  lat_ts?: number;
  k0?: number;
  scale_factor?: number;
  x0?: number;
  y0?: number;
  to_meter?: number;
  from_greenwich?: number;
  init(): void;
}

/** proj4 leaves out the false origin of these, in one direction or in both. */
const LOSE_FALSE_ORIGIN = ["geos", "tpers", "sinu", "eck6"];
/** In WKT, these names mean the sphere that has the ellipsoid's area. */
const AUTHALIC = /^(Miller|Van_?der_?Grinten)/i;

/** Corrects a parsed definition. It gives the false origin, in metres, where the caller must apply that. */
export function correct(parsed: Parsed, definition: string): Point {
  const { a, b, names, lat_ts, x0 = 0, y0 = 0 } = parsed;
  // Some projections have overwritten the scale by now.
  const k0 = Number(/\+k(?:_0)?=(\S+)/.exec(definition)?.[1] ?? parsed.scale_factor ?? 1);
  const squaredEccentricity = 1 - (b / a) ** 2;
  const change = (terms: Partial<Parsed>) => Object.assign(parsed, terms).init();
  const sphereOf = (radius: number) => ({ a: radius, b: radius, e: 0, es: 0, sphere: true });
  if (a !== b && (parsed.R_A || AUTHALIC.test(parsed.projName.replaceAll(" ", "_")))) {
    const e = Math.sqrt(squaredEccentricity);
    change(sphereOf(Math.sqrt((a * a + b * b * Math.atanh(e) / e) / 2)));
  } else if (names.includes("eqc")) {
    change(sphereOf(a));
  } else if (names.includes("cea") && !lat_ts) {
    // proj4 knows this one's scale only by the parallel at which it is true.
    change({ lat_ts: Math.asin(Math.sqrt((1 - k0 ** 2) / (1 - k0 ** 2 * squaredEccentricity))) });
  } else if (names.includes("stere") && a === b && Math.abs(Math.cos(lat_ts ?? 0)) < 1e-9) {
    // On a sphere, it takes the pole for a parallel of true scale, and forgets the stated scale.
    parsed.k0 = k0;
  }
  if (!LOSE_FALSE_ORIGIN.some((name) => names.includes(name))) return [0, 0];
  Object.assign(parsed, { x0: 0, y0: 0 });
  return [x0, y0];
}
