/**
 * HEALPix's nested pixels (Górski et al. 2005), at any order up to 29.
 * @module
 */
import type { Circle } from "./footprint.ts";
import { DEGREE, type Disc, separation, type Vector, vectorOf } from "./sphere.ts";

/** The deepest order, whose pixels are 0.4 mas wide. */
export const DEEPEST = 29;
/** No point of a pixel is further from its centre than this many degrees, halved for each order. */
const WIDEST = 62;
/** An overlap is decided to this fraction of the circle's radius. */
export const GRAIN = 1e-4;

/** A pixel as one of the twelve faces, and its column and row there. */
export interface Cell {
  order: number;
  face: number;
  x: number;
  y: number;
}

/** A test for whether a pixel overlaps a circle. */
export function pixelTest({ ra, dec, radius }: Circle): (order: number, pixel: bigint) => boolean {
  const centre = vectorOf(ra, dec);
  const home = cellAt(ra, dec);
  const overlaps = (cell: Cell): boolean => {
    const { order, face, x, y } = cell;
    const shift = DEEPEST - order;
    if (face === home.face && x === home.x >> shift && y === home.y >> shift) return true;
    const [distance, reach] = [separation(centre, centreOf(cell)), WIDEST / 2 ** order];
    if (radius === 0 || distance > radius + reach) return false;
    if (distance <= radius) return true;
    if (order === DEEPEST || reach < radius * GRAIN) return false;
    return [0, 1, 2, 3].some((part) =>
      overlaps({ order: order + 1, face, x: 2 * x + (part & 1), y: 2 * y + (part >> 1) })
    );
  };
  return (order, pixel) => overlaps(cellOf(order, pixel));
}

/** A disc around a pixel. */
export function discOfPixel(order: number, pixel: bigint): Disc {
  return { centre: centreOf(cellOf(order, pixel)), radius: WIDEST / 2 ** order };
}

/** The pixel of an order that holds a position. */
export function pixelAt(ra: number, dec: number, order: number): bigint {
  const { face, x, y } = cellAt(ra, dec);
  let pixel = BigInt(face);
  for (let bit = DEEPEST - 1; bit >= DEEPEST - order; bit--) {
    pixel = 4n * pixel + BigInt((x >> bit & 1) + 2 * (y >> bit & 1));
  }
  return pixel;
}

/** A nested number has the bits of the column and of the row in turn. */
function cellOf(order: number, pixel: bigint): Cell {
  const cell = { order, face: Number(pixel >> BigInt(2 * order)), x: 0, y: 0 };
  for (let bit = 0; bit < order; bit++) {
    const pair = Number(pixel >> BigInt(2 * bit) & 3n);
    cell.x |= (pair & 1) << bit;
    cell.y |= (pair >> 1) << bit;
  }
  return cell;
}

/** The deepest cell at a position. */
export function cellAt(ra: number, dec: number): Cell {
  const side = 2 ** DEEPEST;
  const z = Math.sin(dec * DEGREE);
  const quarters = ra / 90 % 4;
  if (Math.abs(z) <= 2 / 3) {
    const [rising, falling] = [-1, 1].map((sign) =>
      Math.floor(side * (0.5 + quarters + sign * 0.75 * z))
    ) as [number, number];
    const [a, b] = [Math.floor(rising / side), Math.floor(falling / side)];
    const face = a === b ? a % 4 + 4 : a < b ? a % 4 : b % 4 + 8;
    return { order: DEEPEST, face, x: falling % side, y: side - 1 - rising % side };
  }
  const quarter = Math.floor(quarters);
  // This is √(3(1 − |z|)), in a form that keeps its digits at the pole.
  const fromPole = Math.sqrt(6) * Math.sin((90 - Math.abs(dec)) * DEGREE / 2);
  const step = (share: number) => Math.min(side - 1, Math.floor(side * share * fromPole));
  const [east, west] = [step(quarters - quarter), step(1 - quarters + quarter)];
  return z > 0
    ? { order: DEEPEST, face: quarter, x: side - 1 - west, y: side - 1 - east }
    : { order: DEEPEST, face: quarter + 8, x: east, y: west };
}

function centreOf({ order, face, x, y }: Cell): Vector {
  const side = 2 ** order;
  const band = face >> 2;
  // In the plane of the HEALPix projection, in units of 45°.
  const height = (x + y + 1) / side - band;
  const [middle, across] = [2 * (face % 4) + (band === 1 ? 0 : 1), (x - y) / side];
  if (Math.abs(height) <= 1) {
    return vectorOf(45 * (middle + across), Math.asin(height * 2 / 3) / DEGREE);
  }
  const fromPole = 2 - Math.abs(height);
  const latitude = 90 - 2 * Math.asin(fromPole / Math.sqrt(6)) / DEGREE;
  return vectorOf(45 * (middle + across / fromPole), Math.sign(height) * latitude);
}
