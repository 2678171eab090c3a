import { Option } from "@commander-js/extra-typings";
import { byteSize, counted } from "../../base/units.ts";
import { byteCount } from "../../config/checks.ts";
import { parseMoment } from "../../listing/moment.ts";
import { SORT_KEYS } from "../../listing/order.ts";
import { BUCKET_LIST } from "../../store/location.ts";
import { ROW_FORMATS } from "../render/records.ts";
import type { AddCommand } from "./context.ts";
import { examples, globFlag, outputFlag } from "./flags.ts";

/** `s3peek ls`. */
export const addLs: AddCommand = (program, start) => {
  program.command("ls")
    .description("list a folder, the matches of a glob, or the buckets")
    .argument("[location]", "an s3:// or gs:// URI, a folder's URL, a path or a glob")
    .option("-r, --recursive", "list everything below it")
    .addOption(new Option("--sort <key>", "sort, smallest or oldest first").choices(SORT_KEYS))
    .option("--reverse", "reverse the order")
    .option(
      "--since <time>",
      "only objects modified at or after this time: 2026-01-31, 2026-01-31T12:00 (UTC), or 7d",
      (text) => {
        return parseMoment(text, "--since").first;
      },
    )
    .option(
      "--until <time>",
      "only objects modified at or before this time",
      (text) => parseMoment(text, "--until").last,
    )
    .option(
      "--min-size <n>",
      "only objects of at least this size, such as 500M",
      (text) => byteCount()(text, "--min-size"),
    )
    .option(
      "--max-size <n>",
      "only objects of at most this size",
      (text) => byteCount()(text, "--max-size"),
    )
    .addOption(new Option("--summarize").hideHelp())
    .option("--versions", "list every version and delete marker")
    .addOption(new Option("--uris", "print only the URIs, one on each line").conflicts("output"))
    .addOption(outputFlag(ROW_FORMATS))
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples({
        "List your buckets": "ls",
        "List a folder": "ls s3://my-bucket/images/",
        "Find the largest objects": "ls -r s3://my-bucket/ --min-size 100M --sort size --reverse",
        "Print the URIs of recent FITS files":
          "ls 's3://my-bucket/**/*.fits' --since 2026-01-01 --uris",
      }),
    )
    .action(async (text, flags) => {
      const context = await start();
      const location = text === undefined ? BUCKET_LIST : await context.locate(text);
      const { recursive = false, versions = false, output } = flags;
      const onHeld = (keys: number) =>
        context.stderr.progress(() => ({ verb: "Listed", unit: "key", done: keys }));
      const [
        { base, batches },
        { listingWriter },
        { ROUGH_TIMES },
        { count, emptyTotal, unsizedNote },
      ] = await Promise.all([
        context.session.list(location, { ...flags, recursive, onHeld }),
        import("../render/listing.ts"),
        import("../../listing/arrange.ts"),
        import("../../listing/usage.ts"),
      ]);
      const writer = listingWriter({
        format: flags.uris ? "uris" : output,
        base: { ...location, key: base },
        versions,
        theme: context.theme,
        width: context.viewport.width,
        onCut: (sentence) => context.stderr.closeWith(`${sentence} ${context.viewport.remedy}`),
      });
      const total = emptyTotal();
      const printsTimes = output !== "text" && !flags.uris;
      async function* counting() {
        for await (const entries of batches) {
          for (const entry of flags.summarize ? entries : []) {
            if (!entry.isFolder && !entry.version?.isDeleteMarker) count(total, entry);
          }
          // JSON and CSV write each time with seconds and a zone.
          if (printsTimes && entries.some(({ isTimeRough }) => isTimeRough)) {
            context.stderr.warn(ROUGH_TIMES);
          }
          yield entries;
        }
      }
      await context.stream(counting(), writer, output === "csv");
      if (!flags.summarize) return;
      const unsized = unsizedNote(total);
      if (unsized) context.stderr.warn(unsized);
      const size = `${byteSize(total.size_bytes)} (${counted(total.size_bytes, "byte")})`;
      if (output === "text" && !flags.uris) {
        await context.print(`\nTotal Objects: ${total.objects}\n   Total Size: ${size}\n`);
      } else context.stderr.closeWith(`${counted(total.objects, "object")}, ${size}`);
    });
};
