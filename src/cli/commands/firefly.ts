import { SETTING_CHECKS } from "../../config/settings.ts";
import type { AddCommand } from "./context.ts";
import { examples, expiryFlag, versionFlag } from "./flags.ts";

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
      examples({
        "Print a link that shows a table in a viewer":
          "firefly s3://my-bucket/catalog.parquet --server https://example.org/firefly --no-open-browser",
      }),
    )
    .action(async (text, flags) => {
      const context = await start();
      const { session, stderr, config: { settings, env } } = context;
      const [{ VIEWER_EXPIRY }, { copy, COPY_WORDS }, { openInBrowser }] = await Promise.all([
        import("../../presign/firefly.ts"),
        import("../terminal/clipboard.ts"),
        import("../terminal/opener.ts"),
      ]);
      const seconds = expiryFlag(flags.expires ?? VIEWER_EXPIRY, "--expires");
      const object = await context.locate(text, flags.versionId);
      const link = await session.firefly(object, {
        server: flags.server,
        seconds,
        title: flags.title,
      });
      await context.print(`${link.url}\n`);
      stderr.remark(link.lifetime);
      link.warnings.forEach((warning) => stderr.warn(warning));
      if (!flags.openBrowser) return;
      if (await openInBrowser(link.url, env)) {
        return stderr.remark("It was opened in your web browser.");
      }
      const copied = settings.clipboard
        ? ` It ${COPY_WORDS[await copy(link.url, env, Deno.stderr)]}`
        : "";
      stderr.remark(`No web browser could be opened from here.${copied}`);
    });
};
