import type { SkyArea } from "./area.ts";
import { BoundingCircle } from "./bounding_circle.ts";
import type { Circle, Hit } from "./footprint.ts";
import type { ImageWcs } from "./image_wcs.ts";
import type { Moc } from "./moc.ts";
import { parseRegion } from "./region.ts";
import type { Pair } from "./solve.ts";
import { type Disc, dot, type LonLat, normalised, sumOf, type Vector, vectorOf } from "./sphere.ts";

/** The sides of a wide image are not great circles, so each gets this many points. */
const POINTS_ON_WIDE_SIDE = 8;

/** Something that a file covers of the sky. A polygon lies within a hemisphere. */
export type Outline =
  | { polygon: Vector[] }
  | { disc: Disc }
  | { ra: Pair; dec: Pair }
  | { moc: Moc }
  /** An image that runs off the sky, or round more than half of it. */
  | { wcs: ImageWcs };

/** An area that overlaps everything, and keeps its outline. A hit's target is a place in `all`. */
export class Outlines implements SkyArea {
  readonly all: Outline[] = [];
  readonly #bounds: BoundingCircle;

  /** With `hasRadius`, it is shown pointings and the bounds of tables too. */
  constructor(readonly hasRadius: boolean) {
    this.#bounds = new BoundingCircle(hasRadius);
  }

  /** A circle around them all. Undefined while there are none. */
  circle(): Circle | undefined {
    return this.#bounds.circle();
  }

  inImage(wcs: ImageWcs): Hit[] {
    this.#bounds.inImage(wcs);
    const polygon = polygonOf(wcs);
    return this.#add([polygon ? { polygon } : { wcs }]);
  }

  inRegion(text: string, margin?: number): Hit[] {
    this.#bounds.inRegion(text, margin);
    return this.#add(
      parseRegion(text).map(({ corners, disc }) => corners ? { polygon: corners } : { disc }),
    );
  }

  inBounds(ra: Pair, dec: Pair): Hit[] {
    this.#bounds.inBounds(ra, dec);
    return this.#add([{ ra, dec }]);
  }

  inMoc(moc: Moc): Hit[] {
    this.#bounds.inMoc(moc);
    return this.#add([{ moc }]);
  }

  atPosition(position: LonLat): Hit[] {
    this.#bounds.atPosition(position);
    return this.#add([{ disc: { centre: vectorOf(...position), radius: 0 } }]);
  }

  #add(outlines: Outline[]): Hit[] {
    return outlines.map((outline) => ({ target: this.all.push(outline) - 1 }));
  }
}

function polygonOf(wcs: ImageWcs): Vector[] | undefined {
  const { corners } = wcs;
  const steps = wcs.disc ? 1 : POINTS_ON_WIDE_SIDE;
  const points = corners.flatMap(([x, y], side) => {
    const [toX, toY] = corners[(side + 1) % corners.length] ?? [x, y];
    return Array.from(
      { length: steps },
      (_, at) => wcs.toSky([x + (toX - x) * at / steps, y + (toY - y) * at / steps]),
    );
  });
  if (!points.every((point) => point !== undefined)) return;
  const [middle, own] = [normalised(sumOf(points)), wcs.landmarks.middle];
  return own && [own, ...points].every((point) => dot(point, middle) > 0) ? points : undefined;
}
