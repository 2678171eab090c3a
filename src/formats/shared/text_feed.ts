import { encodingOf, isText } from "../../base/bytes.ts";
import { headerLimit, tooLarge } from "../../base/limits.ts";
import { byteSize, KIB } from "../../base/units.ts";
import {
  ByteLimitReached,
  type ByteSource,
  chunksOf,
  FIRST_READ,
} from "../../store/byte_source.ts";
import type { ReadOptions, ScanQuery } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { asksForCounts } from "./table.ts";

/** What takes a text table's text. */
export interface TextSink {
  /** Whether it has the columns, so that the rest would only count rows. */
  readonly hasHeader: boolean;
  /** Set where it has seen every column's name, though it wants more text to be sure of the rest. */
  readonly hasNames?: boolean;
  /** What is unknown if the rest is not read, as a clause. */
  readonly unread: string;
  write(text: string): void;
  /** In a scan, called once when the first read has been written. True asks for the rest. */
  endSample?(query: ScanQuery): boolean;
}

/** Text is handed over in pieces this long, so that a limit is noticed soon after it is passed. */
const PIECE = 64 * KIB;
/** A header takes many times its size in memory, so it gets only this much of the usual limit. */
const HEADER_SHARE = 1 / 8;

/**
 * Feeds a sink the first read, and then as much as its header needs or the options ask for. Gives
 * the length of the text in bytes if its end was reached.
 */
export async function feedText(
  source: ByteSource,
  sink: TextSink,
  found: PartialResult<unknown>,
  options: ReadOptions,
): Promise<number | undefined> {
  const { query, all, maxBytes } = options;
  const limit = headerLimit(options);
  let amount = maxBytes ?? (all ? limit : FIRST_READ);
  let isSample = query !== undefined;
  let decoder: TextDecoder | undefined;
  let offset = 0;
  let headerBytes = 0;
  try {
    feeding: for await (const chunk of chunksOf(source, 0)) {
      for (let start = 0; start < chunk.length; start += PIECE) {
        const piece = chunk.subarray(start, start + PIECE);
        decoder ??= decoderFor(piece, found.warnings);
        sink.write(decoder.decode(piece, { stream: true }));
        offset += piece.length;
        if (offset === source.size) return offset;
        if (query && isSample && sink.hasHeader && offset >= amount) {
          if (!sink.endSample?.(query) && !asksForCounts(query)) return;
          isSample = false;
          found.wentPastSample = true;
          amount = maxBytes ?? limit;
        }
        if (sink.hasHeader && offset >= amount) break feeding;
        if (!sink.hasHeader && (headerBytes += piece.length) >= limit * HEADER_SHARE) {
          throw tooLarge("The table's header", limit * HEADER_SHARE);
        }
      }
    }
    if (!sink.hasHeader || offset < amount) return offset;
  } catch (error) {
    if (!(error instanceof ByteLimitReached)) throw error;
  }
  const kind = amount === FIRST_READ && !maxBytes ? "text-sample" : "text-bytes";
  const unread = sink.hasHeader || sink.hasNames
    ? sink.unread
    : `columns may be missing, ${sink.unread}`;
  found.omissions.push({
    what: `Only the first ${byteSize(offset)} were read, so ${unread}.`,
    cap: { kind },
  });
}

function decoderFor(start: Uint8Array, warnings: string[]): TextDecoder {
  const marked = encodingOf(start);
  if (marked !== "utf-8" || isText(start)) return new TextDecoder(marked);
  const declared = /^\s*<\?xml[^>]*encoding=["'](?!utf)([\w-]+)/i.exec(
    new TextDecoder().decode(start.subarray(0, 200)),
  )?.[1];
  try {
    if (declared) return new TextDecoder(declared);
  } catch {
    // An encoding that the runtime does not know is guessed like one that is not declared.
  }
  warnings.push(
    "It is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.",
  );
  return new TextDecoder("windows-1252");
}
