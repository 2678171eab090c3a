import { Failure, isFailure, unsupported } from "../base/failure.ts";
import { after } from "../base/timer.ts";
import { counted } from "../base/units.ts";
import { ByteLimitReached, type ObjectSource } from "../store/byte_source.ts";
import { CachedSource } from "../store/cached_source.ts";
import { labelOf, type Location } from "../store/location.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { Store } from "../store/store.ts";
import {
  emptyResult,
  type FormatKind,
  type HeaderResult,
  type PartialResult,
  type ReadOptions,
} from "../formats/format.ts";
import { formatByName, formatNamed, FORMATS } from "../formats/mod.ts";
import { SNIFF_LENGTH } from "../formats/sniff.ts";
import { type Decoder, openObject, readable } from "./open.ts";

const MAX_ATTEMPTS = 3;
/** The error's first line names these, and scripts match on it. */
const NAMED_IN_SENTENCE = 4;

/** A peek's result, and what it cost. */
export interface Peek {
  result: HeaderResult;
  requests: number;
  fetched: number;
}

/** How a peek is watched and stopped. */
export interface Watch {
  signal?: AbortSignal;
  onRead?: (fetched: number) => void;
}

/** Reads an object's headers, from the start again if it is replaced on the way. */
export async function peek(
  store: Store,
  object: Location,
  options: ReadOptions,
  { signal, onRead }: Watch = {},
): Promise<Peek> {
  const cost = { requests: 0, fetched: 0 };
  for (let tries = 1;; tries++) {
    const reader = new ObjectReader(store, object, signal);
    const source = new CachedSource(
      reader,
      (options.maxBytes ?? options.mostFetched ?? Infinity) - cost.fetched,
      onRead,
    );
    const result = await readHeaders(source, labelOf(object), options).catch((error) => {
      if (!isFailure(error, "changed") || tries === MAX_ATTEMPTS) throw error;
    });
    cost.requests += reader.requests;
    cost.fetched += reader.fetched;
    if (result) return { result, ...cost };
  }
}

/** Reads the headers of an object that comes through a pipe. */
export async function peekPipe(
  chunks: AsyncGenerator<Uint8Array>,
  options: ReadOptions,
): Promise<Peek> {
  const { pipeSource } = await import("../compression/decompressed_source.ts");
  return {
    result: await readHeaders(await pipeSource(chunks, SNIFF_LENGTH), "-", options),
    requests: 0,
    fetched: 0,
  };
}

/**
 * Reads an object's headers. A parse failure is part of the result, beside what came before it.
 * Anything else, such as an unsupported format or a network fault, is thrown.
 */
export async function readHeaders(
  object: ObjectSource,
  name: string,
  options: ReadOptions,
): Promise<HeaderResult> {
  const promised = options.probe ?? formatNamed(options.format) ?? formatByName(name);
  const expected = promised?.markers ? undefined : promised;
  const found = emptyResult();
  let kind = expected;
  let containers: string[] = [];
  let isPromised: boolean | undefined = expected !== undefined;
  let failure: Failure | null = null;
  const decoders: Decoder[] = [];
  // The reader loads while the first request is on its way.
  if (expected && !loaded.has(expected)) after(0, () => load(expected).catch(() => {}));
  try {
    const opened = await openObject(object, name, expected, options, decoders);
    ({ kind, containers, isPromised } = opened);
    await (await load(kind)).read?.(await readable(opened, options), found, options);
  } catch (error) {
    if (error instanceof ByteLimitReached && !kind) {
      throw new Failure("usage", "The format is still unknown", spent(options));
    }
    if (isFailure(error, "unsupported")) throw notSupported(error.detail);
    failure = keptFailure(error, found, options);
    if (
      failure &&
      (!kind || (kind.isGuessed && !isPromised && (!expected || containers.includes("zip"))))
    ) throw notSupported(failure.detail);
  } finally {
    for (const decoder of decoders.reverse()) await decoder.close();
  }
  if (!kind) throw notSupported("");
  return { ...found, kind, format: await load(kind), containers, size: object.size, failure };
}

/** What a reader's error leaves in its result: a failure, or an omission. Others are thrown on. */
export function keptFailure(
  error: unknown,
  found: PartialResult<unknown>,
  options: ReadOptions,
): Failure | null {
  if (isFailure(error, "corrupt")) return error;
  if (!(error instanceof ByteLimitReached)) throw error;
  found.omissions.push({ what: spent(options), remedy: "Raise it to see more." });
  return null;
}

function spent({ mostFetched = 0, maxBytes = mostFetched }: ReadOptions): string {
  return `--max-bytes stopped the read after ${counted(maxBytes, "byte")}.`;
}

function notSupported(cause: string): Failure {
  const further = FORMATS.slice(NAMED_IN_SENTENCE).map(({ name }) => name).join(", ");
  return unsupported(further ? `${cause} Also supported: ${further}.` : cause);
}

const loaded = new Map<FormatKind, Promise<HeaderResult["format"]>>();

/** A format's code. It is remembered, since a scan would ask the module loader for each file. */
function load(kind: FormatKind): Promise<HeaderResult["format"]> {
  const format = loaded.get(kind) ?? kind.load().then((module) => module.format);
  loaded.set(kind, format);
  return format;
}
