import { Failure } from "../../base/failure.ts";
import type { Manifest } from "../../check/manifest.ts";
import { type CheckOptions, parseCheck } from "../../check/request.ts";
import { exitCodeOf, SilentExit } from "../exit_code.ts";
import { checkWriter } from "../render/check.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf } from "./inputs.ts";

/** The flags of `check`, parsed. */
export interface CheckFlags extends Omit<CheckOptions, "formats" | "manifest"> {
  manifest?: string;
  format?: string[];
  output: "text" | "json" | "jsonl";
  glob: boolean;
}

/** Prints each file's result, and ends with the exit code that a script can go by. */
export async function runCheck(
  context: Context,
  texts: string[],
  flags: CheckFlags,
): Promise<void> {
  const { session, stderr, theme, viewport: { width } } = context;
  const manifest = await manifestOf(context, flags.manifest, texts);
  const request = parseCheck({ ...flags, formats: flags.format, manifest }, flagFor);
  const { inputs, piped } = await inputsOf(context, texts, flags.glob);
  let total: number | undefined;
  const checker = await session.checker(request, {
    onWarning: (note) => stderr.reportNow(note),
    onData: (sentence) => stderr.remark(sentence),
    onTotal: stderr.wantsProgress ? (files) => total = files : undefined,
    onProgress: () =>
      stderr.progress(() => {
        const { bytes, count: { read, failed } } = checker;
        const also = failed > 0 ? `${failed} failed` : undefined;
        return bytes
          ? { verb: "Checked", unit: "byte", ...bytes, also }
          : { verb: "Read", unit: "file", done: read, total, also };
      }),
  });
  const writer = checkWriter({ format: flags.output, theme, width, request, count: checker.count });
  try {
    for await (const record of checker.records(inputs, piped)) {
      await context.print(writer.write([record]));
    }
    await context.print(writer.end());
  } finally {
    for (const note of await checker.notes()) stderr.report(note);
  }
  const { failure, count } = checker;
  // The closing count has said it already.
  const isSaid = count.failed > 0 && flags.output === "text" && Deno.stdout.isTerminal();
  if (failure) throw isSaid ? new SilentExit(exitCodeOf(failure)) : failure;
}

async function manifestOf(
  context: Context,
  text: string | undefined,
  locations: string[],
): Promise<Manifest | undefined> {
  if (text === undefined) return;
  if (text !== "-") return await context.session.manifest(await context.locate(text));
  if (locations.includes("-")) {
    throw new Failure("usage", "stdin cannot give both the manifest and the locations");
  }
  const { openStdin } = await import("./stdin.ts");
  return await context.session.manifest((await openStdin()).chunks);
}
