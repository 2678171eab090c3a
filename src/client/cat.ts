/**
 * The bytes that `cat` gives, for the command and for the library.
 * @module
 */
import { Failure, invalidValue } from "../base/failure.ts";
import { grouped } from "../base/units.ts";
import { byteCount, optional } from "../config/checks.ts";
import { parseHduSelector } from "../formats/hdu_selector.ts";
import { type Location, uriOf } from "../store/location.ts";
import type { ByteRange } from "../store/store.ts";
import { requireObject } from "./locations.ts";
import { type Named, objectsAt } from "./objects.ts";
import type { Session } from "./session.ts";

/** Which bytes to give, as that was asked. */
export interface CatChoice {
  head?: number | string;
  tail?: number | string;
  range?: string;
  hdu?: number | string;
  glob?: boolean;
  signal?: AbortSignal;
}

/** Some objects' bytes one after another, or one HDU of one object. Nothing has been read yet. */
export interface CatOutput {
  isHdu: boolean;
  chunks: AsyncIterable<Uint8Array>;
  objects: number;
  /** The number of bytes to come from each object that has been opened, or null where it is not known. */
  lengths: (number | null)[];
}

/** Finds what some locations name. `nameOf` gives what the user calls an option, for an error. */
export async function openCat(
  session: Session,
  locations: Location[],
  choice: CatChoice,
  nameOf: (option: string) => string = (option) => option,
): Promise<CatOutput> {
  const { glob = true, signal } = choice;
  const span = spanOf(choice, nameOf);
  const hduOfAll = choice.hdu === undefined
    ? undefined
    : parseHduSelector(String(choice.hdu), nameOf("hdu"));
  const all: Named[] = [];
  for (const given of locations) {
    const store = await session.stores.of(given);
    requireObject(store, given);
    const { objects } = await objectsAt(store, given, { glob, hdu: true, signal });
    for await (const { location, hdu = hduOfAll } of objects) all.push({ location, hdu });
  }
  const { location, hdu } = all.find(({ hdu }) => hdu) ?? {};
  const counts = { objects: all.length, lengths: [] };
  if (!location || !hdu) {
    return { isHdu: false, chunks: bytesOf(session, all, counts.lengths, span, signal), ...counts };
  }
  if (all.length > 1) {
    const advice =
      "FITS files that are joined together do not make a valid FITS file. Run cat once for each.";
    throw new Failure("usage", "An HDU can be taken from only one object at a time", advice);
  }
  if (span) {
    const sentence = `An HDU cannot be combined with ${spanNames(nameOf)}`;
    throw new Failure("usage", sentence, "", { kind: "peek-header", uri: uriOf(location) });
  }
  return { isHdu: true, chunks: session.readHdu(location, hdu, signal), ...counts };
}

function spanNames(nameOf: (option: string) => string): string {
  return `${nameOf("head")}, ${nameOf("tail")} or ${nameOf("range")}`;
}

function spanOf(choice: CatChoice, nameOf: (option: string) => string): ByteRange | undefined {
  const head = optional(byteCount(), choice.head, nameOf("head"));
  const tail = optional(byteCount(), choice.tail, nameOf("tail"));
  const range = optional(parseRange, choice.range, nameOf("range"));
  if ([head, tail, range].filter((given) => given !== undefined).length > 1) {
    throw new Failure("usage", `Give only one of ${spanNames(nameOf)}`);
  }
  if (head !== undefined) return { start: 0, end: head };
  return tail === undefined ? range : { suffix: tail };
}

function parseRange(value: unknown, origin: string): ByteRange {
  const text = String(value);
  const [, first, last] = /^(\d{1,15})-(\d{0,15})$/.exec(text.trim()) ?? [];
  if (first && !(last && +last < +first)) {
    return { start: +first, end: last ? +last + 1 : undefined };
  }
  throw invalidValue(origin, text, "a first and a last byte, such as 0-2879");
}

async function* bytesOf(
  session: Session,
  objects: Named[],
  lengths: CatOutput["lengths"],
  span: ByteRange = { start: 0 },
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  for (const [at, { location }] of objects.entries()) {
    lengths[at] = 0;
    // No range is empty, but a missing object is still an error.
    if (("suffix" in span ? span.suffix : span.end) === 0) {
      await session.head(location, signal);
      continue;
    }
    let hasBytes = false;
    const onSize = (size: number | null) =>
      lengths[at] = size === null ? null : lengthOf(span, size);
    for await (const chunk of session.read(location, span, signal, onSize)) {
      hasBytes = true;
      yield chunk;
    }
    if ("start" in span && span.start > 0 && !hasBytes) {
      const detail = `The object has no byte ${grouped(span.start)}.`;
      throw new Failure("usage", "The range starts past the end of the object", detail, {
        kind: "check-size",
        uri: uriOf(location),
      });
    }
  }
}

function lengthOf(span: ByteRange, size: number): number {
  return "suffix" in span
    ? Math.min(span.suffix, size)
    : Math.min(span.end ?? size, size) - span.start;
}
