import { discOfBounds, discOfShape, type SkyArea, WHOLE_SKY } from "./area.ts";
import type { Circle, Hit } from "./footprint.ts";
import type { ImageWcs } from "./image_wcs.ts";
import type { Moc } from "./moc.ts";
import { parseRegion } from "./region.ts";
import type { Pair } from "./solve.ts";
import { type Disc, type LonLat, lonLatOf, separation, vectorOf } from "./sphere.ts";

/**
 * An area that finds a circle around every footprint that it is shown. It overlaps only images, each
 * with a hit whose target is the image's place in `images`.
 */
export class BoundingCircle implements SkyArea {
  readonly images: ImageWcs[] = [];
  /** How many footprints it was shown, of all kinds. */
  footprints = 0;
  readonly #discs: Disc[] = [];

  constructor(readonly hasRadius: boolean) {}

  /** Undefined while it has been shown nothing. */
  circle(): Circle | undefined {
    return circleAround(this.#discs);
  }

  inImage(wcs: ImageWcs): Hit[] {
    this.#add([wcs.disc ?? WHOLE_SKY]);
    return [{ target: this.images.push(wcs) - 1 }];
  }

  inRegion(text: string, margin = 0): Hit[] {
    return this.#add(parseRegion(text).map((shape) => discOfShape(shape, margin)));
  }

  inBounds(ra: Pair, dec: Pair): Hit[] {
    return this.#add([discOfBounds(ra, dec)]);
  }

  inMoc(moc: Moc): Hit[] {
    return this.#add(moc.discs());
  }

  atPosition(position: LonLat): Hit[] {
    return this.#add([{ centre: vectorOf(...position), radius: 0 }]);
  }

  #add(discs: Disc[]): Hit[] {
    this.footprints++;
    for (const disc of discs) this.#discs.push(disc);
    return [];
  }
}

/** A circle around some discs, if there are any. */
export function circleAround(discs: Disc[]): Circle | undefined {
  if (discs.length === 0) return;
  const sum = (axis: 0 | 1 | 2) => discs.reduce((total, { centre }) => total + centre[axis], 0);
  const [ra, dec] = lonLatOf([sum(0), sum(1), sum(2)]);
  const middle = vectorOf(ra, dec);
  const reachOf = ({ centre, radius }: Disc) => separation(middle, centre) + radius;
  const radius = discs.reduce((max, disc) => Math.max(max, reachOf(disc)), 0);
  return radius < 180 ? { ra, dec, radius } : { ra: 0, dec: 0, radius: 180 };
}
