import {
  type Cell,
  cell,
  type Fact,
  facts,
  numberText,
  scalarCell,
  type Section,
} from "../../base/section.ts";
import { counted, grouped } from "../../base/units.ts";
import { isScalar, type Value } from "../../base/value.ts";
import { coordinatesAt, type ImageSize } from "../../earth/image.ts";
import type { View } from "../format.ts";
import { metadataSection } from "../shared/columns.ts";
import { degreesText, extentSections } from "../shared/earth_extent.ts";
import type { TiffHeader } from "./read.ts";

const CORNERS = ["upper left", "upper right", "lower right", "lower left"];
const MAX_BANDS_SHOWN = 32;
const MAX_CELL_LENGTH = 60;
/** These say most about a band, and so get columns. */
const BAND_COLUMNS = ["description", "unit", "scale", "offset"];

/** The image, its place and time, how it is stored, and then its corners, bands and metadata. */
export function tiffReport(header: TiffHeader, view: View): Section[] {
  const { variant, bands, datatype, bits_per_sample: bits, nodata, pages, extent } = header;
  const hasOddBits = bits < 8 || !Number.isInteger(Math.log2(bits));
  const top = [
    facts(
      variant !== "TIFF" && cell(variant),
      cell(`${sizeText(header)} pixels`, "number"),
      cell(counted(bands, "band"), "number"),
      cell(hasOddBits ? `${datatype} of ${counted(bits, "bit")}` : datatype),
      nodata !== null && { label: "nodata", text: numberText(nodata), tone: "number" },
      pages !== 1 && cell(pages === null ? "several pages" : counted(pages, "page"), "number"),
    ),
    facts(...referenceFacts(header)),
    ...extentSections(extent),
    facts(...storageFacts(header)),
    facts(
      header.is_cog
        ? cell("cloud-optimized", "green")
        : cell(`not cloud-optimized: ${header.cog_problems.join("; ")}`, "dim"),
    ),
  ];
  if (view.detail === "brief") return top;
  return [...top, cornerTable(header), bandTable(header, view), metadataSection(header.metadata)];
}

function sizeText({ width, height }: ImageSize): string {
  return `${width} × ${height}`;
}

function referenceFacts({ crs, crs_name, transform, control_points }: TiffHeader): Fact[] {
  if (!transform && control_points === 0) return [cell("not georeferenced", "dim")];
  const [a = 0, b = 0, , d = 0, e = 0] = transform ?? [];
  const [across, down] = [Math.hypot(a, d), Math.hypot(b, e)].map((size) => +size.toPrecision(7));
  return [
    cell(crs ?? (crs_name ? "" : "no EPSG code"), crs ? "string" : "dim"),
    cell(crs_name),
    transform
      ? { label: "pixel size", text: `${across} × ${down}`, tone: "number" }
      : cell(counted(control_points, "ground control point"), "number"),
    cell(b !== 0 || d !== 0 ? "rotated" : ""),
  ];
}

function storageFacts({ compression, tile, overviews, has_mask }: TiffHeader): Fact[] {
  const smallest = overviews.at(-1);
  return [
    cell(compression ?? "not compressed"),
    cell(tile ? `tiles of ${sizeText(tile)}` : "strips"),
    cell(smallest && `${counted(overviews.length, "overview")}, down to ${sizeText(smallest)}`),
    cell(has_mask ? "a mask" : ""),
  ];
}

function cornerTable({ transform, corners, width, height }: TiffHeader): Section {
  const pixels = [[0, 0], [width, 0], [width, height], [0, height]] as const;
  const points = transform
    ? pixels.map(([column, row]) => coordinatesAt(transform, column, row))
    : [];
  const rows = points.map((point, at): Cell[] => [
    cell(CORNERS[at], "key"),
    ...point.map((coordinate) => cell(String(+coordinate.toPrecision(10)), "number")),
    ...corners?.[at]?.map((degrees) => cell(degreesText(degrees), "number")) ??
      [cell(corners ? "off the Earth" : "", "dim"), cell("")],
  ]);
  const numbers = ["X", "Y", "Lon", "Lat"].map((title) => ({ title, alignsRight: true }));
  return { kind: "table", columns: [{ title: "Corner" }, ...numbers], rows };
}

function bandTable({ band_metadata = [] }: TiffHeader, view: View): Section {
  const shown = view.detail === "whole" ? band_metadata : band_metadata.slice(0, MAX_BANDS_SHOWN);
  const valueCell = (value: Value = null) =>
    value !== null && isScalar(value) ? scalarCell(value, MAX_CELL_LENGTH) : cell("");
  const rows = shown.map((items, at) => [
    cell(String(at + 1), "key"),
    ...BAND_COLUMNS.map((name) => valueCell(items.get(name))),
    cell(
      [...items].filter(([name, value]) => !BAND_COLUMNS.includes(name) && isScalar(value))
        .map(([name, value]) => `${name}=${value}`).join(", "),
      "dim",
    ),
  ]);
  const rest = band_metadata.length - shown.length;
  if (rest > 0) rows.push([cell("…", "dim"), cell(`${grouped(rest)} more`, "dim")]);
  const columns = [
    { title: "Band", alignsRight: true },
    { title: "Description", shrinksTo: 16 },
    ...["Unit", "Scale", "Offset"].map((title) => ({ title })),
    { title: "Metadata", shrinksTo: 16, dropRank: 1 },
  ];
  return { kind: "table", columns, rows };
}
