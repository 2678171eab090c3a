import type { Format, HduOptions } from "../format.ts";
import { OBSERVATION_SUMMARY } from "../shared/observation/mod.ts";
import { describeHdu } from "./describe.ts";
import type { Hdu } from "./hdu.ts";
import { partsOf } from "./parts.ts";
import { readFits } from "./read.ts";
import { fitsReport } from "./report.ts";
import { replayFits, type SavedHdu, saveHdu } from "./saved.ts";
import { searchFits } from "./search.ts";

let coverage: Promise<typeof import("./covers.ts")> | undefined;

/** FITS: a header for each HDU. */
export const format: Format<Hdu, HduOptions, SavedHdu> = {
  read: ({ source }, found, options) =>
    options.query
      ? searchFits(source, found, { ...options, query: options.query })
      : readFits(source, found, options),
  report: fitsReport,
  data: describeHdu,
  parts: partsOf,
  summary: OBSERVATION_SUMMARY,
  covers: async (hdus, area, options) =>
    (await (coverage ??= import("./covers.ts"))).coverageOf(hdus, area, options),
  save: saveHdu,
  replay: replayFits,
  cards: async (hdu) => (await import("./extract.ts")).storedCards(hdu),
  async *extract(object, hdu) {
    yield* (await import("./extract.ts")).extractHdu(object, hdu);
  },
  viewAs: (hdus) => {
    const hasPixels = hdus.some((hdu) => !hdu.isTable && hdu.values.has("NAXIS1"));
    return hasPixels || !hdus.some(({ isTable }) => isTable) ? "image" : "table";
  },
};
