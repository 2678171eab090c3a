/**
 * The place and the time of a GeoParquet file.
 * @module
 */
import { toPlain } from "../../base/plain.ts";
import { shorten } from "../../base/section.ts";
import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { type Box, boxAround, boxOf, isInDegrees } from "../../earth/box.ts";
import { boundsOf, type Footprint } from "../../earth/footprint.ts";
import { HAS_NO_ROWS } from "../part.ts";
import type { EarthExtent, PlaceFinding } from "../shared/earth_extent.ts";
import { weighPlaces } from "../shared/evidence.ts";
import { boundsIn, footprintOfBounds } from "../shared/stated_box.ts";
import { spanOfTimes, timeIn } from "../shared/stated_times.ts";
import type { Struct } from "./footer.ts";
import { type KeyValues, parsedValue } from "./key_values.ts";
import type { ColumnStatistics, Field } from "./schema.ts";

/** A footer, as far as its extent needs it. */
export interface GeoFooter {
  pairs: KeyValues;
  fields: Field[];
  hasRows: boolean;
  /** A leaf's ColumnMetaData in each row group. */
  chunksOf(leaf: Field): (Struct | undefined)[];
  statisticsOf(leaf: Field): ColumnStatistics;
}

const IN_DEGREES = /^(OGC:CRS8[34]h?|(EPSG|srid):(4326|4979))$/i;

/** Undefined for a file that has no geometry. */
export async function extentOfGeoParquet(footer: GeoFooter): Promise<EarthExtent | undefined> {
  const { pairs, fields } = footer;
  const geo = parsedValue(pairs.get("geo") ?? null);
  const name = textAt(geo, "primary_column");
  const field = fields.find((one) =>
    name === undefined ? geometryTypeOf(one) !== undefined : one.name === name
  );
  if (!field) return;
  if (!footer.hasRows) return { footprint: HAS_NO_ROWS, time: HAS_NO_ROWS };
  return {
    ...await placeOf(footer, field, valueAt(geo, "columns", field.name)),
    time: timeOf(footer),
  };
}

/** A tool that filters or joins files may copy the stated box, so the statistics come first. */
async function placeOf(
  footer: GeoFooter,
  field: Field,
  column: Value | undefined,
): Promise<PlaceFinding> {
  const crs = column
    ? valueAt(column, "crs")
    : crsNamedBy(geometryTypeOf(field)?.crs, footer.pairs);
  const placeIn = async (bounds?: Box) => {
    const footprint = bounds && await footprintFrom(bounds, crs);
    return typeof footprint === "object" ? { ...footprint, isLoose: true } : footprint;
  };
  const [stated, measured] = await Promise.all([
    placeIn(boundsIn(valueAt(column, "bbox"))),
    placeIn(
      coveringBounds(footer, column) ?? boundsOfLeaves(footer, field) ??
        boundsOfRowGroups(field.physical ? footer.chunksOf(field) : []),
    ),
  ]);
  if (typeof stated !== "object" || typeof measured !== "object") {
    const found = [stated, measured].find((one) => typeof one === "object");
    return { footprint: found ?? stated ?? measured ?? "it states no box for its geometry" };
  }
  // The statistics may be in single precision, and span the whole map for rows on both sides of 180°.
  const isSame = stated.box.every((side, at) => Math.abs(side - (measured.box[at] ?? 0)) < 1e-4);
  if (isSame || stated.box[0] > stated.box[2]) return { footprint: stated };
  return weighPlaces(
    { name: "the statistics", value: measured },
    [{ name: "the stated box", value: stated }],
  );
}

/** Parquet's own types have PROJJSON in their text, or under a key of the file's metadata. */
function crsNamedBy(text: string | undefined, pairs: KeyValues): Value | undefined {
  if (!text) return;
  return parsedValue(pairs.get(text.replace(/^projjson:/i, "")) ?? text);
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

/** GeoArrow's encodings keep x and y in columns of their own. */
function boundsOfLeaves(footer: GeoFooter, field: Field): Box | undefined {
  const leavesOf = (one: Field): Field[] => one.physical ? [one] : one.children.flatMap(leavesOf);
  const [x, y] = ["x", "y"].map((name) => {
    const leaf = leavesOf(field).find((one) => one !== field && one.name === name);
    return leaf && footer.statisticsOf(leaf);
  });
  return boundsIn([x?.min, y?.min, x?.max, y?.max].map((corner) => corner ?? null));
}

/** Parquet's own geometry types have a box for each row group, but for one that has only nulls. */
function boundsOfRowGroups(chunks: (Struct | undefined)[]): Box | undefined {
  // ColumnMetaData: 5 num_values, 12 statistics (3 null_count), 17 geospatial_statistics (1 bbox, 2 types).
  const hasOnlyNulls = (chunk?: Struct) => {
    const [values, geospatial] = [chunk?.number(5), chunk?.struct(17)];
    if (geospatial) return !geospatial.struct(1) && geospatial.structs(2).length === 0;
    return values === 0 || (values !== undefined && chunk?.struct(12)?.number(3) === values);
  };
  // BoundingBox: 1 xmin, 2 xmax, 3 ymin, 4 ymax.
  const boxes = chunks.filter((chunk) => !hasOnlyNulls(chunk)).map((chunk) =>
    [1, 3, 2, 4].map((id) => chunk?.struct(17)?.struct(1)?.double(id) ?? NaN) as Box
  );
  if (boxes.length === 0 || !boxes.flat().every(Number.isFinite)) return;
  const crosses180 = boxes.some(([west, , east]) => west > east);
  if (crosses180 && boxes.every(isInDegrees)) return boxAround(boxes.map((box) => boxOf(...box)));
  return boundsOf(boxes.flatMap(([west, south, east, north]) => [[west, south], [east, north]]));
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
  if (typeof crs === "string" && typeof coded !== "object" && !/[[+]/.test(crs)) {
    return `its reference system, ${shorten(crs, 40)}, is not known`;
  }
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
