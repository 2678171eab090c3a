import { parseExpiry } from "../../config/expiry.ts";
import { SETTING_CHECKS } from "../../config/settings.ts";
import { withAdvice } from "../../listing/missing.ts";
import type { AddCommand } from "./context.ts";
import { examples, oneObject, versionFlag } from "./flags.ts";

/** `s3peek firefly`. */
export const addFirefly: AddCommand = (program, start) => {
  program.command("firefly")
    .description("open an image or a table in a Firefly viewer")
    .argument("<location>", "an s3:// URI or an http(s) URL")
    .option(
      "--server <url>",
      "the Firefly server, which will be given a link to the object",
      (text) => SETTING_CHECKS.firefly_url(text, "--server"),
    )
    .option("--expires <time>", "how long the server's link works (default: 1h)")
    .option("--title <title>", "the title in the viewer (default: the object's name)")
    .option("--no-open-browser", "only print the link")
    .addOption(versionFlag())
    .addHelpText(
      "after",
      examples(
        "firefly s3://demo-archive/catalogs/sources.parquet --server https://example.org/firefly --no-open-browser",
      ),
    )
    .action(async (text, flags) => {
      const context = await start();
      const { stores, stderr, config: { settings, env } } = context;
      const [{ fireflyLink, VIEWER_EXPIRY }, { copy, COPY_WORDS }, { openInBrowser }] =
        await Promise.all([
          import("../../presign/firefly.ts"),
          import("../terminal/clipboard.ts"),
          import("../terminal/opener.ts"),
        ]);
      const seconds = parseExpiry(flags.expires ?? VIEWER_EXPIRY, "--expires");
      const object = oneObject(await context.locate(text), flags.versionId);
      const request = { server: flags.server ?? settings.firefly_url, seconds, title: flags.title };
      const link = await withAdvice(
        await stores.of(object),
        object,
        () => fireflyLink(stores, object, request),
      );
      await context.print(`${link.url}\n`);
      stderr.note(link.lifetime);
      link.warnings.forEach((warning) => stderr.warn(warning));
      if (!flags.openBrowser) return;
      if (await openInBrowser(link.url, env)) {
        return stderr.note("It was opened in your web browser.");
      }
      const copied = settings.clipboard
        ? ` It ${COPY_WORDS[await copy(link.url, env, Deno.stderr)]}`
        : "";
      stderr.note(`No web browser could be opened from here.${copied}`);
    });
};
