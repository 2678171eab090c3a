import { CompressionCodecs } from "hyparquet/src/constants.js";
import { corrupt } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import { exactInteger, type Value } from "../../base/value.ts";
import type { ByteSource } from "../../store/byte_source.ts";
import type { ScanQuery, TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { capColumns, pickColumns } from "../shared/columns.ts";
import { type EarthExtent, extentWanted } from "../shared/earth_extent.ts";
import { withAnnotations } from "./annotations.ts";
import { type ColumnChunks, openFooter } from "./column_chunks.ts";
import { readFooter } from "./footer.ts";
import { extentOfGeoParquet } from "./geo.ts";
import { keyValuesOf, selectedMetadata } from "./key_values.ts";
import { columnOf, type Field, type ParquetColumn, parseSchema } from "./schema.ts";
import { statisticsOf } from "./statistics.ts";
import { withTableNames } from "./table_names.ts";

/** A Parquet file's footer, under its JSON names. */
export interface ParquetHeader {
  num_rows: number | bigint;
  num_row_groups: number;
  /** Top-level columns, shown or not. */
  num_columns: number;
  num_leaf_columns: number;
  created_by: string | null;
  codecs: string[];
  compressed_bytes: number;
  uncompressed_bytes: number;
  schema: ParquetColumn[];
  metadata: Map<string, string | null>;
  /** What the keywords select of the metadata, if anything. */
  values?: Map<string, Value>;
  /** Set for a file with a geometry, where it was wanted. JSON has `bbox` and `time` in its place. */
  extent?: EarthExtent;
  /** Set where rows will be read, or the file is checked. It is never shown or saved. */
  layout?: Layout;
}

/** Where a file's rows lie. */
export interface Layout {
  /** Under their stored names. */
  fields: Field[];
  chunks: ColumnChunks;
  rowCounts: (number | undefined)[];
  footerStart: number;
  /** The last bytes before the footer, if they came with it. */
  lastBytes: Uint8Array;
}

/** Reads a Parquet file's footer. `tail` is the object's last bytes, if they are at hand. */
export async function readParquet(
  source: ByteSource,
  found: PartialResult<ParquetHeader>,
  options: TableOptions,
  tail?: Uint8Array,
): Promise<void> {
  // The footer is let go before an Arrow schema is decoded, which spares an index of wide tables 40 MB.
  const { header, isRenamed } = await readPlainHeader(source, found, options, tail);
  // The file's metadata describes its columns under their stored names.
  const described = isRenamed
    ? header.schema
    : await withAnnotations(header.schema, header.metadata, found.warnings);
  found.headers.push({ ...header, schema: pickColumns(described, options.keywords) });
}

/** The header, with columns that lack their annotations. `isRenamed` says that a table names them otherwise. */
async function readPlainHeader(
  source: ByteSource,
  found: PartialResult<ParquetHeader>,
  options: TableOptions,
  tail?: Uint8Array,
): Promise<{ header: ParquetHeader; isRenamed: boolean }> {
  // FileMetaData: 2 schema, 3 num_rows, 5 key_value_metadata, 6 created_by.
  const { footer, start } = await readFooter(source, options, tail);
  const { metadata, chunks, rowCounts } = openFooter(footer, start);
  if (source.size) found.bytesNeeded = source.size - start;
  const where = `the footer at byte ${grouped(start)}`;
  const { fields: stored, leaves } = parseSchema(metadata.structs(2), where);
  const fields = withTableNames(stored, options.tableFields);
  const rows = metadata.integer(3);
  if (rows === undefined) throw corrupt(`There is no count of rows in ${where}.`);
  const pairs = keyValuesOf(metadata);
  const header: ParquetHeader = {
    num_rows: exactInteger(rows),
    num_row_groups: chunks.rowGroups,
    num_columns: fields.length,
    num_leaf_columns: leaves,
    created_by: metadata.text(6) ?? null,
    codecs: [],
    compressed_bytes: 0,
    uncompressed_bytes: 0,
    schema: [],
    metadata: pairs,
    values: selectedMetadata(pairs, options.keywords),
  };
  const { keywords, query } = options;
  const isRenamed = fields.some(({ name }, at) => name !== stored[at]?.name);
  if (query ? query.readsRows || query.checks : options.all) {
    const after = (source.size ?? Infinity) - start;
    const lastBytes = tail?.subarray(0, Math.max(0, tail.length - after)) ?? new Uint8Array();
    header.layout = {
      fields: stored,
      chunks,
      rowCounts: rowCounts(),
      footerStart: start,
      lastBytes,
    };
  }
  if (query?.readsRows) return { header, isRenamed };
  const chunksOf = (leaf: Field) => chunks.of(leaf.leafIndex);
  const statistics = (leaf: Field) => statisticsOf(leaf, chunksOf(leaf));
  const { footprint, time } = extentWanted(options);
  if (footprint || time) {
    const footer = {
      pairs,
      fields: stored,
      hasRows: rows > 0n,
      chunksOf,
      statisticsOf: statistics,
    };
    header.extent = await extentOfGeoParquet(footer);
  }
  if (!query || needsColumns(header, query)) {
    const bare = fields.map((field) => columnOf(field));
    const picked = new Set(pickColumns(bare, keywords).map(({ name }) => name));
    // Statistics are worked out only for the columns that are shown.
    header.schema = capColumns(fields.filter(({ name }) => picked.has(name)), found, options)
      .map((field) => columnOf(field, statistics));
  }
  const { codecs, ...sizes } = chunks.totals();
  Object.assign(header, sizes, {
    codecs: codecs.map((id) => CompressionCodecs[id] ?? `CODEC_${id}`),
  });
  return { header, isRenamed };
}

/** Whether a query asks for anything but the counts that a header with no columns already has. */
function needsColumns(header: ParquetHeader, { keywords, fields, sky }: ScanQuery): boolean {
  const isCount = (keyword: string) =>
    Object.hasOwn(header, keyword) && keyword !== "schema" && keyword !== "values";
  return sky || fields.includes("names") || !keywords.every(isCount);
}
