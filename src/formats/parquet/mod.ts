import type { Format, ScanQuery, TableOptions } from "../format.ts";
import { extentFields, withExtent } from "../shared/earth_extent.ts";
import { matchPaths } from "../shared/paths.ts";
import { lookupInTables, TABLE_SUMMARY, tablePart } from "../shared/table.ts";
import type { Part } from "../part.ts";
import { coverageByBounds } from "./bounds.ts";
import { parsedMetadata } from "./key_values.ts";
import { type ParquetHeader, readParquet } from "./read.ts";
import { parquetReport } from "./report.ts";

/** Parquet: one header, the footer. */
export const format: Format<ParquetHeader, TableOptions> = {
  async read({ source, tail }, found, options) {
    await readParquet(source, found, options, tail);
    found.caveats = caveatsOf(found.headers, options.query);
  },
  replay: (whole, { query }) => ({ ...whole, caveats: caveatsOf(whole.headers, query) }),
  report: ([header], view) => header ? parquetReport(header, view) : [],
  data: ({ extent, ...header }) => ({ ...header, ...extentFields(extent) }),
  parts: ([header]) => [withExtent(partOf(header), () => header?.extent)],
  summary: TABLE_SUMMARY,
  covers: ([header], area) =>
    Promise.resolve(coverageByBounds(partOf(header), header?.schema ?? [], area)),
  viewAs: () => "table",
};

function caveatsOf([header]: ParquetHeader[], query?: ScanQuery): string[] | undefined {
  const lacking = header && query?.keywords.find((name) => lacksStatistic(header, name));
  return lacking ? [`It has no statistics for ${lacking}.`] : undefined;
}

/** Whether a keyword names a statistic that the writer left out. A column of nulls has none to give. */
function lacksStatistic(header: ParquetHeader, keyword: string): boolean {
  if (header.num_rows === 0 || !/(min|max|null_count|\*)$/i.test(keyword)) return false;
  return lookupInTables([header], keyword).some(({ name, value }) => {
    const column = /^(columns\..*\.)(min|max|null_count)$/s.exec(name)?.[1];
    return column && value === null &&
      lookupInTables([header], `${column}null_count`)[0]?.value !== header.num_rows;
  });
}

function partOf(header: ParquetHeader | undefined): Part {
  return tablePart(header, (keyword) => {
    if (!header) return [];
    const plain = lookupInTables([header], keyword);
    return plain.length > 0 ? plain : matchPaths(parsedMetadata(header.metadata), keyword);
  });
}
