/**
 * Where a GeoTIFF's pixels lie, as GDAL reads it.
 * @module
 */
import { RasterTypeKey, TiffTag, TiffTagGeo } from "@cogeotiff/core";
import { type Box, boxOf, isInDegrees, rounded, wrapped } from "../../earth/box.ts";
import type { Point } from "../../earth/footprint.ts";
import {
  type ControlPoint,
  cornersOf,
  footprintOfControlPoints,
  footprintOfImage,
  type ImageSize,
  type Transform,
} from "../../earth/image.ts";
import { projectionOf } from "../../earth/projection.ts";
import type { PlaceFinding } from "../shared/earth_extent.ts";
import { crsOf } from "./crs.ts";
import type { Directory } from "./directory.ts";
import type { GeoKeys } from "./geo_keys.ts";

/** The tag of a sensor model's rational polynomial coefficients. */
export const RPC_TAG = 50844 as TiffTag;

/** How pixels are tied to coordinates. All are empty in a plain TIFF. */
export interface Georeference {
  transform: Transform | null;
  controlPoints: ControlPoint[];
  rpcs?: number[];
}

/** Whether a coordinate is that of a pixel's centre, and not of its corner. */
export function isPixelPoint(keys: GeoKeys): boolean {
  return keys.number(TiffTagGeo.GTRasterTypeGeoKey) === RasterTypeKey.PixelIsPoint;
}

/** Reads it from tags that have been fetched. It always counts from the first pixel's outer corner. */
export async function georeferenceOf(directory: Directory, keys: GeoKeys): Promise<Georeference> {
  const [width = 0, height = 0] = await directory.numbers(TiffTag.ModelPixelScale);
  const ties = await directory.numbers(TiffTag.ModelTiePoint);
  const matrix = await directory.numbers(TiffTag.ModelTransformation);
  const shift = isPixelPoint(keys) ? 0.5 : 0;
  const points = Array.from({ length: Math.floor(ties.length / 6) }, (_, at) => {
    const [column = 0, row = 0, , x = 0, y = 0] = ties.slice(6 * at, 6 * at + 6);
    return { column: column + shift, row: row + shift, x, y };
  });
  const [tie] = points;
  if (width !== 0 && height !== 0 && tie) {
    // GDAL takes a negative height for a writer's mistake, and so puts north up all the same.
    const down = -Math.abs(height);
    const [left, top] = [tie.x - tie.column * width, tie.y - tie.row * down];
    return { transform: [width, 0, left, 0, down, top], controlPoints: [] };
  }
  if (matrix.length !== 16) {
    return { transform: null, controlPoints: points, rpcs: await directory.numbers(RPC_TAG) };
  }
  const [a = 0, b = 0, , c = 0, d = 0, e = 0, , f = 0] = matrix;
  return { transform: [a, b, c - (a + b) * shift, d, e, f - (d + e) * shift], controlPoints: [] };
}

/** The image's place on Earth, and its corners in longitude and latitude. */
export async function footprintFrom(
  size: ImageSize,
  { transform, controlPoints, rpcs = [] }: Georeference,
  keys: GeoKeys,
): Promise<PlaceFinding & { corners?: (Point | null)[] }> {
  if (!transform && controlPoints.length === 0) return placeOfRpcs(rpcs);
  const crs = await crsOf(keys);
  const projection = typeof crs === "string" ? crs : await projectionOf(crs);
  if (typeof projection === "string") return { footprint: projection };
  if (!transform) {
    const footprint = footprintOfControlPoints(size, controlPoints, projection);
    const footprintCaveat = "the place was fitted to ground control points";
    return typeof footprint === "string" ? { footprint } : { footprint, footprintCaveat };
  }
  const footprint = footprintOfImage(size, transform, projection);
  if (typeof footprint === "string") return { footprint };
  const tidy = ([lon, lat]: Point): Point => [
    rounded(Math.abs(rounded(lon)) <= 180 ? lon : wrapped(lon)),
    rounded(lat),
  ];
  const corners = cornersOf(size, transform, projection).map((one) => one ? tidy(one) : null);
  return { footprint, corners };
}

/** RPCs scale the ground that they were fitted to so that it runs from -1 to 1, which bounds the image. */
function placeOfRpcs(rpcs: number[]): PlaceFinding {
  if (rpcs.length === 0) return {};
  // After two errors come five offsets and five scales: line, sample, latitude, longitude and height.
  const [lat = NaN, lon = NaN, , , , up = NaN, across = NaN] = rpcs.slice(4);
  const [wide, high] = [Math.abs(across), Math.abs(up)];
  const bounds: Box = [lon - wide, lat - high, lon + wide, lat + high];
  return isInDegrees(bounds) && wide * high > 0
    ? {
      footprint: { box: boxOf(...bounds), isLoose: true },
      footprintCaveat:
        "the place is the ground that its RPCs cover, which may be more than the image",
    }
    : { footprint: "its RPCs name no place on the Earth" };
}
