import { Compression, SampleFormat, TiffTag } from "@cogeotiff/core";
import { corrupt } from "../../base/failure.ts";
import { headerLimit } from "../../base/limits.ts";
import { grouped, MIB } from "../../base/units.ts";
import { parseInteger } from "../../base/value.ts";
import type { Box } from "../../earth/box.ts";
import type { Point } from "../../earth/footprint.ts";
import type { ImageSize, Transform } from "../../earth/image.ts";
import { type ByteSource, FIRST_READ, readRange } from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { type EarthExtent, extentFields } from "../shared/earth_extent.ts";
import { TiffBytes } from "./bytes.ts";
import { crsNameOf, epsgOf } from "./crs.ts";
import { Directory, TiffFile } from "./directory.ts";
import { footprintFrom, georeferenceOf, isPixelPoint, RPC_TAG } from "./footprint.ts";
import { GeoKeys } from "./geo_keys.ts";
import { cogProblems, requirePixelsInFile, requireWhole } from "./layout.ts";
import { metadataOf, TEXT_TAGS, type TiffMetadata } from "./metadata.ts";
import { timeIn } from "./times.ts";
import { Chain } from "./walk.ts";

/** A TIFF's first image, under its JSON names. */
export interface TiffHeader extends ImageSize, TiffMetadata {
  /** `TIFF`, `GeoTIFF`, `BigTIFF` or `GeoTIFF, BigTIFF`. */
  variant: string;
  bands: number;
  /** NumPy's name for the type that holds a sample. */
  datatype: string;
  bits_per_sample: number;
  /** GDAL's name for it in lower case. Null for none. */
  compression: string | null;
  /** Null where the image is in strips. */
  tile: ImageSize | null;
  overviews: ImageSize[];
  has_mask: boolean;
  /** How many images the file has. Null where they were not all counted. */
  pages: number | null;
  nodata: number | bigint | null;
  /** `EPSG:32633`. Null where the system has no code, or none is stated. */
  crs: string | null;
  crs_name: string | null;
  transform: Transform | null;
  /** How many ground control points it has in place of a transform. */
  control_points: number;
  /** Longitude and latitude, clockwise from the first pixel. One that is off the Earth is null. */
  corners: (Point | null)[] | null;
  bbox: Box | null;
  is_cog: boolean;
  /** Why it is not cloud-optimized. */
  cog_problems: string[];
  /** For a scan and for text output. */
  extent: EarthExtent;
}

const MAX_TAG_BYTES = 16 * MIB;
const MAX_HEADER_LENGTH = 16;
const WANTED_TAGS = [
  ...TEXT_TAGS.keys(),
  ...[TiffTag.BitsPerSample, TiffTag.SampleFormat, TiffTag.SubIFDs],
  ...[TiffTag.GdalMetadata, TiffTag.GdalNoData],
  ...[TiffTag.ModelPixelScale, TiffTag.ModelTiePoint, TiffTag.ModelTransformation, RPC_TAG],
  ...[TiffTag.GeoKeyDirectory, TiffTag.GeoDoubleParams, TiffTag.GeoAsciiParams],
];
/** Where GDAL's name is not the library's. */
const COMPRESSIONS = new Map<number, string | null>([
  [Compression.None, null],
  [Compression.CcittT4, "ccittfax3"],
  [Compression.CcittT6, "ccittfax4"],
  [Compression.Jpeg6, "ojpeg"],
  [Compression.DeflateOther, "deflate"],
  [Compression.JpegXl, "jxl"],
  [Compression.JpegXlDng17, "jxl"],
]);

/** Reads a TIFF's directories, and the tags of its first image. */
export async function readTiff(
  source: ByteSource,
  found: PartialResult<TiffHeader>,
  options: ReadOptions,
): Promise<void> {
  const first = await source.read(0, FIRST_READ);
  const start = first.length < MAX_HEADER_LENGTH ? await readRange(source, 0, FIRST_READ) : first;
  const file = new TiffFile(new TiffBytes(source, start), start);
  if (file.firstDirectory === 0) throw corrupt("The TIFF header leads to no directory.");
  const directory = await Directory.read(file, file.firstDirectory);
  directory.requireValuesInFile();
  await directory.fetch(WANTED_TAGS, headerLimit(options, MAX_TAG_BYTES));
  const header = await describe(file, directory, found.warnings, options);
  found.headers.push(header);
  const check = options.query?.checks ? (one: Directory) => requireWhole(file, one) : undefined;
  const chain = new Chain(file, directory, check);
  try {
    await check?.(directory);
    await chain.follow(options.all === true || check !== undefined);
  } finally {
    header.overviews = chain.overviews.map(sizeOf);
    header.has_mask = chain.hasMask;
    header.pages = chain.pages;
  }
  header.cog_problems = cogProblems(file, chain);
  header.is_cog = header.cog_problems.length === 0;
  found.bytesNeeded = file.bytes.usedOfStart;
  // What a scan gives must not depend on how much it happened to fetch.
  if (options.query) return;
  if (chain.pages === null) {
    found.omissions.push({ what: "Its pages were not all counted.", cap: { kind: "pages" } });
  }
  await requirePixelsInFile(file, chain.ofFirstPage);
}

