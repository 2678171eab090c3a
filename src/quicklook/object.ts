import { corrupt, Failure, isFailure, unsupported } from "../base/failure.ts";
import { MEMORY_PER_BYTE } from "../base/memory_budget.ts";
import { after } from "../base/timer.ts";
import { byteSize } from "../base/units.ts";
import { withoutCompressionSuffix } from "../compression/mod.ts";
import { lazily } from "../formats/capabilities.ts";
import type { FormatKind } from "../formats/kind.ts";
import { isLoaded, loadFormat } from "../formats/load.ts";
import { formatByName, formatNamed, FORMATS, isArchiveName } from "../formats/mod.ts";
import { emptyResult } from "../formats/result.ts";
import { SNIFF_LENGTH } from "../formats/sniff.ts";
import {
  ByteLimitReached,
  type ByteSource,
  FIRST_FLIGHT,
  type ObjectSource,
} from "../store/byte_source.ts";
import { CachedSource } from "../store/cached_source.ts";
import { labelOf, type Location } from "../store/location.ts";
import { metered } from "../store/metered_source.ts";
import { ObjectReader } from "../store/object_reader.ts";
import type { Store } from "../store/store.ts";
import type { ReadSibling } from "./detect.ts";
import { endTest } from "./gzip_end.ts";
import { ObjectOpener, type Recognised, withRandomAccess } from "./open.ts";
import { byteLimitOf, optionsFor, type PeekRequest, type ReadContext } from "./request.ts";
import { type HeaderResult, type Peek, recordError } from "./result.ts";

const MAX_ATTEMPTS = 3;
/** The error's first line names this many formats, and scripts match on it. */
const FORMATS_IN_FIRST_LINE = 4;

const loadChecking = lazily(() => import("./checking.ts"));

/**
 * Reads an object's headers, from the start again if it is replaced on the way. `ifEmpty` may give
 * what an object of no bytes stands for.
 */
export async function peekObject(
  store: Store,
  object: Location,
  request: PeekRequest,
  context: ReadContext,
  ifEmpty?: () => Promise<Peek | undefined>,
): Promise<Peek> {
  const { signal, onProgress } = context;
  const onRead = onProgress && ((fetched: number) => onProgress(`Read ${byteSize(fetched)}`));
  const cost = { requests: 0, fetched: 0 };
  const name = labelOf(object);
  const startsSmall = store.needsHandshake?.(object) && withoutCompressionSuffix(name) === name &&
    formatByName(name)?.reading.isEager;
  if (startsSmall) request = { ...request, firstRead: FIRST_FLIGHT };
  for (let attempt = 1;; attempt++) {
    using reader = new ObjectReader(store, object, signal, true);
    const source = new CachedSource(reader, byteLimitOf(request) - cost.fetched, onRead);
    const readSibling = async (sibling: string) => {
      const left = byteLimitOf(request) - cost.fetched;
      const read = (await import("./sibling.ts")).readSibling;
      const { text, requests, fetched } = await read(
        store,
        object,
        sibling,
        left - reader.fetched,
        context,
      );
      cost.requests += requests;
      cost.fetched += fetched;
      source.capFetched(left - fetched);
      return text;
    };
    const outcome = await readHeaders(source, name, request, context, readSibling).then(
      (result) => ({ result }),
      (error: unknown) => ({ error }),
    );
    cost.requests += reader.requests;
    cost.fetched += reader.fetched;
    const instead = reader.size === 0 && await ifEmpty?.();
    if (instead) return instead;
    if ("result" in outcome) {
      const { modified, etag, ignoresRanges } = reader;
      return {
        result: { ...outcome.result, modified, etag, ignoresRanges },
        ...cost,
      };
    }
    if (!isFailure(outcome.error, "changed") || attempt === MAX_ATTEMPTS) throw outcome.error;
  }
}

/** Reads the headers of an object that comes through a pipe. */
export async function peekPipe(
  chunks: AsyncGenerator<Uint8Array>,
  request: PeekRequest,
  context: ReadContext,
): Promise<Peek> {
  const { pipeSource } = await import("../compression/decompressed_source.ts");
  const result = await readHeaders(await pipeSource(chunks, SNIFF_LENGTH), "-", request, context);
  return { result, requests: 0, fetched: 0 };
}

