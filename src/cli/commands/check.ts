import type { AddCommand } from "./context.ts";
import { examples, gather, globFlag, outputFlag } from "./flags.ts";
import {
  concurrencyFlag,
  duringFlag,
  formatsFlag,
  shardFlag,
  timeFromNameFlag,
  whereFlag,
} from "./scan_flags.ts";

/** `s3peek check`. */
export const addCheck: AddCommand = (program, start) => {
  program.command("check")
    .description("check that files are whole and as expected, and fail if any is not")
    .argument("<locations...>", "objects, folders or globs; - reads URIs from stdin")
    .option("--data", "read every byte, and test the checksums")
    .option(
      "--require <test>",
      "fail each file that does not pass, as in --where (repeatable)",
      gather,
    )
    .option(
      "--same <keyword>",
      "fail each file that differs from the most common value; schema compares columns or variables (repeatable)",
      gather,
    )
    .option(
      "--manifest <file>",
      "the files that the folder should hold: the output of sha256sum or md5sum, or a name on each line; - reads stdin",
    )
    .addOption(whereFlag())
    .addOption(duringFlag())
    .addOption(timeFromNameFlag())
    .addOption(shardFlag())
    .addOption(formatsFlag("every object"))
    .addOption(concurrencyFlag())
    .addOption(outputFlag(["text", "json", "jsonl"] as const))
    .addOption(globFlag())
    .addHelpText(
      "after",
      "\nThe exit code is 3 if a file failed, and 1 if one could not be fetched or there was none.\n" +
        examples({
          "Find files that are cut short, from their headers alone": "check s3://my-bucket/images/",
          "Make sure that no file of a table is empty, and that all have the same columns":
            "check s3://my-bucket/hats/ --same schema --require '@rows>0'",
          "Read every byte, and test the checksums": "check s3://my-bucket/catalog.parquet --data",
        }),
    )
    .action(async (texts, flags) => {
      const [context, { runCheck }] = await Promise.all([start(), import("./run_check.ts")]);
      await runCheck(context, texts, flags);
    });
};
