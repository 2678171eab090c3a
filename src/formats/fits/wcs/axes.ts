import { CoverageUnknown } from "../../../sky/footprint.ts";
import {
  ecliptic,
  fk4,
  fk5,
  type Frame,
  galactic,
  ICRS,
  supergalactic,
} from "../../../sky/frames.ts";
import type { Pair } from "../../../sky/solve.ts";
import { type LonLat } from "../../../sky/sphere.ts";
import type { WcsCards } from "./cards.ts";

const MAX_AXES = 9;
const LONGITUDE = /^(RA--|[A-Z]LON|[A-Z]{2}LN)(-|$)/;
const LATITUDE = /^(DEC-|[A-Z]LAT|[A-Z]{2}LT)(-|$)/;
const FRAME_NAMES = new Map([
  ["GLON", "Galactic"],
  ["ELON", "Ecliptic"],
  ["SLON", "Supergalactic"],
  ["HLON", "Helioecliptic"],
  ["HPLN", "Helioprojective"],
]);
const DEGREES_IN: [RegExp, number][] = [
  [/^(|DEG(REES?)?)$/, 1],
  [/^ARCMIN(UTE)?S?$/, 1 / 60],
  [/^ARCSEC(OND)?S?$/, 1 / 3600],
  [/^MAS$/, 1 / 3_600_000],
  [/^RAD(IANS?)?$/, 180 / Math.PI],
];

/** The two celestial axes of a header, and the linear part of its WCS. */
export class CelestialAxes {
  /** The numbers of the two pixel axes, the lower first. */
  readonly pixelAxes: Pair;

  private constructor(readonly cards: WcsCards, readonly lon: number, readonly lat: number) {
    this.pixelAxes = lon < lat ? [lon, lat] : [lat, lon];
  }

  /** Undefined where the header has no such pair. */
  static of(cards: WcsCards): CelestialAxes | undefined {
    const types = Array.from({ length: MAX_AXES }, (_, index) => cards.text(`CTYPE${index + 1}`));
    const [lon = 0, lat = 0] = [LONGITUDE, LATITUDE].map((kind) =>
      types.findIndex((type) => kind.test(type)) + 1
    );
    return lon && lat ? new CelestialAxes(cards, lon, lat) : undefined;
  }

  /** The longitude's CTYPE. */
  get type(): string {
    return this.cards.text(`CTYPE${this.lon}`);
  }

  get reference(): LonLat {
    return [this.lon, this.lat].map((axis) =>
      (this.cards.number(`CRVAL${axis}`) ?? 0) * this.#degreesIn(axis)
    ) as LonLat;
  }

  get equinox(): number | undefined {
    return this.cards.number("EQUINOX") ?? this.cards.number("EPOCH");
  }

  /** The frame's name, with the standard's defaults. */
  get frameName(): string {
    const { type, equinox, cards } = this;
    if (!type.startsWith("RA--")) return FRAME_NAMES.get(type.slice(0, 4)) ?? type.slice(0, 4);
    return cards.text("RADESYS") || cards.text("RADECSYS") ||
      (equinox === undefined ? "ICRS" : equinox < 1984 ? "FK4" : "FK5");
  }

  get frame(): Frame {
    const { frameName: name, equinox } = this;
    if (name === "ICRS") return ICRS;
    if (name === "Galactic") return galactic();
    if (name === "Supergalactic") return supergalactic();
    if (equinox !== undefined && !(equinox > 1000 && equinox < 3000)) {
      throw new CoverageUnknown("its equinox is not a year");
    }
    if (name === "Ecliptic") return ecliptic(equinox);
    if (name === "FK5" || name === "J2000") return fk5(equinox);
    if (name === "FK4" || name === "FK4-NO-E") return fk4(equinox, name === "FK4");
    throw new CoverageUnknown(`its frame, ${name}, is not one that s3peek can turn into ICRS`);
  }

  /** The degrees along world axis i of a step along pixel axis j. The forms count in wcslib's order: PC, CD, CROTA. */
  get matrix(): (i: number, j: number) => number {
    const { cards, lon, lat } = this;
    const cdelt = (i: number) => cards.number(`CDELT${i}`) ?? 1;
    const cd = (i: number, j: number) => cards.number(`CD${i}_${j}`) ?? 0;
    const angle = (cards.number(`CROTA${lat}`) ?? 0) * Math.PI / 180;
    const turned = (i: number, j: number) =>
      i === j ? Math.cos(angle) : j === lon ? Math.sin(angle) : j === lat ? -Math.sin(angle) : 0;
    const own = this.#hasMatrix("PC")
      ? (i: number, j: number) => cdelt(i) * (cards.number(`PC${i}_${j}`) ?? Number(i === j))
      : this.#hasMatrix("CD")
      ? cd
      : (i: number, j: number) => cdelt(j) * turned(i, j);
    return (i, j) => own(i, j) * this.#degreesIn(i);
  }

  /** Whether the header gives the size of a pixel. The standard's default of 1° is never meant. */
  get hasScale(): boolean {
    const { cards, lon, lat } = this;
    const isGiven = (keyword: string) => cards.number(keyword) !== undefined;
    if (isGiven(`CDELT${lon}`) && isGiven(`CDELT${lat}`)) return true;
    if (!this.#hasMatrix("PC")) return this.#hasMatrix("CD");
    // With no CDELT, a PC matrix holds the scale itself, unless it only turns or flips the axes.
    const pc = (i: number, j: number) => cards.number(`PC${i}_${j}`) ?? Number(i === j);
    return [lon, lat].every((i) =>
      isGiven(`CDELT${i}`) || Math.abs(Math.hypot(pc(i, lon), pc(i, lat)) - 1) > 1e-3
    );
  }

  #hasMatrix(form: "PC" | "CD"): boolean {
    const axes = `[${this.lon}${this.lat}]`;
    return this.cards.has(new RegExp(`^${form}(${axes}_\\d+|\\d+_${axes})$`));
  }

  #degreesIn(axis: number): number {
    const unit = this.cards.text(`CUNIT${axis}`);
    const degrees = DEGREES_IN.find(([name]) => name.test(unit))?.[1];
    if (degrees === undefined) throw new CoverageUnknown(`its CUNIT${axis} is not an angle`);
    return degrees;
  }
}
