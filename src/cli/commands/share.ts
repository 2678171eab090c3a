import { Option } from "@commander-js/extra-typings";
import { Failure } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import { requireObject } from "../../client/locations.ts";
import { MAX_LINKS, shareAll } from "../../presign/share.ts";
import type { Location } from "../../store/location.ts";
import { noteText } from "../render/wording.ts";
import type { AddCommand, Context } from "./context.ts";
import { examples, expiryFlag, globFlag, secondsFlag, versionFlag } from "./flags.ts";

/** `s3peek share`, which is `presign` to those who come from `aws s3`. */
export const addShare: AddCommand = (program, start) => {
  program.command("share")
    .description("print a pre-signed download link for each object, and copy them")
    .argument(
      "<location...>",
      `s3:// URIs, globs, or - for stdin; ${grouped(MAX_LINKS)} objects at most`,
    )
    .option("--expires <time>", "how long the link works: 30m, 6h, 1d, up to 7d (default: 1d)")
    .addOption(new Option("--expiry <time>").hideHelp().conflicts(["expires", "expiresIn"]))
    .addOption(new Option("--expires-in <seconds>").hideHelp().conflicts("expires"))
    .option("--no-clipboard", "do not copy the link")
    .option("--qr", "also draw the link as a QR code, on stderr")
    .addOption(versionFlag())
    .addOption(globFlag())
    .addHelpText(
      "after",
      examples({
        "Make a link that works for six hours, and show its QR code":
          "share s3://my-bucket/catalog.parquet --expires 6h --qr",
        "Make a link for each match": "share 's3://my-bucket/images/*.fits'",
      }),
    )
    .action(async (texts, flags) => {
      const context = await start();
      const { session, stderr, config: { settings, env } } = context;
      const seconds = flags.expiresIn !== undefined ? secondsFlag(flags.expiresIn) : expiryFlag(
        flags.expires ?? flags.expiry ?? settings.default_expiry,
        flags.expiry ? "--expiry" : "--expires",
      );
      const objects = await objectsOf(context, texts, flags);
      const link = await shareAll(objects, (object) => session.share(object, seconds));
      await context.print(`${link.url}\n`);
      if (flags.qr) {
        const code = objects.length === 1 && (await import("../render/qr.ts")).qrLines(link.url);
        if (code) stderr.lines(code);
        else if (code === null) stderr.warn("The link is too long for a QR code.");
        else stderr.warn("--qr is for one link at a time.");
      }
      stderr.remark(noteText({ text: link.lifetime, hint: link.hint }));
      link.warnings.forEach((warning) => stderr.warn(warning));
      if (!flags.clipboard || !settings.clipboard) return;
      const { copy, COPY_WORDS } = await import("../terminal/clipboard.ts");
      const outcome = await copy(link.url, env, Deno.stderr);
      const isOne = objects.length === 1;
      if (outcome === "none") stderr.remark(`The ${isOne ? "link" : "list"} ${COPY_WORDS.none}`);
      else stderr.remark(`${isOne ? "It" : "The list"} ${COPY_WORDS[outcome]}`);
    });
};

/** Fails past the cap before any link is made, so that a short list cannot pass for all of them. */
async function objectsOf(
  context: Context,
  texts: string[],
  { versionId, glob }: { versionId?: string; glob: boolean },
): Promise<Location[]> {
  const { objectsAt } = await import("../../client/objects.ts");
  const all: Location[] = [];
  const add = async (text: string, glob: boolean) => {
    const given = await context.locate(text, versionId);
    const store = await context.session.stores.of(given);
    requireObject(store, given);
    const { objects } = await objectsAt(store, given, { glob });
    for await (const { location } of objects) {
      requireObject(store, location);
      if (all.push(location) <= MAX_LINKS) continue;
      const advice =
        "Narrow the glob, or share in batches: s3peek ls GLOB --uris | xargs -n 1000 s3peek share";
      throw new Failure(
        "usage",
        `share makes at most ${grouped(MAX_LINKS)} links at once`,
        advice,
      );
    }
  };
  for (const text of texts) {
    if (text !== "-") await add(text, glob);
    else {
      const { linesOf, openStdin } = await import("./stdin.ts");
      for await (const line of linesOf(await openStdin())) await add(line, false);
    }
  }
  if (all.length > 0) return all;
  throw new Failure("usage", "There is nothing to share", "stdin names no object.");
}
