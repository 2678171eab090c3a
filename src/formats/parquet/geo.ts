/**
 * The place and the time of a GeoParquet file.
 * @module
 */
import { toPlain } from "../../base/plain.ts";
import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import type { Box } from "../../earth/box.ts";
import type { Footprint } from "../../earth/footprint.ts";
import type { EarthExtent } from "../shared/earth_extent.ts";
import { boundsIn, footprintOfBounds } from "../shared/stated_box.ts";
import { spanOfTimes, timeIn } from "../shared/stated_times.ts";
import type { Struct } from "./footer.ts";
import { type KeyValues, parsedMetadata } from "./key_values.ts";
import type { ColumnStatistics, Field } from "./schema.ts";

/** A footer, as far as its extent needs it. */
export interface GeoFooter {
  pairs: KeyValues;
  fields: Field[];
  /** A leaf's ColumnMetaData in each row group. */
  chunksOf(leaf: Field): (Struct | undefined)[];
  statisticsOf(leaf: Field): ColumnStatistics;
}

const IN_DEGREES = /^(OGC:CRS84|EPSG:4326|EPSG:4979)$/i;

/** Undefined for a file that has no geometry. */
export async function extentOfGeoParquet(footer: GeoFooter): Promise<EarthExtent | undefined> {
  const { pairs, fields } = footer;
  const own = new Map([["geo", pairs.get("geo") ?? null]]);
  const geo = valueAt(parsedMetadata(own), "metadata", "geo");
  const name = textAt(geo, "primary_column");
  const field = fields.find((one) =>
    name === undefined ? geometryTypeOf(one) !== undefined : one.name === name
  );
  if (!field) return;
  const column = valueAt(geo, "columns", field.name);
  const bounds = boundsIn(valueAt(column, "bbox")) ?? coveringBounds(footer, column) ??
    statedBounds(footer.chunksOf(field));
  const crs = column ? valueAt(column, "crs") : geometryTypeOf(field)?.crs;
  const footprint = bounds ? await footprintFrom(bounds, crs) : "it states no box for its geometry";
  return {
    footprint: typeof footprint === "string" ? footprint : { ...footprint, isLoose: true },
    time: timeOf(footer),
  };
}

function geometryTypeOf({ logical }: Field): { crs?: string } | undefined {
  return logical?.name === "plain" && /^GEO/.test(logical.label) ? logical : undefined;
}

/** GeoParquet may name a column that has each row's box, whose statistics then give the file's. */
function coveringBounds(footer: GeoFooter, column: Value | undefined): Box | undefined {
  const bound = (name: string, end: "min" | "max") => {
    const [outer, inner] = listAt(column, "covering", "bbox", name);
    const leaf = footer.fields.find(({ name }) => name === outer)?.children
      .find(({ name }) => name === inner);
    return leaf && footer.statisticsOf(leaf)[end];
  };
  const corners = [
    bound("xmin", "min"),
    bound("ymin", "min"),
    bound("xmax", "max"),
    bound("ymax", "max"),
  ];
  return boundsIn(corners.map((corner) => corner ?? null));
}

/** Parquet's own geometry types have a box for each row group. */
function statedBounds(chunks: (Struct | undefined)[]): Box | undefined {
  // ColumnMetaData: 17 geospatial_statistics. Those: 1 bbox. BoundingBox: 1 xmin, 2 xmax, 3 ymin, 4 ymax.
  const boxes = chunks.map((chunk) => chunk?.struct(17)?.struct(1));
  const all = (id: number) => boxes.map((box) => box?.double(id) ?? NaN);
  const least = (id: number) => all(id).reduce((a, b) => Math.min(a, b), Infinity);
  const most = (id: number) => all(id).reduce((a, b) => Math.max(a, b), -Infinity);
  const crosses180 = boxes.some((box) => (box?.double(1) ?? 0) > (box?.double(2) ?? 0));
  const [west, east] = crosses180 && boxes.length > 1 ? [-180, 180] : [least(1), most(2)];
  const bounds: Box = [west, least(3), east, most(4)];
  return bounds.every(Number.isFinite) ? bounds : undefined;
}

/** A `crs` that is left out means degrees, and null or SRID 0 means that it is not known. */
async function footprintFrom(bounds: Box, crs: Value | undefined): Promise<Footprint | string> {
  if (crs === null || crs === "srid:0") return "its reference system is not stated";
  const id = crs instanceof Map
    ? `${textAt(crs, "id", "authority")}:${textAt(crs, "id", "code")}`
    : textAt(crs) ?? "OGC:CRS84";
  if (IN_DEGREES.test(id)) return footprintOfBounds(bounds);
  const [{ crsOfEpsg }, { footprintOfImage }, { projectionOf }] = await Promise.all([
    import("../../earth/epsg.ts"),
    import("../../earth/image.ts"),
    import("../../earth/projection.ts"),
  ]);
  const code = /^(?:EPSG|srid):(\d+)$/i.exec(id)?.[1];
  const coded = code === undefined ? undefined : await crsOfEpsg(Number(code));
  const definition = crs instanceof Map ? toPlain(crs as unknown) as object : id;
  const projection = await projectionOf(typeof coded === "object" ? coded : { definition });
  if (typeof projection === "string") return projection;
  const [left, bottom, right, top] = bounds;
  const width = right - left + (projection.isGeographic && left > right ? 360 : 0);
  return footprintOfImage(
    { width: 1, height: 1 },
    [width, 0, left, 0, top - bottom, bottom],
    projection,
  );
}

/** stac-geoparquet has each item's time in one column, or its start and its end in two. */
function timeOf({ fields, statisticsOf }: GeoFooter): EarthExtent["time"] {
  const columns = fields.filter(({ name, children }) =>
    /^(start_|end_)?datetime$/.test(name) && children.length === 0
  ).map(statisticsOf);
  const bounds = columns.flatMap(({ min, max }) => [min, max]);
  const span = spanOfTimes(bounds.flatMap((bound) => timeIn(bound) ?? []));
  if (span) return span;
  return columns.length > 0 ? "its datetime column has no statistics" : undefined;
}
