/**
 * A scan's rows as outlines for other programs to draw.
 * @module
 */
import { geometryOf } from "../../earth/geojson.ts";
import type { ScanRow } from "../../scan/rows/row.ts";
import { lonLatOf, type Vector } from "../../sky/sphere.ts";
import { baseNameOf } from "../../store/location.ts";
import { escapeText } from "./escape.ts";
import { toJson } from "./json.ts";
import type { RowWriter } from "./records.ts";

/** Writes a FeatureCollection, with a feature on each line. */
export function geoJsonWriter(): RowWriter<ScanRow> {
  const start = '{"type": "FeatureCollection", "features": [';
  let count = 0;
  const line = ({ uri, values, amounts, footprint }: ScanRow) => {
    if (!footprint) return "";
    const properties = new Map([["s3_uri", uri], ...values, ...amounts ?? []]).set("s3_uri", uri);
    const feature = { type: "Feature", properties, geometry: geometryOf(footprint) };
    return `${count++ === 0 ? start : ","}\n  ${toJson(feature, "one line")}`;
  };
  return {
    write: (rows) => rows.map(line).join(""),
    end: () => count === 0 ? `${start}]}\n` : "\n]}\n",
  };
}

/** Writes a region file of ds9. Each shape shows its file's name, and is tagged with its URI. */
export function regionWriter(): RowWriter<ScanRow> {
  const pending = ["# Region file format: DS9 version 4.1\nicrs\n"];
  const lines = ({ uri, skyOutlines = [] }: ScanRow) =>
    skyOutlines.map(({ hdu, outline }) => {
      const shape = "polygon" in outline
        ? `polygon(${outline.polygon.map(positionText)})`
        : outline.disc.radius > 0
        ? `circle(${positionText(outline.disc.centre)},${outline.disc.radius})`
        : `point(${positionText(outline.disc.centre)})`;
      const name = baseNameOf(uri) + (hdu === undefined ? "" : `[${hdu}]`);
      return `${shape} # text={${regionText(name)}} tag={${regionText(uri)}}\n`;
    });
  return {
    write: (rows) => [...pending.splice(0), ...rows.flatMap(lines)].join(""),
    end: () => pending.join(""),
  };
}

function positionText(direction: Vector): string {
  const [ra, dec] = lonLatOf(direction).map((degrees) => Number(degrees.toFixed(7)));
  return `${((ra ?? 0) % 360).toFixed(7)},${dec?.toFixed(7)}`;
}

/** The format has no escapes, so what would end a text or a shape is written as in a URL. */
function regionText(text: string): string {
  return escapeText(text).replace(/[{};\\]/g, encodeURIComponent);
}
