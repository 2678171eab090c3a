import type { Format, HduOptions } from "../format.ts";
import { observationSummary } from "../shared/observation.ts";
import { describeHdu, observationOfHdus } from "./describe.ts";
import type { Hdu } from "./hdu.ts";
import { lookupCards } from "./keywords.ts";
import { readFits, searchFits } from "./read.ts";
import { fitsReport } from "./report.ts";

let coverage: Promise<typeof import("./covers.ts")> | undefined;

/** FITS: a header for each HDU. */
export const format: Format<Hdu, HduOptions> = {
  read: ({ source }, found, options) =>
    options.query
      ? searchFits(source, found, { ...options, query: options.query })
      : readFits(source, found, options),
  report: fitsReport,
  data: describeHdu,
  lookup: lookupCards,
  names: (hdus) =>
    hdus.slice(0, 2).concat(hdus.slice(-1)).flatMap(({ values }) => [...values.keys()]),
  summary: (hdus) => observationSummary(observationOfHdus(hdus)),
  covers: async (hdus, circle, options) =>
    (await (coverage ??= import("./covers.ts"))).coverageOf(hdus, circle, options),
  viewAs: (hdus) => {
    const hasPixels = hdus.some((hdu) => !hdu.isTable && hdu.values.has("NAXIS1"));
    return hasPixels || !hdus.some(({ isTable }) => isTable) ? "image" : "table";
  },
};
