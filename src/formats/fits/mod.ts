import { lazily } from "../capabilities.ts";
import type { Format } from "../format.ts";
import type { HduOptions } from "../options.ts";
import { OBSERVATION_SUMMARY } from "../shared/observation/mod.ts";
import { describeHdu } from "./describe.ts";
import type { Hdu } from "./header/hdu.ts";
import { readFits } from "./read.ts";
import { fitsReport } from "./report.ts";
import { searchFits } from "./search/mod.ts";
import { partsOf } from "./search/parts.ts";

/** FITS: a header for each HDU. */
export const format: Format<Hdu, HduOptions> = {
  read: ({ source }, found, options) =>
    options.query
      ? searchFits(source, found, { ...options, query: options.query })
      : readFits(source, found, options),
  report: fitsReport,
  data: describeHdu,
  parts: partsOf,
  summary: OBSERVATION_SUMMARY,
  saving: lazily(async () => (await import("./search/saved.ts")).SAVING),
  sky: lazily(() => import("./search/covers.ts")),
  hdus: lazily(() => import("./extract.ts")),
  images: lazily(() => import("./image/mod.ts")),
  tables: lazily(() => import("./table/mod.ts")),
  checks: lazily(() => import("./check/mod.ts")),
  schemas: lazily(() => import("./schema.ts")),
  viewer: () => ({ viewAs }),
};

function viewAs(hdus: Hdu[]): "image" | "table" {
  const hasPixels = hdus.some((hdu) => !hdu.isTable && hdu.values.has("NAXIS1"));
  return hasPixels || !hdus.some(({ isTable }) => isTable) ? "image" : "table";
}
