import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import type { TableOptions } from "../options.ts";
import type { Part } from "../part.ts";
import { extentFields, withExtent } from "../shared/earth_extent.ts";
import { matchPaths } from "../shared/paths.ts";
import { columnTypes, lookupInTables, TABLE_SUMMARY, tablePart } from "../shared/table.ts";
import { coverageByBounds, withStatistics } from "./bounds.ts";
import { caveatsOf } from "./caveats.ts";
import { parsedMetadata } from "./key_values.ts";
import { type ParquetHeader, readParquet } from "./read.ts";
import { parquetReport } from "./report.ts";

/** Parquet: one header, the footer. */
export const format: Format<ParquetHeader, TableOptions> = {
  async read({ source, tail }, found, options) {
    await readParquet(source, found, options, tail);
    found.caveats = caveatsOf(found.headers, options.query);
    const [header] = found.headers;
    if (options.query || !header?.layout) return;
    (await import("./extents.ts")).takeExtents(header);
  },
  report: ([header], view) => header ? parquetReport(header, view) : [],
  data: ({ extent, ...header }) => ({ ...header, ...extentFields(extent) }),
  parts: ([header]) => [withExtent(partOf(header), () => header?.extent)],
  summary: TABLE_SUMMARY,
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
  sky: () => ({
    coverageOf: ([header], area) => coverageByBounds(partOf(header), header?.schema ?? [], area),
  }),
  tables: lazily(() => import("./rows/mod.ts")),
  checks: lazily(() => import("./check.ts")),
  schemas: () => ({ schemaOf: columnTypes }),
  viewer: () => ({ viewAs: () => "table" }),
};

function partOf(header: ParquetHeader | undefined): Part {
  return tablePart(header, (keyword) => {
    if (!header) return [];
    const plain = lookupInTables([header], keyword).map((match) => withStatistics(match, header));
    return plain.length > 0 ? plain : matchPaths(parsedMetadata(header.metadata), keyword);
  });
}
