import { lazily } from "../../capabilities.ts";
import type { FormatBase } from "../../format.ts";
import type { ReadOptions } from "../../options.ts";
import type { Part } from "../../part.ts";
import type { PartialResult } from "../../result.ts";
import { extentFields, withExtent } from "../earth_extent.ts";
import { fieldsOfMetadata } from "../tree_part.ts";
import { keywordsOf, lookupKeyword, selected } from "./keywords.ts";
import type { Hierarchy } from "./model.ts";
import { hierarchyReport } from "./report.ts";

/** The report and the keywords that the formats of arrays share. */
export const ARRAYS_FORMAT: FormatBase<Hierarchy> = {
  report: ([hierarchy], view) => hierarchy ? hierarchyReport(hierarchy, view) : [],
  data: ({ extent, ...hierarchy }) => ({ ...hierarchy, ...extentFields(extent) }),
  parts: ([hierarchy]) => [withExtent(partOf(hierarchy), () => hierarchy?.extent)],
  schemas: () => ({ schemaOf }),
  summary: ["title", "@names"],
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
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

function schemaOf([hierarchy]: Hierarchy[]): Map<string, string> {
  return new Map(
    hierarchy?.arrays.entries().map(([path, { datatype, fields, dimensions, shape }]) => {
      const parts = fields && [...fields].map((field) => field.join(": ")).join(", ");
      const axes = (shape ?? []).map((_, axis) => dimensions?.[axis] ?? "?").join(", ");
      return [
        `the variable ${path.slice(1) || "/"}`,
        `${parts ? `{${parts}}` : datatype}(${axes})`,
      ];
    }),
  );
}

function partOf(hierarchy: Hierarchy | undefined): Part {
  return {
    lookup: (keyword) => hierarchy ? lookupKeyword(hierarchy, keyword) : [],
    keywords: () => hierarchy ? keywordsOf(hierarchy) : [],
    ...fieldsOfMetadata({
      metadata: hierarchy?.groups.get("/")?.attributes,
      names: () => hierarchy && [...hierarchy.arrays.keys()].map((path) => path.slice(1) || "/"),
    }),
  };
}
