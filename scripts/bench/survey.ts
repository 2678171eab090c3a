import type { Bucket } from "../../tests/support/bucket.ts";
import { type Content, seededRandom } from "../../tests/support/content.ts";
import { cardImages, type Cards } from "../../tests/support/fits_builder.ts";

const CARDS = 150;
const HEADER_BYTES = 5 * 2880;
const SIDE = 2048;
const FILTERS = ["F090W", "F115W", "F150W", "F200W", "F277W", "F356W", "F410M", "F444W"];
/** Of the cards that no search uses, this many differ from file to file, as measurements do. */
const MEASURED = 30;

/** The position that the first file of a survey is centred on. */
export const TARGET = [53.16, -27.78] as const;

/** A survey's key. */
export function surveyKey(folder: string, index: number): string {
  const name = String(index).padStart(7, "0");
  return `${folder}/${name.slice(0, 4)}/obs_${name}_cal.fits`;
}

/** Puts images with headers of 150 cards in a folder. Each has a place, a time and an exposure of its own. */
export function putSurvey(bucket: Bucket, folder: string, count: number): void {
  for (let index = 0; index < count; index++) bucket.put(surveyKey(folder, index), exposure(index));
}

const settings = textOf(Object.fromEntries(
  Array.from({ length: CARDS - MEASURED - 24 }, (_, at) => [
    `SET${at}`,
    [at % 3 ? at * 1.25 : `MODE_${at}`, `setting ${at} of the instrument or the pipeline`],
  ]),
));

/** One image. Its header is made when it is read, since a million would not fit in memory. */
export function exposure(index: number): Content {
  return {
    size: HEADER_BYTES + Math.ceil(4 * SIDE * SIDE / 2880) * 2880,
    read(start, end) {
      const bytes = new Uint8Array(end - start);
      if (start >= HEADER_BYTES) return bytes;
      const text = `${textOf(cardsOf(index))}${settings}END`.padEnd(HEADER_BYTES);
      new TextEncoder().encodeInto(text.slice(start, end), bytes);
      return bytes;
    },
  };
}

function cardsOf(index: number): Cards {
  const random = seededRandom(Math.imul(index, 2654435761));
  const near = (centre: number) => +(centre + (index ? 20 * random() - 10 : 0)).toFixed(7);
  const cards: Cards = {
    ...{ SIMPLE: true, BITPIX: -32, NAXIS: 2, NAXIS1: SIDE, NAXIS2: SIDE },
    TELESCOP: ["Survey", "telescope"],
    INSTRUME: ["WIDECAM", "instrument"],
    OBJECT: [`Field ${index >> 6}`, "target"],
    FILTER: [FILTERS[index % FILTERS.length] ?? "", "filter"],
    EXPTIME: [+(1000 * random()).toFixed(3), "[s] exposure time"],
    "DATE-OBS": [new Date(1.7e12 + index * 301_007).toISOString().slice(0, -1), "UTC at the start"],
    PROGRAM: [index % 997, "program number"],
    SEEING: [+(0.5 + random()).toFixed(4), "[arcsec] measured seeing"],
    AIRMASS: [+(1 + random()).toFixed(4), "airmass at the start"],
    ...{ RADESYS: "ICRS", CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 1024.5, CRPIX2: 1024.5 },
    ...{ CRVAL1: near(TARGET[0]), CRVAL2: near(TARGET[1]), CDELT1: -1e-4, CDELT2: 1e-4 },
    EQUINOX: 2000,
  };
  for (let at = 0; at < MEASURED; at++) cards[`TEMP${at}`] = [Math.floor(1e5 * random()), "[mK]"];
  return cards;
}

function textOf(cards: Cards): string {
  return cardImages(cards).map((card) => card.padEnd(80)).join("");
}
