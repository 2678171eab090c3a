/**
 * The rows and the fixed columns of an index's table, which is for other programs.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { modelTimeRangeOf } from "../../base/instant.ts";
import { redact } from "../../base/secrets.ts";
import type { Value } from "../../base/value.ts";
import { wkbOf } from "../../earth/wkb.ts";
import { type HeaderField, NO_PART, type Part, Unknown } from "../../formats/part.ts";
import type { Outcome } from "../../quicklook/result.ts";
import { nameOf, objectFieldOf } from "../../scan/filters/part_values.ts";
import { withPartition } from "../../scan/filters/partition.ts";
import type { ScanRead } from "../../scan/query/plan.ts";
import { faultOf } from "../../scan/rows/judge.ts";
import type { NamedFile } from "../../scan/select/candidate.ts";
import { fieldNamed, isHeaderField } from "../../scan/values/fields.ts";
import type { FileVersion } from "../stored/layout.ts";

/** The types of the table's columns. A time is in microseconds since 1970. */
export type ColumnType = "text" | "logical" | "int32" | "int64" | "double" | "time" | "box" | "wkb";

/** A column of the table, as its readers are told of it. */
export interface ColumnInfo {
  name: string;
  type: ColumnType;
  description: string;
  unit?: string;
}

/** A value in a fixed column. */
export type TableValue = string | number | bigint | boolean | number[] | Uint8Array | null;

/** A file, or one HDU of it. */
export interface TableRow {
  /** A value for each of {@link FIXED_COLUMNS}. */
  fixed: TableValue[];
  /** A value for each keyword that has a column, and its unit if the header states one. */
  keywords: { value: Value; unit?: string }[];
}

interface RowSource {
  uri: string;
  version: FileVersion;
  format?: string;
  error?: string;
  part: Part;
}

type FixedColumn = ColumnInfo & { of(row: RowSource): TableValue | undefined };

function column(
  name: string,
  type: ColumnType,
  description: string,
  of: FixedColumn["of"],
  unit?: string,
): FixedColumn {
  return { name, type, description, of, unit };
}

const textIn = (field: HeaderField) => ({ part }: RowSource) => {
  const value = part.field(field);
  return typeof value === "string" ? value : null;
};
const numberIn = (field: HeaderField) => ({ part }: RowSource) => {
  const value = part.field(field);
  return typeof value === "number" ? value : null;
};
const timeIn = (field: HeaderField) => (row: RowSource) => {
  const range = modelTimeRangeOf(textIn(field)(row) ?? "");
  return range ? range.first / 1000n : null;
};
const scaled = (count: number | null, factor: bigint) =>
  count === null ? null : BigInt(Math.round(count)) * factor;

/** The columns that every index has. Their names follow ObsCore and stac-geoparquet. */
export const FIXED_COLUMNS: FixedColumn[] = [
  column("s3_uri", "text", "Where the file is", ({ uri }) => uri),
  column("size_bytes", "int64", "The file's size", (row) => scaled(row.version[0], 1n), "byte"),
  column("last_modified", "time", "When it last changed", (row) => scaled(row.version[1], 1000n)),
  column("etag", "text", "The store's tag for this version", ({ version }) => version[2]),
  column("format", "text", "The file's format", ({ format }) => format),
  column("error", "text", "Why the file could not be read whole", ({ error }) => error),
  column("hdu_index", "int32", "The HDU's number, from 0", ({ part }) => part.hdu?.hdu_index),
  column("hdu_name", "text", "The HDU's name", ({ part }) => part.hdu?.name),
  column("facility_name", "text", "The telescope", textIn("telescope")),
  column("instrument_name", "text", "The instrument", textIn("instrument")),
  column("target_name", "text", "The target", textIn("target")),
  column("filter_name", "text", "The elements in the beam", textIn("filter")),
  column("t_exptime", "double", "The exposure time", numberIn("exposure"), "s"),
  column("start_datetime", "time", "When the data begin", timeIn("start")),
  column("end_datetime", "time", "When the data end", timeIn("end")),
  column("s_ra", "double", "ICRS right ascension of the centre", numberIn("ra"), "deg"),
  column("s_dec", "double", "ICRS declination of the centre", numberIn("dec"), "deg"),
  column("s_region", "text", "The outline on the sky, in STC-S", ({ part }) => part.region?.()),
  column(
    "bbox",
    "box",
    "West, south, east and north on Earth, in degrees",
    ({ part }) => part.footprint?.()?.box,
  ),
  column("geometry", "wkb", "The outline on Earth", ({ part }) => {
    const footprint = part.footprint?.();
    return footprint && wkbOf(footprint);
  }),
];

/** A row for each of a file's HDUs, or one for the file. `read` is how its headers were read. */
export function tableRowsOf(
  candidate: NamedFile,
  outcome: Outcome,
  version: FileVersion,
  read: ScanRead,
  keywords: string[],
): TableRow[] {
  const result = outcome instanceof Failure ? undefined : outcome;
  const fault = outcome instanceof Failure ? outcome : faultOf(outcome);
  const error = fault instanceof Failure ? redact(fault.oneLine) : fault ?? undefined;
  const parts = result?.format.parts(result.headers, read) ?? [];
  return (parts.length > 0 ? parts : [NO_PART]).map((own) => {
    const part = withPartition(own, candidate);
    const source = { uri: candidate.uri, version, format: result?.kind.name, error, part };
    const valueOf = (keyword: string) => {
      const field = fieldNamed(keyword);
      if (!field) return keywordValue(part, keyword);
      if (field === "name") return { value: nameOf(candidate) };
      const value = isHeaderField(field)
        ? part.field(field)
        : result && objectFieldOf(result, field);
      return { value: value instanceof Unknown ? null : value ?? null };
    };
    return {
      fixed: FIXED_COLUMNS.map(({ of }) => of(source) ?? null),
      keywords: keywords.map(valueOf),
    };
  });
}

/** A quantity gives its amount. A card states its unit as `[s]`, at the start of its comment. */
function keywordValue(part: Part, keyword: string): TableRow["keywords"][number] {
  const [match] = part.lookup(keyword);
  if (!match) return { value: null };
  const { value, amount, comment } = match;
  const own = amount !== undefined && value instanceof Map ? value.get("unit") : undefined;
  const unit = typeof own === "string" ? own : /^\[([^\]]+)\]/.exec(comment?.() ?? "")?.[1];
  return { value: amount ?? value, unit };
}
