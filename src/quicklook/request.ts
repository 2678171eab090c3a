import type { Resources } from "../base/resources.ts";
import { MIB } from "../base/units.ts";
import type { Format } from "../formats/format.ts";
import type { FormatKind } from "../formats/kind.ts";
import type { OwnOptions, ReadOptions } from "../formats/options.ts";
import type { ByteSource } from "../store/byte_source.ts";
import type { Tape } from "../store/tape.ts";

/** Nobody asked for a preview, so it must not cost much. */
export const PREVIEW_BYTE_LIMIT = 4 * MIB;

/** What to read of an object or a folder, whatever its format turns out to be. */
export interface PeekRequest extends ReadOptions, OwnOptions {
  /** A format's name, which overrides detection. */
  format?: string;
  /** The member of an archive to read. */
  member?: string;
  /** The size of the first read, where earlier objects have shown what is needed. */
  firstRead?: number;
  /** Set to read the object only if it ends as this format does. */
  probe?: FormatKind;
  /** Set to take an object of any other format as not supported, and read no more of it. */
  only?: FormatKind[];
  /** Set where only a key that ends in a slash may be a folder. */
  isExactKey?: boolean;
  /** Set where data will be read too, so that the reader may stop far into a compressed object. */
  readsData?: boolean;
  /** Set where a check tests the data too. It gives them anew, if the headers were not read from a stream. */
  openData?(): Tape;
  /** Is called after each header of a compressed object, and may then read the data that follow it. */
  onPassing?(passed: PassedHeaders): Promise<void>;
}

/** The headers of a compressed object so far, and its bytes from the end of the last. */
export interface PassedHeaders {
  format: Format<unknown>;
  headers: unknown[];
  options: ReadOptions;
  source: ByteSource;
}

/** What a read shares with others, and how it is watched and stopped. */
export interface ReadContext {
  resources: Resources;
  signal?: AbortSignal;
  /** Called with the progress of a long read. */
  onProgress?: (progress: string) => void;
  /** Is told of the memory that a reader is about to take, and gives a promise if it must wait. */
  reserve?: (bytes: number) => Promise<void> | undefined;
  /** The texts of the files that describe others, by URI, where many reads may want the same. */
  descriptions?: Map<string, Promise<string | undefined>>;
}

/** The options that a format is given: the common ones, and those that it takes. */
export function optionsFor(
  { reading: { takes = [] } }: FormatKind,
  request: PeekRequest,
): ReadOptions {
  const { keywords, maxBytes, all, isPreview, query } = request;
  const own = Object.fromEntries(takes.map((name) => [name, request[name]]));
  return { keywords, maxBytes, all, isPreview, query, ...own };
}

/** The most bytes that a request may fetch. */
export function byteLimitOf({ maxBytes, isPreview }: PeekRequest): number {
  return maxBytes ?? (isPreview ? PREVIEW_BYTE_LIMIT : Infinity);
}
