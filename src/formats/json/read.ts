import { encodingOf, hasMagic, isText } from "../../base/bytes.ts";
import { corrupt } from "../../base/failure.ts";
import { headerLimit } from "../../base/limits.ts";
import { byteSize, grouped } from "../../base/units.ts";
import { isScalar, type Value } from "../../base/value.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import {
  ByteLimitReached,
  type ByteSource,
  chunksOf,
  FIRST_READ,
} from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import type { FinishedRead, PartialResult } from "../result.ts";
import { extentWanted } from "../shared/earth_extent.ts";
import { findPaths, prune } from "../shared/paths.ts";
import { Outline } from "./outline.ts";
import { JsonError, JsonTokens } from "./tokens.ts";

/** The outline of a JSON document, under its JSON names. */
export interface JsonHeader {
  type: "object" | "array" | "string" | "number" | "boolean" | "null" | "jsonl";
  keys: string[];
  /** Items, records or keys. Null where the end was not reached. */
  length: number | null;
  /** What the keywords select. With no keywords but `all`, the whole of a small document. */
  values?: Value;
  /** Set where `tree` is the whole document. For text output alone. */
  isKeptWhole?: boolean;
  /** The first record, whose nested values may be left empty. For text output alone. */
  sample: Value;
  /** The first value, as far as it was kept. It is not printed as JSON. */
  tree: Value;
}

/** Whether a file's name promises JSON Lines. */
export function isNamedAsLines(name: string): boolean {
  return /\.(jsonl|ndjson)$/i.test(name);
}

/** Outlines JSON or JSON Lines. `isLines` says that the name promises the latter. A check keeps the source's budget. */
export async function readJson(
  source: ByteSource,
  found: PartialResult<JsonHeader>,
  options: ReadOptions,
  isLines: boolean,
): Promise<void> {
  const { keywords, query } = options;
  const amount = options.maxBytes ?? (isSearched(options) ? headerLimit(options) : FIRST_READ);
  if (!query?.checks) source.capFetched?.(amount);
  const { footprint, time } = extentWanted(options);
  // A peek that reads on does so to count, and should not need the memory for every shape.
  const keepsGeoJson = (footprint || time) && options.maxBytes === undefined;
  const isSmallRead = !query && (amount <= FIRST_READ || (source.size ?? Infinity) <= FIRST_READ);
  const outline = new Outline(
    isSmallRead || (query?.keywords ?? keywords).length > 0,
    keepsGeoJson,
  );
  let isWhole = false;
  try {
    const end = await parse(
      source,
      outline,
      found,
      options,
      query?.checks ? amount : headerLimit(options),
    );
    isWhole = end !== undefined && end.isClean && outline.isClosed;
    if (end && outline.values === 0) {
      throw corrupt(`No JSON value starts before the object ends at byte ${grouped(end.offset)}.`);
    }
    if (end && !isWhole) {
      const what = `The document is cut off: it ends unfinished at byte ${grouped(end.offset)}.`;
      found.omissions.push({ what });
    } else if (!end && !isAnswered(outline, options)) {
      const what = `Only the first ${byteSize(amount)} were read.`;
      found.omissions.push({ what, cap: { kind: "json-bytes" } });
    }
  } finally {
    if (outline.first !== undefined) {
      const header = describe(outline.first, outline, { isLines, isWhole }, keywords);
      if (isSmallRead && isWhole && outline.values === 1) header.isKeptWhole = true;
      if (header.isKeptWhole && options.all) header.values ??= header.tree;
      found.headers.push(header);
    }
  }
}

/** A query that is answered early reads no further, and so meets no later damage. */
export function narrowJson(
  whole: FinishedRead<JsonHeader>,
  options: ReadOptions,
): FinishedRead<JsonHeader> {
  const [header] = whole.headers;
  if (!header || !whole.wentPastSample) return whole;
  const values = header.type === "jsonl" ? header.length ?? Infinity : 1;
  if (isSearched(options) && !isAnswered({ first: header.tree, values }, options)) return whole;
  return { ...whole, headers: [{ ...header, length: null }], omissions: [], failure: null };
}

function isSearched({ query }: ReadOptions): boolean {
  return query !== undefined && query.keywords.length + query.fields.length > 0;
}

/** Feeds the outline. Gives where and how the text ends, if that was reached. */
async function parse(
  source: ByteSource,
  outline: Outline,
  found: PartialResult<JsonHeader>,
  options: ReadOptions,
  limit: number,
): Promise<{ offset: number; isClean: boolean } | undefined> {
  const tokens = new JsonTokens((token) => outline.take(token));
  let start: Uint8Array = new Uint8Array();
  let offset = 0;
  try {
    start = await source.read(0, FIRST_READ);

    const decoder = new TextDecoder(encodingOf(start));
    if (decoder.encoding === "utf-8" && !isText(start)) {
      found.warnings.push(
        "It has bytes that are not UTF-8, so text may be misread. Save it as UTF-8.",
      );
    }
    const feed = (chunk: Uint8Array) => {
      tokens.feed(decoder.decode(chunk, { stream: true }));
      offset += chunk.length;
      return offset === source.size ||
        (offset < limit && !isAnswered(outline, options));
    };
    if (!feed(start)) return;
    found.wentPastSample = offset >= FIRST_READ && offset !== source.size;
    for await (const chunk of chunksOf(source, offset)) if (!feed(chunk)) return;
    return { offset, isClean: tokens.finish() };
  } catch (error) {
    if (error instanceof ByteLimitReached) return;
    if (!(error instanceof JsonError)) throw error;
    const byte = encodingOf(start) !== "utf-8"
      ? 2 * error.offset
      : error.offset + (hasMagic(start, "\xef\xbb\xbf") ? 3 : 0);
    throw corrupt(`It is not valid JSON near byte ${grouped(byte)}: ${error.message}.`);
  }
}

/** Whether reading on could change nothing that a scan asks for. */
function isAnswered(
  { first = null, values }: Pick<Outline, "first" | "values">,
  { query }: ReadOptions,
): boolean {
  if (!query || query.checks || query.summary || query.fields.includes("rows")) return false;
  // Keywords and fields come from the first record alone.
  if (values > 1) return true;
  return query.fields.length === 0 && query.keywords.every((keyword) => {
    const [found] = hasWildcard(keyword) ? [] : findPaths(first, keyword);
    return found?.path.join(".") === keyword && found.value !== null && isScalar(found.value);
  });
}

function describe(
  first: Value,
  outline: Outline,
  { isLines, isWhole }: { isLines: boolean; isWhole: boolean },
  keywords: string[],
): JsonHeader {
  const type = outline.values > 1 || (isLines && first instanceof Map) ? "jsonl" : typeOf(first);
  const sample = type === "array" && Array.isArray(first) ? first[0] ?? null : first;
  const keys = sample instanceof Map ? [...sample.keys()] : [];
  const lengths: Partial<Record<JsonHeader["type"], number>> = {
    jsonl: outline.values,
    array: outline.items,
    object: keys.length,
  };
  const values = keywords.length > 0 ? prune(first, keywords) : undefined;
  return {
    type,
    keys,
    length: isWhole ? lengths[type] ?? null : null,
    values,
    sample,
    tree: first,
  };
}

function typeOf(value: Value): JsonHeader["type"] {
  if (value === null) return "null";
  if (!isScalar(value)) return value instanceof Map ? "object" : "array";
  return typeof value === "string" ? "string" : typeof value === "boolean" ? "boolean" : "number";
}
