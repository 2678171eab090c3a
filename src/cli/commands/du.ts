import { usageRecord } from "../../client/records.ts";
import { wholeNumber } from "../../config/settings.ts";
import { totalSize } from "../render/sizes.ts";
import type { AddCommand } from "./context.ts";
import { examples, globFlag, outputFlag } from "./flags.ts";

/** `s3peek du`. */
export const addDu: AddCommand = (program, start) => {
  program.command("du")
    .description("add up sizes, by child folder and by storage class")
    .argument("<location>", "an s3:// or gs:// URI, a folder's URL, a path or a glob")
    .option(
      "--depth <n>",
      "levels of folders to show",
      (text) => wholeNumber(0)(text, "--depth"),
      1,
    )
    .addOption(outputFlag(["text", "json"]))
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples({
        "Show the size of each top folder": "du s3://my-bucket/",
        "Count only FITS files, two levels deep": "du 's3://my-bucket/**/*.fits' --depth 2",
      }),
    )
    .action(async (text, { depth, output, glob }) => {
      const context = await start();
      const { session, stderr, viewport: { width } } = context;
      const [{ folder, usage }, { usageLines }] = await Promise.all([
        session.usage(await context.locate(text), {
          depth,
          glob,
          onBatch: (soFar) =>
            stderr.progress(() => ({
              verb: "Counted",
              unit: "object",
              done: soFar.objects,
              also: totalSize(soFar),
            })),
        }),
        import("../render/usage.ts"),
      ]);
      const { hasStorageClasses } = await session.stores.of(folder);
      await context.show(
        output,
        () => usageLines(folder, usage, { width, showsClasses: hasStorageClasses }),
        () => usageRecord(folder, usage),
      );
    });
};
