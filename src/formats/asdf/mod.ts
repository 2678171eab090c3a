import { resultOrReason, WHOLE_FILE } from "../../sky/footprint.ts";
import type { Format } from "../format.ts";
import { observationSummary } from "../shared/observation.ts";
import { pathsOf } from "../shared/paths.ts";
import { type AsdfHeader, readAsdf } from "./read.ts";
import { asdfReport } from "./report.ts";
import { footprintOf, lookupInAsdf, observationOf } from "./summary.ts";

export { readAsdf };

/** ASDF: one header, its YAML tree. */
export const format: Format<AsdfHeader> = {
  read: ({ source }, found, options) => readAsdf(source, found, options),
  report: ([header], view) => header ? asdfReport(header, view) : [],
  lookup: ([header], keyword) => header ? lookupInAsdf(header, keyword) : [],
  names: ([header]) => pathsOf(header?.tree),
  summary: ([header]) => observationSummary(header ? observationOf(header) : {}),
  async covers([header], circle) {
    const region = header && footprintOf(header);
    const { regionOverlaps } = await import("../../sky/region.ts");
    const outcome = region
      ? resultOrReason(() => regionOverlaps(region, circle))
      : "it has no s_region in its meta";
    return {
      covers: outcome === true ? [WHOLE_FILE] : [],
      unjudged: typeof outcome === "string" ? [outcome] : [],
      caveats: [],
    };
  },
};