async function describe(
  file: TiffFile,
  directory: Directory,
  warnings: string[],
  { query }: ReadOptions,
): Promise<TiffHeader> {
  const size = sizeOf(directory);
  const bands = Math.min(directory.number(TiffTag.SamplesPerPixel) ?? 1, 65_535);
  const [bits = 1] = await directory.numbers(TiffTag.BitsPerSample);
  const [sampleFormat] = await directory.numbers(TiffTag.SampleFormat);
  const method = directory.number(TiffTag.Compression) ?? Compression.None;
  const [width, height] = [TiffTag.TileWidth, TiffTag.TileHeight].map((tag) =>
    directory.number(tag)
  );
  const keys = await GeoKeys.read(directory);
  const georeference = await georeferenceOf(directory, keys);
  const { transform, controlPoints } = georeference;
  const described = metadataOf(directory, bands, warnings);
  const hasKeys = directory.has(TiffTag.GeoKeyDirectory);
  if (hasKeys) described.metadata.set("AREA_OR_POINT", isPixelPoint(keys) ? "Point" : "Area");
  const wantsFootprint = !query || query.fields.includes("bbox") ||
    query.keywords.some((keyword) => /bbox|corners|[*?[]/i.test(keyword));
  const { corners = null, ...footprint } = wantsFootprint
    ? await footprintFrom(size, georeference, keys)
    : {};
  const extent = { ...footprint, ...timeIn(described.metadata) };
  const code = epsgOf(keys);
  const isGeo = hasKeys || transform || controlPoints.length > 0;
  return {
    variant: [isGeo && "GeoTIFF", file.isBig && "BigTIFF"].filter(Boolean).join(", ") || "TIFF",
    ...size,
    bands,
    datatype: datatypeOf(bits, sampleFormat),
    bits_per_sample: bits,
    compression: COMPRESSIONS.has(method)
      ? COMPRESSIONS.get(method) ?? null
      : Compression[method]?.toLowerCase() ?? `method ${method}`,
    tile: width && height ? { width, height } : null,
    overviews: [],
    has_mask: false,
    pages: null,
    nodata: nodataOf(directory.text(TiffTag.GdalNoData), warnings),
    crs: code ? `EPSG:${code}` : null,
    crs_name: crsNameOf(keys) ?? null,
    transform,
    control_points: controlPoints.length,
    corners,
    bbox: extentFields(extent).bbox ?? null,
    is_cog: false,
    cog_problems: ["its directories could not all be read"],
    ...described,
    extent,
  };
}

function sizeOf(directory: Directory): ImageSize {
  const width = directory.number(TiffTag.ImageWidth);
  const height = directory.number(TiffTag.ImageHeight);
  if (width && height) return { width, height };
  throw corrupt(`The directory at byte ${grouped(directory.range.start)} gives no image size.`);
}

/** A sample of an odd size, such as 12 bits, is read into the next type that holds it. */
function datatypeOf(bits: number, format: SampleFormat = SampleFormat.Uint): string {
  const size = Math.max(8, 2 ** Math.ceil(Math.log2(bits)));
  if (format === SampleFormat.ComplexInt) return `complex_int${size / 2}`;
  if (format === SampleFormat.ComplexFloat) return `complex${size}`;
  if (format === SampleFormat.Float) return `float${size}`;
  return `${format === SampleFormat.Int ? "int" : "uint"}${size}`;
}

function nodataOf(text: string, warnings: string[]): number | bigint | null {
  if (/^[-+]?\d{1,20}$/.test(text)) return parseInteger(text.replace("+", ""));
  if (/nan|#IND/i.test(text)) return NaN;
  const number = Number(text.replace(/(1\.#)?inf\w*/i, "Infinity").replace(",", ".") || NaN);
  if (text && Number.isNaN(number)) warnings.push("Its nodata value is not a number.");
  return Number.isNaN(number) ? null : number;
}
