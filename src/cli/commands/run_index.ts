import { fstatSync } from "node:fs";
import { Failure } from "../../base/failure.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import type { FormatKind } from "../../formats/format.ts";
import { parseShard } from "../../scan/shard.ts";
import { noteText } from "../render/wording.ts";
import type { Context } from "./context.ts";
import { placesOf } from "./places.ts";

/** Slurm sends the second at a job's time limit, and a closed terminal the third. */
const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The flags of `index`, parsed. */
export interface IndexFlags {
  keyword?: string[];
  update?: string;
  shard?: string;
  format?: FormatKind[];
  concurrency?: number;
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
    const advice =
      "It is a Parquet file, so send it to a file: s3peek index LOCATION > FILE.parquet";
    throw new Failure("usage", "An index is not written to a terminal", advice);
  }
  const stopping = new AbortController();
  for (const name of SIGNALS) {
    const failure = new Failure("refused", `Stopped by ${name} before the index was complete`);
    Deno.addSignalListener(name, () => stopping.abort(failure));
  }
  const given = await placesOf(context, texts, flags.glob);
  const { builder, places: earlier } = await session.indexBuilder({
    keywords: flags.keyword,
    formats: flags.format,
    shard: flags.shard === undefined ? undefined : parseShard(flags.shard, "--shard"),
    concurrency: flags.concurrency,
    isOutput: stdoutTest(),
    signal: stopping.signal,
    onWarning: (note) => context.showNotice(noteText(note)),
    onProgress: () => stderr.progress(() => `Indexed ${counted(builder.count.files, "file")}`),
  }, flags.update === undefined ? undefined : await context.locate(flags.update));
  const places = texts.length > 0 ? given.places : earlier;
  if (!places) {
    const advice = "Give the list again: s3peek index - --update FILE < LIST > NEW.parquet";
    throw new Failure("usage", "The earlier index was made from a list on stdin", advice);
  }

  let size = 0;
  try {
    for await (const chunk of builder.chunks(places, given.piped)) {
      await context.print(chunk);
      size += chunk.length;
    }
  } finally {
    for (const note of await builder.notes()) stderr.warn(noteText(note));
    if (builder.isPartial) stderr.warn(aboutPartial(builder.count.files, flags.update));
  }
  const { files, kept, failed } = builder.count;
  if (stderr.isTerminal) {
    const read = flags.update ? `, of which ${grouped(files - kept)} had to be read` : "";
    stderr.closeWith(`${counted(files, "file")} indexed${read}. The index has ${byteSize(size)}.`);
  }
  if (failed === 0) return;
  throw new Failure(
    "refused",
    `${grouped(failed)} of ${counted(files, "file")} could not be read`,
    "The index is still complete. It has a row with the cause for each of them, and --update tries them again.",
  );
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
