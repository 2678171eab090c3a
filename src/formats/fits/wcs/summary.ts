import { degreesText, hoursText } from "../../../base/sexagesimal.ts";
import { resultOrReason } from "../../../sky/footprint.ts";
import { lonLatOf, separation, type Vector } from "../../../sky/sphere.ts";
import type { Wcs } from "../../../sky/wcs.ts";
import type { WcsOutline, WcsReference } from "../../shared/wcs_report.ts";
import type { Hdu } from "../header/hdu.ts";
import { wcsOf } from "./mod.ts";
import { CelestialAxes } from "./axes.ts";
import { WcsCards } from "./cards.ts";
import { hasLeftoverSip, hasScampTerms, LOOKUP_TABLE, plateOf } from "./distortion.ts";

/** A celestial WCS in brief. Its scale and its field are those of the linear part alone. */
export interface WcsSummary extends WcsOutline, WcsReference {
  frame: string;
}

const DISTORTIONS: [keyword: RegExp, kind: string][] = [
  [/^[AB]_ORDER$/, "SIP"],
  [LOOKUP_TABLE, "lookup table"],
  [/^AMD[XY]1$/, "DSS plate"],
];

/** Summarises the WCS of an image with these axes, if two of them are celestial. */
export function summariseWcs(hdu: Hdu, lengths: number[]): WcsSummary | undefined {
  if (
    !hdu.values.has("CTYPE1") && !hdu.values.has("CTYPE2") && !hdu.values.has("CTYPE3") &&
    !hdu.values.has("AMDX1")
  ) return;
  const cards = new WcsCards(hdu);
  const evaluated = resultOrReason(() => wcsOf(cards, lengths)?.wcs);
  const wcs = typeof evaluated === "string" ? undefined : evaluated;
  const axes = CelestialAxes.of(cards);
  const linear = resultOrReason(() => axes ? linearOf(axes) : wcs && measured(cards, wcs));
  if (typeof linear !== "object") return;
  const { reference, pixelAxes, pixel, scales, frame } = linear;
  const projection = axes?.type.slice(5, 8) ?? "TAN";
  const positionOf = (direction?: Vector) => direction ? lonLatOf(direction) : null;
  const isPolynomial = ["TPV", "TNX", "ZPX"].includes(projection);
  const distortion = resultOrReason(() => distortionsIn(cards, axes));
  return {
    frame,
    projection,
    reference_deg: reference,
    reference_sexagesimal: [
      axes?.type.startsWith("RA--") ?? true ? hoursText(reference[0]) : degreesText(reference[0]),
      degreesText(reference[1]),
    ],
    reference_pixel: pixel,
    pixel_scale_arcsec: scales?.map((scale) => scale * 3600) ?? null,
    field_size_arcmin:
      scales?.map((scale, at) => scale * 60 * (lengths[(pixelAxes[at] ?? 0) - 1] ?? 1)) ?? null,
    distortion: isPolynomial ? [projection] : typeof distortion === "string" ? [] : distortion,
    center_deg: positionOf(wcs?.landmarks.middle),
    corners_deg: wcs?.landmarks.corners.map(positionOf) ?? null,
    unjudged: typeof evaluated === "string" ? evaluated : undefined,
  };
}

function distortionsIn(cards: WcsCards, axes: CelestialAxes | undefined): string[] {
  const kinds = DISTORTIONS.filter(([pattern]) => cards.has(pattern)).map(([, kind]) => kind);
  if (axes && hasScampTerms(axes)) kinds.push("PV polynomial");
  return axes && hasLeftoverSip(axes) ? kinds.filter((kind) => kind !== "SIP") : kinds;
}

function linearOf(axes: CelestialAxes) {
  const { cards, lon, lat, pixelAxes, matrix, reference, frameName } = axes;
  const pixel = pixelAxes.map((j) => cards.number(`CRPIX${j}`) ?? 0);
  return {
    reference,
    pixelAxes,
    pixel,
    scales: axes.hasScale ? pixelAxes.map((j) => Math.hypot(matrix(lon, j), matrix(lat, j))) : null,
    frame: frameName,
  };
}

/** A plate solution has no linear part, so its scale is measured at the image's centre. */
function measured(cards: WcsCards, wcs: Wcs): ReturnType<typeof linearOf> | undefined {
  const [x, y] = wcs.middle;
  const [here, right, up] = [wcs.toSky([x, y]), wcs.toSky([x + 1, y]), wcs.toSky([x, y + 1])];
  if (!plateOf(cards) || !here || !right || !up) return;
  return {
    reference: lonLatOf(here),
    pixelAxes: [1, 2],
    pixel: [x, y],
    scales: [separation(here, right), separation(here, up)],
    frame: "ICRS",
  };
}
