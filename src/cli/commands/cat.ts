import { Option } from "@commander-js/extra-typings";
import type { AddCommand } from "./context.ts";
import { examples, globFlag, versionFlag } from "./flags.ts";

/** `s3peek cat`. */
export const addCat: AddCommand = (program, start) => {
  program.command("cat")
    .description("print objects' bytes, or one HDU as a FITS file of its own")
    .argument("<location...>", "objects, globs, or FILE[HDU]")
    .option("-e, --hdu <hdu>", "only this FITS HDU: a number, a name, or NAME,VERSION")
    .addOption(
      new Option("--head <n>", "only the first n bytes").conflicts([
        "tail",
        "range",
      ]),
    )
    .addOption(
      new Option("--tail <n>", "only the last n bytes").conflicts(
        "range",
      ),
    )
    .option(
      "--range <a-b>",
      "only bytes a to b, from 0 and inclusive; a- goes to the end",
    )
    .addOption(versionFlag())
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples({
        "Print a text file": "cat s3://my-bucket/README.txt",
        "Save one detector of a large mosaic":
          "cat 's3://my-bucket/mosaic.fits[SCI,65]' > chip.fits",
      }),
    )
    .action(async (texts, flags) => {
      const [context, { runCat }] = await Promise.all([start(), import("./run_cat.ts")]);
      await runCat(context, texts, flags);
    });
};
