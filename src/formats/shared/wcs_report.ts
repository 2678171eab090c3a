/**
 * What a peek shows of an image's WCS, in FITS and in ASDF alike.
 * @module
 */
import { type Cell, cell } from "../../base/section.ts";
import { degreesText, hoursText } from "../../base/sexagesimal.ts";
import type { LonLat } from "../../sky/sphere.ts";

/** Where an image lies, under its JSON names. Pairs are longitude, then latitude. */
export interface WcsOutline {
  /** Null where the WCS cannot be followed far enough to tell. */
  frame: string | null;
  /** These two are in the order of the image's axes. They are null where no scale is known. */
  pixel_scale_arcsec: number[] | null;
  field_size_arcmin: number[] | null;
  /** The kinds of distortion that the header has. */
  distortion: string[];
  /** These two are in ICRS, with all distortion but that of lookup tables. A point off the sky is null. */
  center_deg: LonLat | null;
  corners_deg: (LonLat | null)[] | null;
  /** Why they cannot be worked out, if so. */
  unjudged?: string;
}

/** What only a FITS WCS states, under its JSON names. */
export interface WcsReference {
  projection: string;
  reference_deg: LonLat;
  reference_sexagesimal: [string, string];
  /** In the order of the image's axes. */
  reference_pixel: number[];
}

/** A WCS as labelled lines. */
export function wcsRows(wcs: WcsOutline & Partial<WcsReference>, isBrief: boolean): Cell[][] {
  const pair = (values: number[], unit: string) =>
    values.map((value) => `${Number(value.toPrecision(4))}${unit}`).join(" × ");
  const degrees = (angles: number[]) => angles.map((angle) => `${angle.toFixed(6)}°`).join(" ");
  const { center_deg: centre, corners_deg: corners, distortion, unjudged } = wcs;
  const position = (sexagesimal: string[], angles: number[]) =>
    sexagesimal.join(" ") + (isBrief ? "" : `  (${degrees(angles)})`);
  const applied = distortion.map((kind) => kind === "lookup table" ? `${kind} (left out)` : kind);
  const cornerRows = isBrief ? [] : (corners ?? []).map((
    corner,
    at,
  ) => [at ? "" : "Corners", corner ? degrees(corner) : "off the sky"]);
  const rows = [
    [
      "WCS",
      [wcs.frame, wcs.projection ? `${wcs.projection} projection` : "gwcs"].filter(Boolean).join(
        ", ",
      ),
    ],
    ...centre
      ? [[
        "Centre",
        position([hoursText(centre[0]), degreesText(centre[1])], centre) +
        (wcs.frame === "ICRS" ? "" : " ICRS"),
      ]]
      : [],
    ...(isBrief && centre) || !wcs.reference_sexagesimal || !wcs.reference_deg
      ? []
      : [["Reference", position(wcs.reference_sexagesimal, wcs.reference_deg)]],
    ...wcs.pixel_scale_arcsec ? [["Scale", `${pair(wcs.pixel_scale_arcsec, "″")} a pixel`]] : [],
    ...wcs.field_size_arcmin ? [["Field", pair(wcs.field_size_arcmin, "′")]] : [],
    ...cornerRows,
    ...applied.length > 0 ? [["Distortion", applied.join(", ")]] : [],
    ...unjudged ? [["Centre", `unknown: ${unjudged}`]] : [],
  ];
  return rows.map(([label, text]) => [cell(label, "dim"), cell(text)]);
}
