import { Failure } from "../../base/failure.ts";
import { shellLine } from "../../base/shell.ts";
import { byteSize, counted } from "../../base/units.ts";
import { selectionsOf } from "../../client/selections.ts";
import { type CutoutOptions, parseCutout } from "../../cutout/request.ts";
import { stopOnSignals } from "../terminal/signals.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf, openIndex, targetsOf } from "./inputs.ts";

/** The flags of `cutout`, parsed. */
export interface CutoutFlags extends Omit<CutoutOptions, "formats" | "targets"> {
  targets?: string;
  format?: string[];
  index?: string;
  glob: boolean;
}

/** Writes stamps to stdout. The output is valid even if a file fails or the run is stopped. */
export async function runCutout(
  context: Context,
  texts: string[],
  flags: CutoutFlags,
): Promise<void> {
  const { session, stderr } = context;
  const { inputs, piped } = await inputsOf(context, texts, flags.glob);
  const selections = await selectionsOf(session.stores, inputs, piped);
  const targets = await targetsOf(context, flags.targets, texts);
  const request = parseCutout({ ...flags, targets, formats: flags.format }, selections, flagFor);
  if (Deno.stdout.isTerminal()) {
    const line = `s3peek ${shellLine(Deno.args)}`;
    const advice = request.output === "tar"
      ? `To unpack them here: ${line} | tar x`
      : `Send them to a file: ${line} > stamps.fits`;
    throw new Failure("usage", "Stamps are not written to a terminal", advice);
  }
  const index = await openIndex(context, flags.index, texts);
  let size = 0;
  const cutter = await session.cutter(request, {
    signal: stopOnSignals("the cutout"),
    onWarning: (note) => stderr.reportNow(note),
    onProgress: () =>
      stderr.progress(() => ({
        verb: index ? "Searched" : "Read",
        unit: "file",
        done: cutter.count.files,
        also: `${counted(cutter.count.stamps, "stamp")}, ${byteSize(size)}`,
      })),
  }, index);
  try {
    for await (const chunk of cutter.chunks(selections)) {
      await context.print(chunk);
      size += chunk.length;
    }
  } finally {
    for (const note of await cutter.notes()) stderr.report(note);
    const { files, stamps } = cutter.count;
    if (stderr.isTerminal && stamps > 0) {
      const searched = `${counted(files, "file")} ${index ? "searched" : "read"}`;
      stderr.closeWith(
        `${searched}, ${counted(stamps, "stamp")} cut. The output has ${byteSize(size)}.`,
      );
    }
  }
  if (index?.gap) throw index.gap;
}
