/**
 * Which HEALPix pixels of a catalog some targets overlap.
 * @module
 */
import type { TargetArea } from "./area.ts";
import type { Hit, SkyTile } from "./footprint.ts";
import { discOfPixel, GRAIN, pixelTest } from "./healpix.ts";

/** A position in single floats may lie so many degrees from the one that its pixel was worked out for. */
const ROUNDED_POSITION = 2e-5;

/** The paths of the tiles that some targets overlap, in order, each with those targets. */
export function tilesInArea(tiles: SkyTile[], area: TargetArea): [path: string, hits: Hit[]][] {
  const { targets, radius } = area;
  return tiles.flatMap(({ path, order, pixel }): [string, Hit[]][] => {
    const inside = area.near(discOfPixel(order, pixel))
      .filter((target) => pixelTest({ ...targets.positionAt(target), radius })(order, pixel));
    return inside.length > 0 ? [[path, inside.map((target) => ({ target }))]] : [];
  }).sort(([a], [b]) => a < b ? -1 : 1);
}

/** Whether any target's circle may overlap a pixel from `first` to `last`, at this order. */
export function overlapsPixels(
  area: TargetArea,
  order: number,
  first: bigint,
  last: bigint,
): boolean {
  const radius = area.radius * (1 + 10 * GRAIN) + ROUNDED_POSITION;
  const overlaps = (depth: number, pixel: bigint): boolean => {
    const shift = BigInt(2 * (order - depth));
    const [low, high] = [pixel << shift, ((pixel + 1n) << shift) - 1n];
    if (high < first || low > last) return false;
    const disc = discOfPixel(depth, pixel);
    const near = area.targets.within({ ...disc, radius: disc.radius + radius });
    if (low >= first && high <= last) {
      return near.some((target) =>
        pixelTest({ ...area.targets.positionAt(target), radius })(depth, pixel)
      );
    }
    return near.length > 0 &&
      [0n, 1n, 2n, 3n].some((part) => overlaps(depth + 1, 4n * pixel + part));
  };
  const isSound = first >= 0n && first <= last && last < 12n << BigInt(2 * order);
  return !isSound || Array.from({ length: 12 }).some((_, face) => overlaps(0, BigInt(face)));
}
