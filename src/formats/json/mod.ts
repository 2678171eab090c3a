import type { Value } from "../../base/value.ts";
import type { Format } from "../format.ts";
import { matchPaths, pathsOf } from "../shared/paths.ts";
import { type JsonHeader, readJson } from "./read.ts";
import { jsonReport } from "./report.ts";

/** JSON and JSON Lines: one header, the document's outline. */
export const format: Format<JsonHeader> = {
  read: ({ source, name }, found, options) =>
    readJson(source, found, options, /\.(jsonl|ndjson)$/i.test(name)),
  report: ([header], view) => header ? jsonReport(header, view) : [],
  data: (header) => ({ ...header, sample: undefined }),
  lookup: ([header], keyword) => matchPaths(header?.values, keyword),
  names: ([header]) => pathsOf(header?.sample),
  summary: ([header]) =>
    new Map<string, Value>(header ? [["type", header.type], ["length", header.length]] : []),
};
