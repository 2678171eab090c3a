/**
 * The names that missions and models give to their products. Most have the time of processing too,
 * so only the convention tells which stamp is that of the data.
 * @module
 */
import { DAY_MS, isoTime } from "../../base/units.ts";
import { fromOrdinal, type NameTime, spanOf } from "./stamps.ts";

type Reader = (...groups: string[]) => NameTime | undefined;

const ordinals: Reader = (from = "", to = from) => spanOf(fromOrdinal(from), fromOrdinal(to));

/** The first pattern that fits counts. */
const PATTERNS: [RegExp, Reader][] = [
  // Landsat's collections, its tiles, and its scenes from before the collections.
  [/(?:^|_)L[COTEM]0\d_(?:L[12]\w\w|CU|AK|HI)_\d{6}_(\d{8})_\d{8}_/i, spanOf],
  [/^L[COTEM]\d{7}(\d{7})[A-Z]{3}\d\d/, ordinals],
  [/^HLS\.\w+\.T\w{5}\.(\d{7}T\d{6})\./, ordinals],
  // Sentinel-2's older names, and its newer ones. The other Sentinels give a start and an end.
  [/^S2\w_.*_V(\d{8}T\d{6})_(\d{8}T\d{6})/, spanOf],
  [/^S2\w_MSI\w{3}_(\d{8}T\d{6})_/, spanOf],
  [/^S[1356][A-DP_][-_].*?(\d{8}T\d{6})[-_](\d{8}T\d{6})/i, spanOf],
  // MODIS and VIIRS.
  [/^(\w+)\.A(\d{7})\.(?:(\d{4})\.)?/, ofModis],
  [/^[ATVS](\d{7})(\d{7})\.L3/, ordinals],
  // GOES, and then NOAA's polar orbiters. Each stamp ends in tenths of a second.
  [/_s(\d{13})\d_e(\d{13})\d(?!\d)/, ordinals],
  [/_s(\d{14})\d_e(\d{14})\d(?!\d)/, spanOf],
  [/_d(\d{8})_t(\d{6})\d_e(\d{6})\d_/, ofGranule],
  // CMIP and CORDEX, whose years may be those of a model.
  [/_r\d+i\d+p\d+.*_(\d{4,14})-(\d{4,14})(?:-clim)?(?:\.|$)/, spanOf],
];

/** The products of MODIS and VIIRS that are named for the first day of several, and how many those are. */
const COMPOSITES: [RegExp, number | "month" | "year"][] = [
  [/^...(13A3|13C2|11C3|11B3|21C3|08_M3|64A1|45A1|10CM|46A3)/, "month"],
  [/^...(12Q|12C|16A3|17A3|44B|44W|46A4|22Q|22C)/, "year"],
  [/^...13/, 16],
  [/^MCD15A3/, 4],
  [/^...(09A1|09Q1|09H1|10A2|10C2|11A2|11B2|11C2|14A[12]|15A2|16A2|17A2|21A2|21C2|08_E3)/, 8],
];

/** The time in a name that follows one of these conventions. */
export function missionTimeIn(name: string): NameTime | undefined {
  for (const [pattern, read] of PATTERNS) {
    const groups = pattern.exec(name)?.slice(1);
    if (groups) return read(...groups);
  }
}

function ofModis(product = "", day = "", clock?: string): NameTime | undefined {
  const first = fromOrdinal(day);
  if (clock) {
    const start = spanOf(`${first}${clock}00`)?.start;
    // A granule of MODIS lasts five minutes, and one of VIIRS six.
    const seconds = product.startsWith("V") ? 359 : 299;
    return start ? { start, end: isoTime(Date.parse(start) + 1000 * seconds) } : undefined;
  }
  const [, length = 1] = COMPOSITES.find(([names]) => names.test(product)) ?? [];
  if (typeof length === "number") return spanOf(first, fromOrdinal(day, length - 1));
  if (length === "month") return spanOf(first, first.slice(0, 6));
  // A year of vegetation cover starts in March.
  const year = Number(day.slice(0, 4));
  return spanOf(first, day.endsWith("001") ? String(year) : fromOrdinal(day, 364));
}

/** Its end has no date, and may be after midnight. */
function ofGranule(date = "", from = "", to = ""): NameTime | undefined {
  const [start, end] = [from, to].map((clock) => spanOf(date + clock)?.start);
  if (!start || !end) return;
  return { start, end: end < start ? isoTime(Date.parse(end) + DAY_MS) : end };
}
