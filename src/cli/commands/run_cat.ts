import { isText } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import { type CatChoice, openCat } from "../../client/cat.ts";
import { escapeLines } from "../render/escape.ts";
import type { Progress } from "../render/progress.ts";
import { print } from "../terminal/stdout.ts";
import type { Context } from "./context.ts";
import { flagFor } from "./flags.ts";

/** The flags of `cat`. */
export interface CatFlags extends CatChoice {
  versionId?: string;
}

/** Prints the objects one after another, or one HDU of one object. */
export async function runCat(context: Context, texts: string[], flags: CatFlags): Promise<void> {
  const locations = await Promise.all(texts.map((text) => context.locate(text, flags.versionId)));
  const { isHdu, chunks, objects, lengths } = await openCat(
    context.session,
    locations,
    flags,
    flagFor,
  );
  const isTerminal = Deno.stdout.isTerminal();
  if (isHdu && isTerminal) throw binaryOnTerminal();
  const write = isTerminal ? textPrinter() : print;
  let done = 0;
  const progress = (): Progress => ({
    verb: "Read",
    unit: "byte",
    done,
    total: lengths.length === objects && !lengths.includes(null)
      ? lengths.reduce<number>((sum, length) => sum + (length ?? 0), 0)
      : null,
    also: objects > 1 ? `object ${grouped(lengths.length)} of ${grouped(objects)}` : undefined,
  });
  for await (const chunk of chunks) {
    await write(chunk);
    done += chunk.length;
    // Text on the screen is its own progress.
    if (!isTerminal) context.stderr.progress(progress);
  }
}

/** Prints text with its control characters escaped, and stops at anything that is not text. */
function textPrinter(): (chunk: Uint8Array) => Promise<void> {
  const decoder = new TextDecoder();
  return (chunk) => {
    // A range or a chunk may start inside a character.
    const start = chunk.subarray(0, 4).findIndex((byte) => (byte & 0xc0) !== 0x80);
    if (!isText(chunk.subarray(start < 0 ? 3 : start))) throw binaryOnTerminal();
    return print(escapeLines(decoder.decode(chunk, { stream: true })));
  };
}

function binaryOnTerminal(): Failure {
  const advice = "Send it to a file or a pipe, or use s3peek peek to see its header.";
  return new Failure("usage", "The object is binary, and stdout is a terminal", advice);
}
