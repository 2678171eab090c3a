/**
 * Tells other programs what the table's columns mean, each in its own convention.
 * @module
 */
import * as arrow from "@uwdata/flechette";
import { bytewiseText } from "../../base/bytes.ts";
import { type ColumnInfo, type ColumnType } from "./rows.ts";

/** Each type under astropy's name for it, and as Arrow has it. */
const TYPES: Record<ColumnType, [astropy: string, arrow: arrow.DataType]> = {
  text: ["string", arrow.utf8()],
  logical: ["bool", arrow.bool()],
  int32: ["int32", arrow.int32()],
  int64: ["int64", arrow.int64()],
  double: ["float64", arrow.float64()],
  time: ["datetime64[us]", arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC")],
  box: ["object", arrow.list(arrow.field("element", arrow.float64()))],
  wkb: ["string", arrow.binary()],
};

/** astropy puts "None" in place of a missing text, and would cut that to a shorter column's width. */
const MIN_WIDTH = "None".length;

/** The footer's metadata for these columns. `width` is the length of a column's longest text. */
export function metadataFor(
  columns: (ColumnInfo & { width: number })[],
): { key: string; value: string }[] {
  const datatype = columns.map(({ name, type, unit, description }) => ({
    name,
    datatype: TYPES[type][0],
    unit,
    description,
  }));
  const pairs = new Map([
    ["geo", JSON.stringify(GEO)],
    // JSON is YAML too.
    ["table_meta_yaml", JSON.stringify({ datatype, schema: "astropy-2.0" })],
    ...columns.filter(({ type }) => TYPES[type][0] === "string").map(({ name, width }) =>
      [`table::len::${name}`, String(Math.max(width, MIN_WIDTH))] as const
    ),
  ]);
  pairs.set("ARROW:schema", arrowSchema(columns, pairs));
  return [...pairs].map(([key, value]) => ({ key, value }));
}

/** GeoParquet 1.1. With no `crs`, the geometry is in longitude and latitude. */
const GEO = {
  version: "1.1.0",
  primary_column: "geometry",
  columns: { geometry: { encoding: "WKB", geometry_types: [] } },
};

/** Where a file has Arrow's schema, pyarrow takes the table's metadata from that alone. */
function arrowSchema(columns: ColumnInfo[], metadata: Map<string, string>): string {
  const fields = columns.map(({ name, type, unit, description }) => {
    const facts = Object.entries(unit ? { unit, description } : { description });
    return arrow.field(name, TYPES[type][1], true, new Map(facts));
  });
  const table = new arrow.Table({ fields, metadata }, []);
  return btoa(bytewiseText(arrow.tableToIPC(table, { format: "stream" }) ?? new Uint8Array()));
}
