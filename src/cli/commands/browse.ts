import { isFailure } from "../../base/failure.ts";
import { SETTING_CHECKS } from "../../config/settings.ts";
import { isFolder } from "../../store/store.ts";
import type { AddCommand } from "./context.ts";
import { examples, globFlag } from "./flags.ts";
import { withPeekFlags } from "./peek_flags.ts";

/** The hidden command that `s3peek LOCATION` runs. */
export const OPEN_COMMAND = "open-location";

/** `s3peek browse`, and `s3peek LOCATION`, which browses a folder and peeks an object. */
export const addBrowse: AddCommand = (program, start) => {
  program.command("browse")
    .description("walk through buckets and folders with the arrow keys, and search in them")
    .argument("[location]", "a URI, a path, a glob or a folder's URL (default: the bucket list)")
    .option("--index <file>", "search an index, or a folder of indexes, in place of the files")
    .option("--pick", "print the URIs that you choose with Enter, and exit")
    .option(
      "--page-size <n>",
      "keys to ask for in every request (default: 200 at first, then 1,000)",
      (text) => SETTING_CHECKS.page_size(text, "--page-size"),
    )
    .addOption(globFlag())
    .addHelpText(
      "after",
      `${
        examples({
          "Start at the list of your buckets": "browse",
          "Browse only the files that match a glob": "browse 's3://my-bucket/**/*.fits'",
          "Answer searches from an index": "browse --index images.parquet",
          "Choose files for another command": "browse s3://my-bucket/ --pick > chosen.txt",
        })
      }\n\nIn the browser, press F to search by keyword or position, and ? for all keys.`,
    )
    .action(async (text, flags) => {
      const [context, { runBrowser }] = await Promise.all([start(), import("./run_browse.ts")]);
      await runBrowser(context, text === undefined ? undefined : await context.locate(text), flags);
    });

  withPeekFlags(program.command(OPEN_COMMAND, { hidden: true }).argument("<location>"))
    .description("browse a folder, or peek at an object")
    .configureHelp({ commandUsage: () => "s3peek [options] <location>" })
    .action(async (text, flags) => {
      const context = await start();
      const location = await context.locate(text);
      if (isFolder(await context.session.stores.of(location), location)) {
        return (await import("./run_browse.ts")).runBrowser(context, location, flags);
      }
      try {
        const { runPeek } = await import("./run_peek.ts");
        await runPeek(context, [text], flags, false);
      } catch (error) {
        if (!isFailure(error, "not-found") && !isFailure(error, "denied")) throw error;
        const { hasEntries, runBrowser } = await import("./run_browse.ts");
        if (!await hasEntries(context, location)) throw error;
        await runBrowser(context, location, flags);
      }
    });
};
