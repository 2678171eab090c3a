import type { Hit } from "./footprint.ts";
import { type ImageWcs, MAX_TRUSTED_RADIUS } from "./image_wcs.ts";
import type { Moc } from "./moc.ts";
import { overlapOf } from "./overlap.ts";
import { parseRegion, type RegionShape } from "./region.ts";
import type { Pair } from "./solve.ts";
import { type Disc, distanceToBounds, type LonLat, separation, vectorOf } from "./sphere.ts";
import type { Targets } from "./targets.ts";

/** What a format tests its footprints against. Each kind of footprint has a method, which gives the targets that overlap it. */
export interface SkyArea {
  /** False for single points, which no pointing and no table could be said to hold. */
  readonly hasRadius: boolean;
  inImage(wcs: ImageWcs): Hit[];
  /** For a region in STC-S. `margin` widens each shape by that share of its radius. */
  inRegion(text: string, margin?: number): Hit[];
  /** For the smallest and largest values of RA and of Dec. */
  inBounds(ra: Pair, dec: Pair): Hit[];
  inMoc(moc: Moc): Hit[];
  atPosition(position: LonLat): Hit[];
}

/** Stands for a footprint whose reach is not known. */
export const WHOLE_SKY: Disc = { centre: [1, 0, 0], radius: 180 };

/** A circle of one radius, in degrees, around each of some targets. */
export class TargetArea implements SkyArea {
  readonly hasRadius: boolean;

  constructor(readonly targets: Targets, readonly radius: number) {
    this.hasRadius = radius > 0;
  }

  inImage(wcs: ImageWcs): Hit[] {
    const { targets, radius } = this;
    const hits: Hit[] = [];
    // For one target, the test itself costs less than the disc.
    for (const target of targets.count === 1 ? [0] : this.near(wcs.disc ?? WHOLE_SKY)) {
      const { ra, dec } = targets.positionAt(target);
      const overlap = overlapOf(wcs, { ra, dec, radius });
      if (overlap) hits.push({ target, pixel: overlap.pixel });
    }
    return hits;
  }

  inRegion(text: string, margin = 0): Hit[] {
    const numbers = parseRegion(text).flatMap((shape) => {
      const reach = this.radius + margin * shape.disc.radius;
      return this.#passing(
        discOfShape(shape, margin),
        (position) => shape.distanceTo(vectorOf(...position)) <= reach,
      );
    });
    return hitsOf([...new Set(numbers)]);
  }

  inBounds(ra: Pair, dec: Pair): Hit[] {
    const isInside = (position: LonLat) => distanceToBounds(position, ra, dec) <= this.radius;
    return hitsOf(this.#passing(discOfBounds(ra, dec), isInside));
  }

  inMoc(moc: Moc): Hit[] {
    const { radius } = this;
    return hitsOf(this.#passing(WHOLE_SKY, ([ra, dec]) => moc.overlaps({ ra, dec, radius })));
  }

  atPosition(position: LonLat): Hit[] {
    const centre = vectorOf(...position);
    const isInside = (own: LonLat) => separation(centre, vectorOf(...own)) <= this.radius;
    return hitsOf(this.#passing({ centre, radius: 0 }, isInside));
  }

  /** The numbers of the targets whose circles reach a disc. */
  near({ centre, radius }: Disc): number[] {
    return this.targets.within({ centre, radius: radius + this.radius });
  }

  #passing(disc: Disc, test: (position: LonLat) => boolean): number[] {
    return (this.targets.count === 1 ? [0] : this.near(disc)).filter((target) => {
      const { ra, dec } = this.targets.positionAt(target);
      return test([ra, dec]);
    });
  }
}

/** A disc around a shape that is widened by a share of its radius. */
export function discOfShape({ disc: { centre, radius } }: RegionShape, margin: number): Disc {
  return radius < MAX_TRUSTED_RADIUS ? { centre, radius: radius * (1.001 + margin) } : WHOLE_SKY;
}

/** A disc around bounds of RA and Dec. */
export function discOfBounds([west, east]: Pair, [south, north]: Pair): Disc {
  // No point is further off than the way along the meridian and then along its parallel.
  const radius = (east - west + north - south) / 2;
  return { centre: vectorOf((west + east) / 2, (south + north) / 2), radius };
}

function hitsOf(numbers: number[]): Hit[] {
  return numbers.map((target) => ({ target }));
}
