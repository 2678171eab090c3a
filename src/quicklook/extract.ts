import { Failure, isFailure } from "../base/failure.ts";
import { loadFormat } from "../formats/load.ts";
import { formatByName } from "../formats/mod.ts";
import type { HduSelector } from "../formats/options.ts";
import { chunksOf } from "../store/byte_source.ts";
import { CachedSource } from "../store/cached_source.ts";
import { labelOf, type Location } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { Store } from "../store/store.ts";
import { ObjectOpener } from "./open.ts";

/** The bytes of a file that holds one HDU of an object. A compressed object is decompressed on the way. */
export async function* extractPart(
  store: Store,
  object: Location,
  hdu: HduSelector,
  warn: (sentence: string) => void,
  signal?: AbortSignal,
): AsyncGenerator<Uint8Array> {
  const name = labelOf(object);
  const hasNoHdus = new Failure("usage", `This is not a FITS file, so it has no HDUs: ${name}`);
  using reader = new ObjectReader(store, object, signal, true);
  const stored = new CachedSource(reader);
  const opener = new ObjectOpener(stored, name, formatByName(name), { keywords: [] });
  try {
    const { kind, source } = await opener.open()
      .catch((error) => Promise.reject(isFailure(error, "unsupported") ? hasNoHdus : error));
    const hdus = await (await loadFormat(kind)).hdus?.();
    if (!hdus) throw hasNoHdus;
    // Data that are stored as they are take one request, and are never held in memory.
    const isDirect = source === stored && !reader.ignoresRanges;
    const stream = (start: number, end: number) =>
      isDirect ? reader.stream({ start, end }) : chunksOf(source, start, end);
    yield* hdus.extractHdu({ source, stream, warn }, hdu);
  } finally {
    await opener.close();
  }
}