/**
 * Reads the headers in some bytes. A parse failure is part of the result, beside what came before it. Anything else, such as an
 * unsupported format or a network error, is thrown.
 */
export async function readHeaders(
  object: ObjectSource,
  name: string,
  request: PeekRequest,
  { resources, reserve }: ReadContext,
  readSibling?: ReadSibling,
): Promise<HeaderResult> {
  const named = request.probe ?? formatNamed(request.format) ?? formatByName(name);
  const expected = named?.folder ? undefined : named;
  // The reader loads while the first request is on its way.
  if (expected && !isLoaded(expected)) after(0, () => loadFormat(expected).catch(() => {}));
  const found = emptyResult();
  const opener = new ObjectOpener(object, name, expected, request, readSibling);
  let opened: Recognised | undefined;
  let failure: Failure | null = null;
  try {
    const { firstRead = 0 } = request;
    await reserve?.(memoryFor(expected, firstRead));
    opened = await opener.open();
    if (request.only?.includes(opened.kind) === false) throw unsupported("It is not wanted.");
    const format = await loadFormat(opened.kind);
    const options = optionsFor(opened.kind, request);
    found.warnings.push(...opened.warnings);
    const { onPassing } = request;
    if (onPassing && opened.source.compression) {
      const { source } = opened;
      options.passing = {
        onHeader: () => onPassing({ format, headers: found.headers, options, source }),
        endsAt: endTest(object, opened.containers),
      };
    }
    if ("read" in format) {
      const file = { ...opened, resources };
      const meter = (source: ByteSource) =>
        reserve ? meteredSource({ ...file, source }, reserve, firstRead) : source;
      if (request.query?.checks) {
        const { readChecking } = await loadChecking();
        await readChecking(
          { format, file, meter, storedSize: object.size },
          found,
          options,
          request,
        );
      } else {
        const readable = await withRandomAccess({ ...file, source: meter(file.source) }, request);
        await format.read(readable, found, options);
      }
    } else if (!opened.folder || !await format.readFolder(opened.folder, found, options)) {
      throw corrupt(
        `The archive holds only a part of the metadata that ${opened.kind.label} needs.`,
      );
    }
  } catch (error) {
    if (isFailure(error, "unsupported")) throw notSupported(error);
    if (error instanceof ByteLimitReached && !opened && !expected) {
      const hint = { kind: "byte-limit-reached", bytes: byteLimitOf(request) } as const;
      throw new Failure("usage", "The format is still unknown", "", hint);
    }
    failure = recordError(error, found, request);
  } finally {
    await opener.close();
  }
  const kind = opened?.kind ?? expected ?? formatNamed(request.format);
  if (!kind || (failure && opened && wasOnlyGuessed(opened, expected))) throw notSupported(failure);
  const containers = opened?.containers ?? opener.containers;
  return { ...found, kind, format: await loadFormat(kind), containers, size: object.size, failure };
}

/** An object's bytes, for a reader that shares a budget of memory with others. */
function meteredSource(
  { source, kind, containers }: Recognised,
  reserve: NonNullable<ReadContext["reserve"]>,
  counted: number,
): ByteSource {
  // An archive's reader goes on where the search for a member stopped, which it knows by the source.
  if (kind.content.isArchive) return source;
  // The xz decoder serves one file at a time, so the file that has it must not wait for the others.
  const mayWait = !containers.includes("xz");
  return metered(source, (bytes) => {
    const wait = reserve(memoryFor(kind, bytes));
    return mayWait ? wait : void wait?.catch(() => {});
  }, counted);
}

function memoryFor(kind: FormatKind | undefined, bytes: number): number {
  return bytes * (kind?.reading.memoryPerByte ?? MEMORY_PER_BYTE);
}

/** Whether nothing promised the format, so that a parse failure means "not this format". */
function wasOnlyGuessed(
  { kind, isPromised, containers }: Recognised,
  expected?: FormatKind,
): boolean {
  // An archive's own name promises nothing about its member.
  const hasPromisingName = expected !== undefined && !containers.some(isArchiveName);
  return kind.content.isGuessed === true && !isPromised && !hasPromisingName;
}

function notSupported(cause: Failure | null): Failure {
  const further = FORMATS.slice(FORMATS_IN_FIRST_LINE).map(({ name }) => name).join(", ");
  return unsupported(`${cause?.detail ?? ""} Also supported: ${further}.`, cause?.hint);
}
