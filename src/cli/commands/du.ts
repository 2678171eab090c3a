import { byteSize, counted } from "../../base/units.ts";
import { wholeNumber } from "../../config/settings.ts";
import type { AddCommand } from "./context.ts";
import { examples, globFlag, insideBucket, outputFlag } from "./flags.ts";

/** `s3peek du`. */
export const addDu: AddCommand = (program, start) => {
  program.command("du")
    .description("add up sizes, by child folder and by storage class")
    .argument("<location>", "an s3:// URI, a path or a glob")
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
      examples("du s3://demo-archive/", "du 's3://demo-archive/**/*.fits' --depth 2"),
    )
    .action(async (text, { depth, output, glob }) => {
      const context = await start();
      const location = insideBucket(await context.locate(text));
      const [store, { openListing }, { addUp }, { usageData, usageLines }] = await Promise.all([
        context.stores.of(location),
        import("../../listing/mod.ts"),
        import("../../listing/usage.ts"),
        import("../render/usage.ts"),
      ]);
      const { base, batches } = await openListing(store, location, { recursive: true, glob });
      const usage = await addUp(batches, base, depth, ({ objects, size_bytes }) => {
        context.stderr.progress(() => `${counted(objects, "object")}, ${byteSize(size_bytes)}`);
      });
      const place = base === `${location.key}/` ? { ...location, key: base } : location;
      await context.show(
        output,
        () => usageLines(place, usage, context.viewport.width),
        () => usageData(place, usage),
      );
    });
};
