import { Failure, isFailure } from "../../base/failure.ts";
import { SETTING_CHECKS } from "../../config/settings.ts";
import { asFolder } from "../../listing/folder_rule.ts";
import { BUCKET_LIST, type Location, uriOf } from "../../store/location.ts";
import { isFolder } from "../../store/store.ts";
import type { AddCommand, Context } from "./context.ts";
import { examples } from "./flags.ts";
import { withPeekFlags } from "./peek_flags.ts";

/** The hidden command that `s3peek LOCATION` runs. */
export const OPEN_COMMAND = "open-location";

/** `s3peek browse`, and `s3peek LOCATION`, which browses a folder and peeks an object. */
export const addBrowse: AddCommand = (program, start) => {
  program.command("browse")
    .description("walk through buckets and folders with the arrow keys")
    .argument("[location]", "a URI, a path or a folder's URL (default: the bucket list)")
    .option("--page-size <n>", "keys to ask for in each request (default: 200)", (text) => {
      return SETTING_CHECKS.page_size(text, "--page-size");
    })
    .addHelpText(
      "after",
      `${
        examples("browse", "browse s3://demo-archive/jwst/")
      }\n\nPress ? in the browser for its keys.`,
    )
    .action(async (text, { pageSize }) => {
      const context = await start();
      await runBrowser(
        context,
        text === undefined ? BUCKET_LIST : await context.locate(text),
        pageSize,
      );
    });

  withPeekFlags(program.command(OPEN_COMMAND, { hidden: true }).argument("<location>"))
    .description("browse a folder, or peek an object")
    .configureHelp({ commandUsage: () => "s3peek [options] <location>" })
    .action(async (text, flags) => {
      const context = await start();
      const location = await context.locate(text);
      if (isFolder(await context.session.stores.of(location), location)) {
        return runBrowser(context, location);
      }
      try {
        const { runPeek } = await import("./run_peek.ts");
        await runPeek(context, [text], flags, false);
      } catch (error) {
        const isMissing = isFailure(error, "not-found") || isFailure(error, "denied");
        if (!isMissing || !await hasEntries(context, location)) throw error;
        await runBrowser(context, location);
      }
    });
};

async function hasEntries({ session: { stores } }: Context, location: Location): Promise<boolean> {
  const store = await stores.of(location);
  const request = { prefix: asFolder(location.key), recursive: false, pageSize: 1 };
  return store.list(request).then(({ entries }) => entries.length > 0, () => false);
}

async function runBrowser(context: Context, location: Location, pageSize?: number): Promise<void> {
  const { session, theme } = context;
  // The browser shows a missing profile, or the like, in its own status line.
  const store = await session.stores.of(location).catch(() => undefined);
  if (store && !store.canList) {
    throw new Failure(
      "usage",
      "An http(s) URL cannot be browsed",
      "One with a ? or a # names a single object. A folder's URL ends in a slash.",
    );
  }
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal()) {
    const advice = `In a script or a pipe, use: s3peek ls ${uriOf(location)}`;
    throw new Failure("usage", "The browser needs a terminal; use ls instead", advice);
  }
  const { browse } = await import("../browse/loop.ts");
  // Going up from a relative path needs to know what is above it.
  const place = { ...await store?.resolve?.(location) ?? location, url: undefined };
  await store?.prepare?.();
  context.isFullScreen = true;
  await browse(place, {
    session,
    pageSize: pageSize ?? session.config.settings.page_size,
    takeNotices: (show) => context.showNotice = show,
  }, theme);
}
