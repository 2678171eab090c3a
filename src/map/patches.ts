/**
 * Outlines on the sky as the patches that a map is drawn from.
 * @module
 */
import { type Box, boxAround, boxOf } from "../earth/box.ts";
import { DEEPEST, pixelAt } from "../sky/healpix.ts";
import type { ImageWcs } from "../sky/image_wcs.ts";
import type { Moc } from "../sky/moc.ts";
import type { Outline } from "../sky/outlines.ts";
import {
  DEGREE,
  discAround,
  dot,
  isInPolygon,
  lonLatOf,
  type Vector,
  vectorOf,
} from "../sky/sphere.ts";
import type { MapCell, Patch } from "./grid.ts";

/** The side of a pixel of order 0, in degrees. */
const FACE_SIDE = 58.6;
/** Where a MOC is sampled in a cell, as shares of its width and of its height from its centre. */
const SAMPLES = [-1 / 4, 1 / 4].flatMap((x) => [-1 / 3, 0, 1 / 3].map((y) => [x, y] as const));

/** An outline as a patch. Undefined for an empty MOC. */
export function patchOf(outline: Outline): Patch | undefined {
  if ("moc" in outline) return patchOfMoc(outline.moc);
  if ("wcs" in outline) return patchOfImage(outline.wcs);
  if ("disc" in outline) return patchOfDisc(...lonLatOf(outline.disc.centre), outline.disc.radius);
  if ("polygon" in outline) return patchOfPolygon(outline.polygon);
  const { ra: [west, east], dec: [south, north] } = outline;
  return { box: boxOf(west, south, east, north) };
}

/** The patch of a disc around a position. */
export function patchOfDisc(ra: number, dec: number, radius: number): Patch {
  const least = Math.cos(radius * DEGREE);
  let centre: Vector | undefined;
  return {
    box: boxAroundDisc(ra, dec, radius),
    shareOf: ({ direction }) => Number(dot(direction, centre ??= vectorOf(ra, dec)) >= least),
  };
}

function patchOfPolygon(corners: Vector[]): Patch {
  const disc = discAround(corners);
  const around = patchOfDisc(...lonLatOf(disc.centre), disc.radius);
  return {
    box: around.box,
    shareOf: (cell) => around.shareOf?.(cell) ? Number(isInPolygon(cell.direction, corners)) : 0,
  };
}

function patchOfImage(wcs: ImageWcs): Patch {
  const shareOf = ({ direction }: MapCell) => {
    const pixel = wcs.toPixel(direction);
    return Number(pixel !== undefined && wcs.holds(pixel));
  };
  return { box: [-180, -90, 180, 90], shareOf, isScattered: true };
}

function patchOfMoc(moc: Moc): Patch | undefined {
  const boxes = moc.discs().map(({ centre, radius }) => boxAroundDisc(...lonLatOf(centre), radius));
  if (boxes.length === 0) return;
  const shareOf = ({ lon, lat, width, height }: MapCell) => {
    // The pixels are larger than the samples are apart, so that none is missed.
    const apart = Math.max(width * Math.cos(lat * DEGREE) / 2, height / 3);
    const order = Math.max(0, Math.min(DEEPEST, Math.floor(Math.log2(FACE_SIDE / apart / 1.2))));
    const shares = SAMPLES.map(([x, y]) =>
      moc.shareOf(order, pixelAt((lon + x * width + 720) % 360, lat + y * height, order))
    );
    return shares.reduce((sum, share) => sum + share) / shares.length;
  };
  return { box: boxAround(boxes), shareOf, isScattered: true };
}

function boxAroundDisc(lon: number, lat: number, radius: number): Box {
  const across = Math.abs(lat) + radius >= 90
    ? 180
    : Math.asin(Math.sin(radius * DEGREE) / Math.cos(lat * DEGREE)) / DEGREE;
  return boxOf(lon - across, lat - radius, lon + across, lat + radius);
}
