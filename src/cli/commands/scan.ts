import { Option } from "@commander-js/extra-typings";
import { FORMATS } from "../../formats/mod.ts";
import { ROW_FORMATS } from "../render/records.ts";
import type { AddCommand } from "./context.ts";
import { examples, gather, globFlag, outputFlag, rawFlag } from "./flags.ts";
import {
  concurrencyFlag,
  duringFlag,
  formatsFlag,
  indexFlag,
  requireLocations,
  shardFlag,
  targetsFlag,
  timeFromNameFlag,
  whereFlag,
} from "./scan_flags.ts";

const FIELDS_HELP = `  @telescope @instrument @detector @target @filter @exposure @start @end
  @ra @dec @bbox @rows @names @name @format @size @modified`;

/** `s3peek scan`. */
export const addScan: AddCommand = (program, start) => {
  const byDefault = FORMATS.filter(({ isScanned }) => isScanned).map(({ name }) => name).join(", ");
  program.command("scan")
    .description("search the headers of many files, and print a row for each")
    .argument("[locations...]", "objects, folders or globs; - reads URIs from stdin")
    .option(
      "-k, --keyword <keyword>",
      "a FITS card, HDU:CARD, a dotted path, or a common field (repeatable)",
      gather,
    )
    .addOption(whereFlag())
    .option(
      "--covers <position>",
      "keep files that hold 'RA DEC': degrees, sexagesimal or a J name; or 'galactic L B' (repeatable)",
      gather,
    )
    .addOption(new Option("--at <position>", "the same as --covers").argParser(gather).hideHelp())
    .addOption(targetsFlag())
    .option(
      "--radius <angle>",
      "with a position, keep those that overlap this circle: 30s, 2m, 0.5d",
    )
    .option(
      "--bbox <box>",
      "keep files that overlap 'WEST SOUTH EAST NORTH' on Earth, or hold 'LON LAT', in degrees",
    )
    .addOption(duringFlag())
    .addOption(timeFromNameFlag())
    .option(
      "-e, --hdu <hdu>",
      "the FITS HDU: a number, a name or NAME,VERSION; '*' or 'SCI,*' gives a row for each",
    )
    .option("--sort <keyword>", "order the rows by a keyword or a common field")
    .option("--reverse", "reverse the order")
    .option("--limit <n>", "stop after this many rows")
    .addOption(new Option("--uris", "print the URI of each file that matches").conflicts("output"))
    .addOption(
      new Option("--tally", "count each keyword's values; with no -k, show where files differ")
        .conflicts(["uris", "sort", "reverse"]),
    )
    .addOption(indexFlag())
    .addOption(shardFlag())
    .addOption(formatsFlag(byDefault))
    .addOption(concurrencyFlag())
    .addOption(outputFlag([...ROW_FORMATS, "ds9", "geojson"] as const))
    .addOption(rawFlag())
    .addOption(globFlag())
    .addHelpText(
      "after",
      `\nCommon fields, the same in every format and mission:\n${FIELDS_HELP}\n` + examples({
        "Summarise each file in a folder": "scan s3://my-bucket/images/",
        "Show the filter of each long exposure":
          "scan s3://my-bucket/images/ -k FILTER --where 'EXPTIME>500'",
        "Find the images that hold a position on the sky":
          "scan s3://my-bucket/images/ --covers '53.16 -27.78'",
        "Find the images and pixels of a list of targets":
          "scan s3://my-bucket/images/ --targets galaxies.csv -o csv",
        "Find scenes by place on Earth and by month":
          "scan s3://my-bucket/scenes/ --bbox '14.9 45 15.2 45.3' --during 2024-03",
        "Count the files of each filter": "scan s3://my-bucket/images/ --tally -k @filter",
        "Write the images' outlines as a region file": "scan s3://my-bucket/images/ -o ds9",
        "Write a table for a spreadsheet":
          "scan s3://my-bucket/roman/ -k meta.instrument.detector -o csv",
      }),
    )
    .action(async (texts, flags, command) => {
      if (texts.length === 0 && flags.index === undefined) requireLocations(command);
      const [context, { runScan }] = await Promise.all([start(), import("./run_scan.ts")]);
      await runScan(context, texts, flags);
    });
};
