import type { SkyArea } from "./area.ts";
import type { Circle } from "./footprint.ts";
import { discsOfRegion } from "./region.ts";
import type { Pair } from "./solve.ts";
import { type Disc, type LonLat, lonLatOf, separation, type Vector, vectorOf } from "./sphere.ts";
import type { Wcs } from "./wcs.ts";

/** Past this many degrees, a few points no longer tell how far an image or a region reaches. */
const MAX_TRUSTED_RADIUS = 10;
/** Distortion may push an edge out beyond the points that were measured. */
const IMAGE_MARGIN = 1.25;
const WHOLE_SKY: Disc = { centre: [1, 0, 0], radius: 180 };

/** An area that overlaps nothing, and finds a circle around every footprint that it is shown. */
export class BoundingCircle implements SkyArea {
  readonly #discs: Disc[] = [];

  constructor(readonly hasRadius: boolean) {}

  /** Undefined while it has been shown nothing. */
  circle(): Circle | undefined {
    const discs = this.#discs;
    if (discs.length === 0) return;
    const sum = (axis: 0 | 1 | 2) => discs.reduce((total, { centre }) => total + centre[axis], 0);
    const [ra, dec] = lonLatOf([sum(0), sum(1), sum(2)]);
    const middle = vectorOf(ra, dec);
    const reachOf = ({ centre, radius }: Disc) => separation(middle, centre) + radius;
    const radius = discs.reduce((max, disc) => Math.max(max, reachOf(disc)), 0);
    return radius < 180 ? { ra, dec, radius } : { ra: 0, dec: 0, radius: 180 };
  }

  overlapsImage(wcs: Wcs): undefined {
    this.#discs.push(discOfImage(wcs) ?? WHOLE_SKY);
  }

  overlapsRegion(text: string): boolean {
    for (const disc of discsOfRegion(text)) {
      this.#discs.push(disc.radius < MAX_TRUSTED_RADIUS ? disc : WHOLE_SKY);
    }
    return false;
  }

  overlapsBounds([west, east]: Pair, [south, north]: Pair): boolean {
    // No point is further off than the way along the meridian and then along its parallel.
    const radius = (east - west + north - south) / 2;
    this.#discs.push({ centre: vectorOf((west + east) / 2, (south + north) / 2), radius });
    return false;
  }

  holds(position: LonLat): boolean {
    this.#discs.push({ centre: vectorOf(...position), radius: 0 });
    return false;
  }
}

function discOfImage(wcs: Wcs): Disc | undefined {
  const { middle: [x, y], size: [width, height], landmarks: { middle: centre, corners } } = wcs;
  if (!centre) return;
  const distanceTo = (point?: Vector) => point ? separation(centre, point) : Infinity;
  // A strip may go right round the sky, so that its corners alone would make it seem small.
  const byScale = Math.hypot(
    distanceTo(wcs.toSky([x + 0.5, y])) * width,
    distanceTo(wcs.toSky([x, y + 0.5])) * height,
  );
  const radius = Math.max(byScale, ...corners.map(distanceTo));
  return radius < MAX_TRUSTED_RADIUS ? { centre, radius: radius * IMAGE_MARGIN } : undefined;
}
