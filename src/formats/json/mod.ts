import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import type { Part } from "../part.ts";
import { type EarthExtent, extentFields, withExtent } from "../shared/earth_extent.ts";
import { matchPaths } from "../shared/paths.ts";
import { fieldsOfMetadata, leavesOf } from "../shared/tree_part.ts";
import { isNamedAsLines, type JsonHeader, readJson } from "./read.ts";
import { jsonReport } from "./report.ts";
import { extentOfJson } from "./stac.ts";

/** JSON and JSON Lines: one header, the document's outline. */
export const format: Format<JsonHeader> = {
  read: ({ source, name }, found, options) =>
    readJson(source, found, options, isNamedAsLines(name)),
  report: ([header], view) => header ? jsonReport(header, view, shownExtentOf(header)) : [],
  data: (header) => ({
    ...header,
    sample: undefined,
    tree: undefined,
    isKeptWhole: undefined,
    ...extentFields(shownExtentOf(header)),
  }),
  parts: ([header]) => [withExtent(partOf(header), () => header && extentOfJson(header))],
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
  checks: lazily(() => import("./check.ts")),
  summary: ["@rows", "@names"],
};

/** A peek says already that it read only a part, or that there are several records. */
function shownExtentOf(header: JsonHeader): EarthExtent | undefined {
  return header.type === "object" && header.length !== null ? extentOfJson(header) : undefined;
}

function partOf(header: JsonHeader | undefined): Part {
  const { type, tree, keys, length } = header ?? {};
  return {
    lookup: (keyword) => matchPaths(tree, keyword),
    keywords: () => leavesOf(tree),
    searchedOnly: type === "jsonl" && length !== 1 ? "the first record" : undefined,
    ...fieldsOfMetadata({
      metadata: type === "object" && tree instanceof Map ? tree : undefined,
      rows: type === "array" || type === "jsonl" ? length : undefined,
      names: () => keys,
    }),
  };
}
