import type { Circle } from "./footprint.ts";
import { overlapOf } from "./overlap.ts";
import { regionOverlaps } from "./region.ts";
import type { Pair } from "./solve.ts";
import { distanceToBounds, type LonLat, separation, vectorOf } from "./sphere.ts";
import type { Wcs } from "./wcs.ts";

/** What a format tests its footprints against. Each kind of footprint has a method. */
export interface SkyArea {
  /** False for a single point, which no pointing and no table could be said to hold. */
  readonly hasRadius: boolean;
  /** Undefined where they do not overlap. The pixel is that of the area's centre. */
  overlapsImage(wcs: Wcs): { pixel?: Pair } | undefined;
  /** For a region in STC-S. */
  overlapsRegion(text: string): boolean;
  /** For the smallest and largest values of RA and of Dec. */
  overlapsBounds(ra: Pair, dec: Pair): boolean;
  holds(position: LonLat): boolean;
}

/** A circle as an area. */
export function areaOf(circle: Circle): SkyArea {
  const { ra, dec, radius } = circle;
  return {
    hasRadius: radius > 0,
    overlapsImage: (wcs) => overlapOf(wcs, circle),
    overlapsRegion: (text) => regionOverlaps(text, circle),
    overlapsBounds: (...bounds) => distanceToBounds([ra, dec], ...bounds) <= radius,
    holds: (position) => separation(vectorOf(...position), vectorOf(ra, dec)) <= radius,
  };
}
