import {
  irafSurfaces,
  plateModel,
  sip,
  type Surface,
  type Terms,
  tpv,
} from "../../../sky/distortion.ts";
import { CoverageUnknown } from "../../../sky/footprint.ts";
import type { Mapping } from "../../../sky/solve.ts";
import { type LonLat } from "../../../sky/sphere.ts";
import type { CelestialAxes } from "./axes.ts";
import type { WcsCards } from "./cards.ts";

/** A header's polynomials, and the projection that is left when they are taken out. */
export interface Distortion {
  projection: string;
  parameters: Map<number, number>;
  /** On a pixel's offsets from the reference pixel. */
  before?: Mapping;
  /** On the plane's coordinates. */
  after?: Mapping;
  /** Whether the longitude's PV cards are coefficients, and so say nothing of the poles. */
  ownsPv?: boolean;
}

/** Cards with tables of distortion, which lie in the data of other HDUs. */
export const LOOKUP_TABLE = /^(CPDIS|CQDIS|D2IMDIS)\d$|^D2IMEXT$/;
/** TAN has no parameters with numbers as high as these, so they are SCAMP's. */
const SCAMP_TERM = /^PV\d_([5-9]|\d\d)$/;

const WAT_LENGTH = 68;
const SURFACES = [undefined, "chebyshev", "legendre", "power"] as const;

/** Whether a TAN header has SCAMP's polynomial, which may be of the first order alone. */
export function hasScampTerms({ cards, type, lon, lat }: CelestialAxes): boolean {
  if (type.slice(5, 8) !== "TAN") return false;
  // TAN has no parameters on the latitude's axis either.
  const isUsed = (axis: number) =>
    cards.numbered(new RegExp(`^PV${axis}_\\d+$`)).some(([value]) => value !== 0);
  return cards.has(SCAMP_TERM) || (isUsed(lat) && isUsed(lon));
}

/** Whether SIP terms are those of an image's inputs. A drizzled image's CTYPE no longer names them. */
export function hasLeftoverSip({ cards, type }: CelestialAxes): boolean {
  return (cards.number("A_ORDER") ?? 0) > 1 && !type.endsWith("-SIP") && cards.isDrizzled;
}

/** Where a header has both SIP and PV terms, its CTYPE decides, as in astropy. */
export function distortionOf(axes: CelestialAxes): Distortion {
  const { cards, lon, lat, type } = axes;
  const code = type.slice(5, 8);
  const numbered = (pattern: RegExp) =>
    new Map(cards.numbered(pattern).map(([index = 0, value = 0]) => [index, value]));
  const pv = (axis: number) => numbered(new RegExp(`^PV${axis}_(\\d+)$`));
  const hasScamp = hasScampTerms(axes);
  const hasSip = (cards.number("A_ORDER") ?? 0) > 1 && !hasLeftoverSip(axes);
  if (code === "TPV" || (hasScamp && !(hasSip && type.endsWith("-SIP")))) {
    return { projection: "TAN", parameters: new Map(), after: tpv(pv(lon), pv(lat)), ownsPv: true };
  }
  if (code === "TNX" || code === "ZPX") {
    const [forLon = "", forLat = ""] = [lon, lat].map((axis) => attributesOf(cards, axis));
    const terms = `${forLon} ${forLat}`.matchAll(/projp(\d+)\s*=\s*(\S+)/g).map((
      [, index, value],
    ) => [Number(index), Number(value)] as const);
    const after = irafSurfaces(
      surfaceOf(`${forLon} ${forLat}`, "lngcor"),
      surfaceOf(`${forLon} ${forLat}`, "latcor"),
    );
    return { projection: code === "TNX" ? "TAN" : "ZPN", parameters: new Map(terms), after };
  }
  const terms = (letter: string): Terms =>
    cards.numbered(new RegExp(`^${letter}_(\\d+)_(\\d+)$`)).map((
      [p = 0, q = 0, size = 0],
    ): Terms[number] => [size, p, q])
      .filter(([, p, q]) => p + q <= (cards.number(`${letter}_ORDER`) ?? 0));
  const parameters = new Map([...numbered(/^PROJP(\d)$/), ...pv(lat)]);
  return {
    projection: code,
    parameters,
    before: hasSip ? sip(terms("A"), terms("B")) : undefined,
    ownsPv: hasScamp,
  };
}

/** The Digitized Sky Survey's solution, which replaces the rough WCS beside it. Undefined for other headers. */
export function plateOf(cards: WcsCards): { reference: LonLat; toPlane: Mapping } | undefined {
  if (!cards.has(/^AMDX1$/) || !cards.has(/^PLTRAH$/) || !cards.has(/^CNPIX1$/)) return;
  const number = (keyword: string) => cards.number(keyword) ?? 0;
  const sixtieths = (lead: string, parts: string) =>
    [...parts].reduce((sum, part, at) => sum + number(lead + part) / 60 ** at, 0);
  const terms = (lead: string) =>
    Array.from({ length: 13 }, (_, index) => number(lead + (index + 1)));
  const model = plateModel(terms("AMDX"), terms("AMDY"));
  const [left, bottom, width, height, middleX, middleY] = [
    "CNPIX1",
    "CNPIX2",
    "XPIXELSZ",
    "YPIXELSZ",
    "PPO3",
    "PPO6",
  ].map(number) as [number, number, number, number, number, number];
  return {
    reference: [
      15 * sixtieths("PLTRA", "HMS"),
      (cards.text("PLTDECSN") === "-" ? -1 : 1) * sixtieths("PLTDEC", "DMS"),
    ],
    toPlane: (x, y) =>
      model(
        (middleX - (x + left - 0.5) * width) / 1000,
        ((y + bottom - 0.5) * height - middleY) / 1000,
      ),
  };
}

/** IRAF cuts a text over many cards, and blanks at a card's end are part of it. */
function attributesOf(cards: WcsCards, axis: number): string {
  let text = "";
  for (
    let index = 1, part;
    (part = cards.raw(`WAT${axis}_${String(index).padStart(3, "0")}`));
    index++
  ) text += part.padEnd(WAT_LENGTH);
  return text;
}

function surfaceOf(attributes: string, name: string): Surface | undefined {
  const written = new RegExp(`${name}\\s*=\\s*"([^"]*)`).exec(attributes)?.[1];
  if (written === undefined) return;
  const [
    type = 0,
    columns = 0,
    rows = 0,
    crossing,
    left = 0,
    right = 0,
    bottom = 0,
    top = 0,
    ...sizes
  ] = written.trim().split(/\s+/).map(Number);
  const terms: Terms = [];
  for (let q = 0; q < rows && q < sizes.length; q++) {
    for (let p = 0; p < columns && p < sizes.length; p++) {
      const isKept = crossing === 1 ||
        (crossing === 2 ? p + q < Math.max(columns, rows) : p * q === 0);
      if (isKept) terms.push([sizes[terms.length] ?? NaN, p, q]);
    }
  }
  const kind = SURFACES[type];
  if (!kind || terms.length !== sizes.length || sizes.some(Number.isNaN)) {
    throw new CoverageUnknown("its WAT cards do not define a surface");
  }
  return { kind, bounds: [left, right, bottom, top], terms };
}
