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
      examples({
        "Show a file's headers": "peek s3://my-bucket/images/frame.fits",
        "Show some cards of one HDU": "peek 's3://my-bucket/mosaic.fits[SCI,2]' -k 'CRVAL*'",
        "Show one branch of each ASDF tree":
          "peek 's3://my-bucket/roman/*.asdf' -k 'meta.exposure.*'",
        "Print a schema for a script": "peek s3://my-bucket/catalog.parquet -o json",
      }),
    )
    .action(async (texts, flags) => {
      const [context, { runPeek }] = await Promise.all([start(), import("./run_peek.ts")]);
      await runPeek(context, texts, flags);
    });
};
