/**
 * The WCS of an event list, whose two sky columns count the pixels of an image that is never stored.
 * @module
 */
import type { Value } from "../../../base/value.ts";
import { resultOrReason } from "../../../sky/footprint.ts";
import type { Pair } from "../../../sky/solve.ts";
import type { Hdu } from "../header/hdu.ts";
import { indexesOf, numberOf, textOf } from "../header/layout.ts";
import { WcsCards } from "./cards.ts";
import { wcsOf } from "./mod.ts";

const LONGITUDE = /^(RA--|[GES]LON)-/i;
const LATITUDE = /^(DEC-|[GES]LAT)-/i;
/** An image's keyword for an axis, and a table's for a column, by table 22 of the FITS standard. */
const OF_AXIS = Object.entries({
  CTYPE: "TCTYP",
  CUNIT: "TCUNI",
  CRVAL: "TCRVL",
  CRPIX: "TCRPX",
  CDELT: "TCDLT",
  CROTA: "TCROT",
});
const OF_PAIR = Object.entries({ PC: ["TP", "TPC"], CD: ["TC", "TCD"] });
/** The same for what the two columns share. The image's own keyword serves where a table's is missing. */
const OF_BOTH = Object.entries({
  RADESYS: "RADE",
  EQUINOX: "EQUI",
  LONPOLE: "LONP",
  LATPOLE: "LATP",
});

/** As {@link wcsOf}, or why it cannot be evaluated. Undefined for a table with no such columns, or no limits on them. */
export function wcsOfEvents(hdu: Hdu): ReturnType<typeof wcsOf> | string {
  if (!hdu.isTable) return;
  const { values } = hdu;
  const typed = (kind: RegExp) =>
    indexesOf(values, "TFIELDS").find((column) => kind.test(textOf(values, `TCTYP${column}`)));
  const lon = typed(LONGITUDE);
  const lat = lon && typed(LATITUDE);
  if (!lon || !lat) return;
  const columns = [lon, lat];
  const [x, y] = columns.map((column) => limitsOf(hdu, column));
  if (!x || !y) return;
  const first = (...keywords: string[]) =>
    keywords.map((keyword) => values.get(keyword)).find((value) => value !== undefined) ?? null;
  const cards: [string, Value][] = [
    ...columns.flatMap((column, i) => [
      ...OF_AXIS.map(([image, table]): [string, Value] => [image + (i + 1), first(table + column)]),
      ...OF_PAIR.flatMap(([image, tables]) =>
        columns.map((other, j): [string, Value] => [
          `${image}${i + 1}_${j + 1}`,
          first(...tables.map((table) => `${table}${column}_${other}`)),
        ])
      ),
    ]),
    ...OF_BOTH.map(([image, table]): [string, Value] => [image, first(table + lon, image)]),
    ["RADECSYS", first("RADECSYS")],
  ];
  const own = new WcsCards(hdu, cards.map(([keyword, value]) => ({ keyword, value })));
  return resultOrReason(() => wcsOf(own, [x[1] - x[0], y[1] - y[0]], [x[0], y[0]]));
}

/** The limits of a column of integers are the centres of its first and last pixels. */
function limitsOf({ values }: Hdu, column: number): Pair | undefined {
  const [low = NaN, high = NaN] = ["TLMIN", "TLMAX"].map((name) => numberOf(values, name + column));
  const isCounted = /^\d*[BIJK]/i.test(textOf(values, `TFORM${column}`)) && Number.isInteger(low);
  return low < high ? isCounted ? [low - 0.5, high + 0.5] : [low, high] : undefined;
}
