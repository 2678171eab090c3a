/**
 * Tells a camera's chips from the planes of one image. The first chip lies at an edge of the field,
 * so its centre is not that of the file.
 * @module
 */
import { type LonLat, lonLatOf, normalised, separation, type Vector } from "../../../sky/sphere.ts";
import type { Wcs } from "../../../sky/wcs.ts";
import type { Hdu } from "../header/hdu.ts";
import { wcsOfImage } from "../wcs/mod.ts";

/** A second chip follows the first one's error, quality and weight planes, which are no more than this. */
const MAX_HDUS_BETWEEN = 4;
const CHIP_CARDS = ["CCDCHIP", "CCDNUM", "CCDNAME", "DETSEC", "DETECTOR"];

/** Whether some HDUs start a mosaic. Undefined where only further ones could show that. */
export function isMosaic(hdus: Hdu[]): boolean | undefined {
  const at = hdus.findIndex(({ isImage }) => isImage);
  const [primary, first] = [hdus[0], hdus[at]];
  if (!primary || !first) return;
  // Where the primary header names the detector, the file is of that one, and nothing more need be read.
  const isOneDetector = primary.values.has("DETECTOR") && first.name.toUpperCase() === "SCI" &&
    !CHIP_CARDS.some((keyword) => first.values.has(keyword));
  const own = at > 0 && !isOneDetector && landmarksOf(first);
  const [middle, corner] = own ? [own.middle, own.corners[0]] : [];
  if (!middle || !corner) return false;
  const following = hdus.slice(at + 1, at + 2 + MAX_HDUS_BETWEEN);
  const reach = separation(middle, corner) / 2;
  if (middlesOf(following).some((other) => separation(middle, other) > reach)) return true;
  return following.length > MAX_HDUS_BETWEEN ? false : undefined;
}

/** The middle of all of a file's images. */
export function middleOfChips(hdus: Hdu[]): LonLat {
  const sum = middlesOf(hdus).reduce((a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]]);
  return lonLatOf(normalised(sum));
}

/** Where an image's middle and corners lie, if it has a celestial WCS. */
export function landmarksOf(hdu: Hdu): Wcs["landmarks"] | undefined {
  const outcome = wcsOfImage(hdu);
  return typeof outcome === "object" ? outcome.wcs.landmarks : undefined;
}

function middlesOf(hdus: Hdu[]): Vector[] {
  return hdus.map((hdu) => hdu.isImage ? landmarksOf(hdu)?.middle : undefined)
    .filter((middle) => middle !== undefined);
}
