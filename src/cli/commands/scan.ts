import { Option } from "@commander-js/extra-typings";
import { invalidValue } from "../../base/failure.ts";
import { wholeNumber } from "../../config/settings.ts";
import type { FormatKind } from "../../formats/format.ts";
import { formatNamed, FORMATS } from "../../formats/mod.ts";
import { ROW_FORMATS } from "../render/records.ts";
import type { AddCommand } from "./context.ts";
import { examples, gather, globFlag, hduFlag, outputFlag } from "./flags.ts";

const NAMES = FORMATS.map(({ name }) => name);

/** `s3peek scan`. */
export const addScan: AddCommand = (program, start) => {
  const byDefault = FORMATS.filter(({ isScanned }) => isScanned).map(({ name }) => name).join(", ");
  program.command("scan")
    .description("search the headers of many files, and print a row for each")
    .argument("<locations...>", "objects, folders or globs; - reads URIs from stdin")
    .option(
      "-k, --keyword <keyword>",
      "a FITS card, HDU:CARD, a dotted path, or num_rows and the like (repeatable)",
      gather,
    )
    .option(
      "--where <test>",
      "keep files that pass: = != < <= > >=, ~ for a glob, or between tests (repeatable)",
      gather,
    )
    .option("--covers <position>", "keep files that hold 'RA DEC': ICRS degrees or sexagesimal")
    .option("--radius <angle>", "with --covers, keep those that overlap this circle: 30s, 2m, 0.5d")
    .option("-e, --hdu <hdu>", "the FITS HDU: a number, a name, or NAME,VERSION", hduFlag)
    .addOption(
      new Option("--format <format>", `what a folder gives (repeatable; default: ${byDefault})`)
        .choices(NAMES).argParser(gatherFormats),
    )
    .option(
      "--concurrency <n>",
      "files read at once",
      (text) => wholeNumber(1, 512)(text, "--concurrency"),
      128,
    )
    .addOption(outputFlag(ROW_FORMATS))
    .option("--raw", "write CSV cells as they are, with no guard against spreadsheet formulas")
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples(
        "scan s3://demo-archive/jwst/",
        "scan s3://demo-archive/jwst/ -k FILTER --where 'EXPTIME>500'",
        "scan s3://demo-archive/roman/ -k meta.instrument.detector -o csv",
        "ls -r s3://demo-archive/roman/ --uris | s3peek scan - -k detector",
      ),
    )
    .action(async (texts, flags) => {
      const [context, { runScan }] = await Promise.all([start(), import("./run_scan.ts")]);
      await runScan(context, texts, flags);
    });
};

function gatherFormats(text: string, earlier: FormatKind[] = []): FormatKind[] {
  return earlier.concat(
    text.split(",").map((name) => {
      const kind = formatNamed(name.trim().toLowerCase());
      if (kind) return kind;
      throw invalidValue("--format", name, `one of ${NAMES.join(", ")}. For the output, use -o`);
    }),
  );
}
