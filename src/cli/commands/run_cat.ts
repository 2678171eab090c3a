import { isText } from "../../base/bytes.ts";
import { Failure } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import { requireObject } from "../../client/locations.ts";
import { type Named, objectsAt } from "../../client/objects.ts";
import type { HduSelector } from "../../formats/format.ts";
import type { Location } from "../../store/location.ts";
import { escapeLines } from "../render/escape.ts";
import { print } from "../terminal/stdout.ts";
import type { Context } from "./context.ts";

/** The flags of `cat`, parsed. */
export interface CatFlags {
  head?: number;
  tail?: number;
  range?: { start: number; end?: number };
  hdu?: HduSelector;
  versionId?: string;
  glob: boolean;
}

/** Prints the objects one after another, or one HDU of one object. */
export async function runCat(context: Context, texts: string[], flags: CatFlags): Promise<void> {
  const all: Named[] = [];
  for (const text of texts) {
    const place = await context.locate(text, flags.versionId);
    const store = await context.session.stores.of(place);
    requireObject(store, place);
    const { objects } = await objectsAt(store, place, { glob: flags.glob, hdu: true });
    for await (const { location, hdu = flags.hdu } of objects) all.push({ location, hdu });
  }
  const part = all.find(({ hdu }) => hdu);
  if (part?.hdu) return await printHdu(context, part.location, part.hdu, all.length, flags);
  for (const { location } of all) await printBytes(context, location, flags);
}

function printHdu(
  { session }: Context,
  object: Location,
  hdu: HduSelector,
  objects: number,
  { head, tail, range }: CatFlags,
): Promise<void> {
  if (objects > 1) {
    const advice =
      "FITS files that are joined together do not make a valid FITS file. Run cat once for each.";
    throw new Failure("usage", "An HDU can be taken from only one object at a time", advice);
  }
  if (head !== undefined || tail !== undefined || range) {
    const advice = "For the header alone, use s3peek peek LOCATION -o cards.";
    throw new Failure("usage", "An HDU cannot be combined with --head, --tail or --range", advice);
  }
  if (Deno.stdout.isTerminal()) throw binaryOnTerminal();
  return session.readHdu(object, hdu, print);
}

async function printBytes({ session }: Context, object: Location, flags: CatFlags): Promise<void> {
  const { head, tail, range } = flags;
  // No range is empty, but a missing object is still an error.
  if (head === 0 || tail === 0) return void await session.stat(object);
  const wanted = range ?? (tail ? { suffix: tail } : { start: 0, end: head });
  const write = Deno.stdout.isTerminal() ? textPrinter() : print;
  let hasBytes = false;
  await session.read(object, wanted, (chunk) => {
    hasBytes = true;
    return write(chunk);
  });
  if (range && range.start > 0 && !hasBytes) {
    const detail = `The object has no byte ${grouped(range.start)}. s3peek stat shows its size.`;
    throw new Failure("usage", "The range starts past the end of the object", detail);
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
