import { counted } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import { NO_PART, type Part } from "../part.ts";
import { withExtent } from "../shared/earth_extent.ts";
import { matchPaths, prune } from "../shared/paths.ts";
import { fieldsOfMetadata, leavesOf } from "../shared/tree_part.ts";
import { treeSection } from "../shared/tree_report.ts";
import { readTiff, type TiffHeader } from "./read.ts";
import { tiffReport } from "./report.ts";

/** A header with what the keywords select of it, if there are any. */
export type TiffResult = TiffHeader & { values?: Map<string, Value> };

/** TIFF, BigTIFF and GeoTIFF: one header, that of the first image. */
export const format: Format<TiffResult> = {
  async read({ source }, found, options) {
    try {
      await readTiff(source, found, options);
    } finally {
      for (const header of options.keywords.length > 0 ? found.headers : []) {
        header.values = prune(treeOf(header), options.keywords);
      }
    }
  },
  report: ([header], view) =>
    !header ? [] : header.values ? [treeSection(header.values, view)] : tiffReport(header, view),
  data: ({ extent: _, ...fields }) => fields,
  parts: ([header]) => [header ? partOf(header) : NO_PART],
  checks: () => ({
    async checkFile({ source, findings, readHeaders }) {
      await readHeaders();
      if (source.size !== null) findings.add("tiles");
    },
  }),
  schemas: () => ({
    schemaOf: (headers) =>
      new Map(
        headers.map((
          { bands, datatype },
        ) => ["the image", `${counted(bands, "band")} of ${datatype}`]),
      ),
  }),
  summary: ["width", "height", "bands", "datatype", "crs", "@start"],
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
};

function partOf(header: TiffHeader): Part {
  let known: Value | undefined;
  const tree = () => known ??= treeOf(header);
  const names = () => header.band_metadata?.flatMap((items) => items.get("description") ?? []);
  return withExtent({
    lookup: (keyword) => matchPaths(tree(), keyword),
    keywords: () => leavesOf(tree()),
    ...fieldsOfMetadata({ metadata: header.metadata, names }),
  }, () => header.extent);
}

function treeOf({ extent: _, values: __, ...fields }: TiffResult): Value {
  return asValue(fields);
}

function asValue(data: unknown): Value {
  if (Array.isArray(data)) return data.map(asValue);
  if (data instanceof Map || !(data instanceof Object)) return data as Value;
  const fields = Object.entries(data).filter(([, field]) => field !== undefined);
  return new Map(fields.map(([name, field]) => [name, asValue(field)]));
}
