/**
 * What an index keeps of where a file lies on the sky.
 * @module
 */
import type { Part } from "../../formats/part.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import { coverageOf } from "../../scan/rows/judge.ts";
import { BoundingCircle } from "../../sky/bounding_circle.ts";
import type { Circle } from "../../sky/footprint.ts";
import { PlainWcs } from "../../sky/plain_wcs.ts";
import type { Miss, StoredImage } from "../stored/layout.ts";

/** One file's share of a group's `sky` and `images`. */
export interface FileSky {
  circle?: Circle;
  misses: [Miss, Miss];
  images?: StoredImage[];
}

/** Where a sound file lies. `whole` is its first part. */
export async function skyOf(result: HeaderResult, whole: Part): Promise<FileSky> {
  const survey = async (hasRadius: boolean) => {
    const area = new BoundingCircle(hasRadius);
    const { covering, unjudged, caveats, needsRadius } = await coverageOf(result, whole, area, {
      keywords: [],
    });
    const miss = { unjudged: [...new Set(unjudged)], caveats: [...new Set(caveats)], needsRadius };
    return { area, covering, miss };
  };
  const { area, covering, miss } = await survey(false);
  if (miss.needsRadius) {
    const asCircle = await survey(true);
    return { circle: asCircle.area.circle(), misses: [miss, asCircle.miss] };
  }
  const isOnlyHdu = result.headers.length === 1;
  const images = covering.flatMap(({ hdu, part, hits: [hit] }): StoredImage[] => {
    const wcs = hit && area.images[hit.target];
    if (!hdu || !(wcs instanceof PlainWcs)) return [];
    return [[hdu.hdu_index, hdu.name, part.hdu?.version ?? null, isOnlyHdu, wcs.given]];
  });
  const isPlain = images.length > 0 && images.length === area.footprints &&
    miss.unjudged.length + miss.caveats.length === 0;
  return { circle: area.circle(), misses: [miss, miss], images: isPlain ? images : undefined };
}
