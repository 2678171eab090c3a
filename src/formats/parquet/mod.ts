import type { Value } from "../../base/value.ts";
import type { Format, TableOptions } from "../format.ts";
import { columnTree } from "../shared/columns.ts";
import { matchPaths, pathsOf } from "../shared/paths.ts";
import { parsedMetadata } from "./key_values.ts";
import { type ParquetHeader, readParquet } from "./read.ts";
import { parquetReport } from "./report.ts";

/** Parquet: one header, the footer. */
export const format: Format<ParquetHeader, TableOptions> = {
  read: ({ source, tail }, found, options) => readParquet(source, found, options, tail),
  report: ([header], view) => header ? parquetReport(header, view) : [],
  lookup: ([header], keyword) => {
    const plain = header ? matchPaths(treeOf(header), keyword) : [];
    return plain.length > 0 || !header
      ? plain
      : matchPaths(parsedMetadata(header.metadata), keyword);
  },
  names: ([header]) => pathsOf(header && treeOf(header)),
  summary: ([header]) =>
    new Map<string, Value>(
      header ? [["rows", header.num_rows], ["columns", header.num_columns]] : [],
    ),
  viewAs: () => "table",
};

function treeOf({ schema, values: _, ...counts }: ParquetHeader): Value {
  return new Map([...Object.entries<Value>(counts), ["columns", columnTree(schema)]]);
}
