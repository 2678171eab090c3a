import { formatLabels } from "../../formats/mod.ts";
import type { AddCommand } from "./context.ts";
import { examples } from "./flags.ts";
import { withPeekFlags } from "./peek_flags.ts";

/** `s3peek peek`. */
export const addPeek: AddCommand = (program, start) => {
  withPeekFlags(
    program.command("peek").argument(
      "<location...>",
      "objects, globs, FILE[HDU], a dataset's folder, or - for stdin",
    ),
  )
    .summary("show the header or schema of objects and datasets")
    .description(`show the header or schema of a dataset, or of ${formatLabels("or")}`)
    .addHelpText(
      "after",
      examples(
        "peek s3://demo-archive/jwst/jw02731/jw02731_nrca1_f200w_cal.fits",
        "peek 's3://demo-archive/survey/mosaic_0001.fits[SCI,2]' -k 'CRVAL*'",
        "peek 's3://demo-archive/roman/*.asdf' -k 'meta.exposure.*'",
        "peek s3://demo-archive/catalogs/sources.parquet --output json",
      ),
    )
    .action(async (texts, flags) => {
      const [context, { runPeek }] = await Promise.all([start(), import("./run_peek.ts")]);
      await runPeek(context, texts, flags);
    });
};
