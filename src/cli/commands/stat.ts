import { cell, facts } from "../../base/section.ts";
import { statRecord } from "../../client/records.ts";
import { labelOf } from "../../store/location.ts";
import { infoSection } from "../render/info.ts";
import { layOut } from "../render/sections.ts";
import type { AddCommand } from "./context.ts";
import { examples, outputFlag, versionFlag } from "./flags.ts";

/** `s3peek stat`. */
export const addStat: AddCommand = (program, start) => {
  program.command("stat")
    .description("show an object's size, dates, class, encryption, metadata and tags")
    .argument("<location>", "an s3:// or gs:// URI, a path or an http(s) URL")
    .addOption(outputFlag(["text", "yaml", "json"]))
    .addOption(versionFlag())
    .addHelpText(
      "after",
      examples({
        "Show what the store knows about an object": "stat s3://my-bucket/mosaic.fits",
      }),
    )
    .action(async (text, { output, versionId }) => {
      const context = await start();
      const object = await context.locate(text, versionId);
      const info = await context.session.stat(object);
      await context.show(
        output,
        () =>
          layOut(
            [facts(cell(labelOf(object), "title")), { ...infoSection(info), isJoined: true }],
            context.viewport,
          ).lines,
        () => statRecord(object, info),
      );
    });
};
