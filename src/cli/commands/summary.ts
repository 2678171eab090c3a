import type { AddCommand } from "./context.ts";
import { examples, globFlag, outputFlag } from "./flags.ts";
import {
  concurrencyFlag,
  duringFlag,
  formatsFlag,
  indexFlag,
  requireLocations,
  shardFlag,
  timeFromNameFlag,
  whereFlag,
} from "./scan_flags.ts";

/** `s3peek summary`. */
export const addSummary: AddCommand = (program, start) => {
  program.command("summary")
    .description("show what is in a folder: formats, tables, instruments, a timeline and a map")
    .argument("[locations...]", "folders, globs or objects; - reads URIs from stdin")
    .option("--all", "read every header, and not a sample of 2,000")
    .addOption(whereFlag())
    .addOption(duringFlag())
    .addOption(timeFromNameFlag())
    .addOption(indexFlag())
    .addOption(shardFlag())
    .addOption(formatsFlag("every object"))
    .addOption(concurrencyFlag())
    .addOption(outputFlag(["text", "json"] as const))
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples({
        "See what is in a bucket": "summary s3://my-bucket/",
        "See where and when one filter was used":
          "summary s3://my-bucket/images/ --where '@filter=F200W'",
        "Read every header, which shows the gaps in a series":
          "summary s3://my-bucket/scenes/ --all",
      }),
    )
    .action(async (texts, flags, command) => {
      if (texts.length === 0 && flags.index === undefined) requireLocations(command);
      const [context, { runSummary }] = await Promise.all([start(), import("./run_summary.ts")]);
      await runSummary(context, texts, flags);
    });
};
