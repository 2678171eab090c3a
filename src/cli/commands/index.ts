import type { AddCommand } from "./context.ts";
import { examples, gather, globFlag } from "./flags.ts";
import { concurrencyFlag, formatsFlag, requireLocations, shardFlag } from "./scan_flags.ts";

/** `s3peek index`. */
export const addIndex: AddCommand = (program, start) => {
  program.command("index")
    .description("read many files' headers once, and write an index that scan --index searches")
    .argument("[locations...]", "objects, folders or globs; - reads URIs from stdin")
    .option(
      "-k, --keyword <keyword>",
      "give a keyword a column of its own, which is the fastest to search (repeatable)",
      gather,
    )
    .option("--update <file>", "take the unchanged files from this earlier index")
    .addOption(shardFlag())
    .addOption(formatsFlag("all"))
    .addOption(concurrencyFlag())
    .addOption(globFlag())
    .addHelpText(
      "after",
      "\nThe index is one Parquet file on stdout. Send it to a file.\n" + examples({
        "Save the headers of a folder, for scan --index":
          "index s3://my-bucket/images/ -k DETECTOR > images.parquet",
        "Read only what has changed since": "index --update images.parquet > newer.parquet",
      }),
    )
    .action(async (texts, flags, command) => {
      if (texts.length === 0 && flags.update === undefined) requireLocations(command);
      const [context, { runIndex }] = await Promise.all([start(), import("./run_index.ts")]);
      await runIndex(context, texts, flags);
    });
};
