import { fstatSync } from "node:fs";
import { Failure } from "../../base/failure.ts";
import { shellLine, shellWord } from "../../base/shell.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import { parseQuery } from "../../scan/query/mod.ts";
import { noteText } from "../render/wording.ts";
import { stopOnSignals } from "../terminal/signals.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";
import { inputsOf } from "./inputs.ts";

/** The flags of `index`, parsed. */
export interface IndexFlags {
  keyword?: string[];
  update?: string;
  shard?: string;
  format?: string[];
  concurrency?: string;
  glob: boolean;
}

/** Writes an index to stdout. It is a valid one even if the run is stopped. */
export async function runIndex(
  context: Context,
  texts: string[],
  flags: IndexFlags,
): Promise<void> {
  const { stderr, session } = context;
  if (Deno.stdout.isTerminal()) {
    const advice = `It is a Parquet file, so send it to a file: s3peek ${shellLine(Deno.args)} > ${
      flags.update ? "NEW" : "FILE"
    }.parquet`;
    throw new Failure("usage", "An index is not written to a terminal", advice);
  }
  const query = parseQuery({ ...flags, keywords: flags.keyword, formats: flags.format }, flagFor);
  const signal = stopOnSignals("the index");
  const given = await inputsOf(context, texts, flags.glob);
  let total: number | undefined;
  const { builder, inputs: earlier } = await session.indexBuilder({
    ...query,
    isOutput: stdoutTest(),
    signal,
    onWarning: (note) => stderr.reportNow(note),
    onTotal: stderr.wantsProgress ? (files) => total = files : undefined,
    onProgress: () =>
      stderr.progress(() => ({ verb: "Indexed", unit: "file", done: builder.count.files, total })),
  }, flags.update === undefined ? undefined : await context.locate(flags.update));
  const inputs = texts.length > 0 ? given.inputs : earlier;
  if (!inputs) {
    const advice = `Give the list again: s3peek index - --update ${
      shellWord(flags.update ?? "")
    } < LIST > NEW.parquet`;
    throw new Failure("usage", "The earlier index was made from a list on stdin", advice);
  }

  let size = 0;
  try {
    for await (const chunk of builder.chunks(inputs, given.piped)) {
      await context.print(chunk);
      size += chunk.length;
    }
  } finally {
    for (const note of await builder.notes()) stderr.report(note);
    if (builder.isPartial) stderr.warn(aboutPartial(builder.count.files, flags.update));
  }
  const { files, kept, failed } = builder.count;
  const closed = builder.leftOut.closed.length;
  if (stderr.isTerminal) {
    const read = flags.update ? `, of which ${grouped(files - kept)} had to be read` : "";
    stderr.closeWith(`${counted(files, "file")} indexed${read}. The index has ${byteSize(size)}.`);
  }
  if (failed > 0) {
    const state = closed > 0 ? "The index" : "The index is still complete. It";
    throw new Failure(
      "refused",
      `${grouped(failed)} of ${counted(files, "file")} could not be read`,
      `${state} has a row with the cause for each of them, and --update tries them again.`,
    );
  }
  if (closed === 0) return;
  const lacking = flags.update
    ? "any file there that the earlier index did not have"
    : "the files there";
  const cause = `The index lacks ${lacking}, and each search of it will say so.`;
  throw new Failure("refused", `${counted(closed, "folder")} could not be listed`, cause);
}

function aboutPartial(files: number, update: string | undefined): string {
  const text = `The output is a valid index of ${
    counted(files, "file")
  }, and is marked as partial.`;
  if (update === undefined) return noteText({ text, hint: { kind: "update-index" } });
  return `${text} It lacks the rest of ${update}, so keep that.`;
}

/** A test for the path of the file that stdout goes to. Undefined where that is no file. */
function stdoutTest(): ((path: string) => boolean) | undefined {
  const own = fstatSync(1);
  if (!own.isFile()) return;
  return (path) => {
    try {
      const other = path.includes("://") ? undefined : Deno.statSync(path);
      return other?.ino === own.ino && other.dev === own.dev;
    } catch {
      return false;
    }
  };
}
