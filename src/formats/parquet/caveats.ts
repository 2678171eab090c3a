import type { ScanQuery } from "../options.ts";
import { lookupInTables } from "../shared/table.ts";
import type { ParquetHeader } from "./read.ts";

/** What a scan should know of the keywords that it asks a footer for. */
export function caveatsOf([header]: ParquetHeader[], query?: ScanQuery): string[] | undefined {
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
