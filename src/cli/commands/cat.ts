import { Option } from "@commander-js/extra-typings";
import { isText } from "../../base/bytes.ts";
import { Failure, invalidValue } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import type { ByteRange } from "../../store/store.ts";
import { escapeLines } from "../render/escape.ts";
import { print } from "../terminal/stdout.ts";
import type { AddCommand } from "./context.ts";
import { byteCount, examples, versionFlag } from "./flags.ts";

/** `s3peek cat`. */
export const addCat: AddCommand = (program, start) => {
  program.command("cat")
    .description("print an object's bytes")
    .argument("<location>", "an s3:// or gs:// URI, a path or an http(s) URL")
    .addOption(
      new Option("--head <n>", "only the first n bytes").argParser(byteCount("--head")).conflicts([
        "tail",
        "range",
      ]),
    )
    .addOption(
      new Option("--tail <n>", "only the last n bytes").argParser(byteCount("--tail")).conflicts(
        "range",
      ),
    )
    .option(
      "--range <a-b>",
      "only bytes a to b, from 0 and inclusive; a- goes to the end",
      parseRange,
    )
    .addOption(versionFlag())
    .addHelpText(
      "after",
      examples(
        "cat s3://demo-archive/README.txt",
        "cat s3://demo-archive/survey/mosaic_0001.fits --head 2880 | fold -w 80",
      ),
    )
    .action(async (text, { head, tail, range, versionId }) => {
      const context = await start();
      const object = await context.locate(text, versionId);
      if (head === 0 || tail === 0) {
        // No range is empty, but a missing object is still an error.
        await context.session.stat(object);
        return;
      }
      const wanted = range ?? (tail ? { suffix: tail } : { start: 0, end: head });
      const write = Deno.stdout.isTerminal() ? textPrinter() : print;
      let hasBytes = false;
      await context.session.read(object, wanted, (chunk) => {
        hasBytes = true;
        return write(chunk);
      });
      if (range && range.start > 0 && !hasBytes) {
        const detail = `The object has no byte ${
          grouped(range.start)
        }. s3peek stat shows its size.`;
        throw new Failure("usage", "The range starts past the end of the object", detail);
      }
    });
};

function parseRange(text: string): Exclude<ByteRange, { suffix: number }> {
  const [, first, last] = /^(\d{1,15})-(\d{0,15})$/.exec(text.trim()) ?? [];
  if (first && !(last && +last < +first)) {
    return { start: +first, end: last ? +last + 1 : undefined };
  }
  throw invalidValue("--range", text, "a first and a last byte, such as 0-2879");
}

/** Prints text with its control characters escaped, and stops at anything that is not text. */
function textPrinter(): (chunk: Uint8Array) => Promise<void> {
  const decoder = new TextDecoder();
  return (chunk) => {
    // A range or a chunk may start inside a character.
    const start = chunk.subarray(0, 4).findIndex((byte) => (byte & 0xc0) !== 0x80);
    if (isText(chunk.subarray(start < 0 ? 3 : start))) {
      return print(escapeLines(decoder.decode(chunk, { stream: true })));
    }
    const advice = "Send it to a file or a pipe, or use s3peek peek to see its header.";
    throw new Failure("usage", "The object is binary, and stdout is a terminal", advice);
  };
}
