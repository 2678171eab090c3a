import type { Format, PartialResult, ReadOptions } from "../../format.ts";
import type { Part } from "../../part.ts";
import { extentFields, extentWanted, withExtent } from "../earth_extent.ts";
import { fieldsOfMetadata } from "../tree_part.ts";
import { keywordsOf, lookupKeyword, selected } from "./keywords.ts";
import type { Hierarchy } from "./model.ts";
import type { ArrayReader } from "./reader.ts";
import { hierarchyReport } from "./report.ts";

/** The report and the keywords that the formats of arrays share. */
export const ARRAYS_FORMAT: Format<Hierarchy> = {
  report: ([hierarchy], view) => hierarchy ? hierarchyReport(hierarchy, view) : [],
  data: ({ extent, ...hierarchy }) => ({ ...hierarchy, ...extentFields(extent) }),
  parts: ([hierarchy]) => [withExtent(partOf(hierarchy), () => hierarchy?.extent)],
  summary: ["title", "@names"],
};

/** Adds what has been read, narrowed to the keywords, unless that is nothing at all. */
export function addHierarchy(
  hierarchy: Hierarchy,
  found: PartialResult<Hierarchy>,
  { keywords }: ReadOptions,
): void {
  if (hierarchy.groups.size + hierarchy.arrays.size > 0) {
    found.headers.push(selected(hierarchy, keywords));
  }
}

/**
 * The place and the time, as far as they are wanted. `openReader` is told whether this is a plain peek,
 * which spends little on them.
 */
export async function extentOf(
  hierarchy: Hierarchy,
  found: PartialResult<Hierarchy>,
  options: ReadOptions,
  openReader: (isBrief: boolean) => ArrayReader,
): Promise<Hierarchy["extent"]> {
  const wanted = extentWanted(options);
  // Where some arrays were left out, the coordinates may be among them.
  if (!(wanted.place || wanted.time) || found.omissions.length > 0) return;
  const isBrief = !options.query && !options.all;
  const { readExtent } = await import("../cf/mod.ts");
  return readExtent(hierarchy, openReader(isBrief), { ...wanted, isBrief });
}

function partOf(hierarchy: Hierarchy | undefined): Part {
  return {
    lookup: (keyword) => hierarchy ? lookupKeyword(hierarchy, keyword) : [],
    keywords: () => hierarchy ? keywordsOf(hierarchy) : [],
    field: fieldsOfMetadata({
      metadata: hierarchy?.groups.get("/")?.attributes,
      names: () => hierarchy && [...hierarchy.arrays.keys()].map((path) => path.slice(1) || "/"),
    }),
  };
}
