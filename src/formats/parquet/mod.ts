import type { Format, TableOptions } from "../format.ts";
import { matchPaths } from "../shared/paths.ts";
import { lookupInTables, TABLE_SUMMARY, tablePart } from "../shared/table.ts";
import type { Part } from "../part.ts";
import { coverageByBounds } from "./bounds.ts";
import { parsedMetadata } from "./key_values.ts";
import { type ParquetHeader, readParquet } from "./read.ts";
import { parquetReport } from "./report.ts";

/** Parquet: one header, the footer. */
export const format: Format<ParquetHeader, TableOptions> = {
  read: ({ source, tail }, found, options) => readParquet(source, found, options, tail),
  report: ([header], view) => header ? parquetReport(header, view) : [],
  parts: ([header]) => [partOf(header)],
  summary: TABLE_SUMMARY,
  covers: ([header], circle) =>
    Promise.resolve(coverageByBounds(partOf(header), header?.schema ?? [], circle)),
  viewAs: () => "table",
};

function partOf(header: ParquetHeader | undefined): Part {
  return tablePart(header, (keyword) => {
    if (!header) return [];
    const plain = lookupInTables([header], keyword);
    return plain.length > 0 ? plain : matchPaths(parsedMetadata(header.metadata), keyword);
  });
}
