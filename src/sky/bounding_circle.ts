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

/** A circle around some discs, if there are any. They are gone through twice. */
export function circleAround(discs: Iterable<Disc>): Circle | undefined {
  let [x, y, z, radius] = [0, 0, 0, -1];
  for (const { centre } of discs) {
    x += centre[0];
    y += centre[1];
    z += centre[2];
  }
  const [ra, dec] = lonLatOf([x, y, z]);
  const middle = vectorOf(ra, dec);
  for (const disc of discs) {
    radius = Math.max(radius, separation(middle, disc.centre) + disc.radius);
  }
  if (radius < 0) return;
  return radius < 180 ? { ra, dec, radius } : { ra: 0, dec: 0, radius: 180 };
}
