import { createZstdDecompress } from "node:zlib";
import { hasMagic } from "../base/bytes.ts";
import { corrupt } from "../base/failure.ts";
import { grouped } from "../base/units.ts";
import type { ByteSource } from "../store/byte_source.ts";
import { Cursor } from "../store/cursor.ts";
import { decoded, DECODER_OPTIONS } from "./zlib.ts";

const RLE_BLOCK = 1;

/**
 * Frames and blocks are split here, and node:zlib decodes them. It stops after one frame, and
 * would make gigabytes of a few kilobytes at once, while one block holds 128 KiB at most.
 */
export async function* unzstd(compressed: ByteSource): AsyncGenerator<Uint8Array> {
  const cursor = new Cursor(compressed, "The zstd stream is not finished");
  while (!await cursor.isAtEnd()) {
    const start = cursor.offset;
    const magic = await cursor.take(4);
    if (hasMagic(magic, "\x2a\x4d\x18", 1)) cursor.offset += 4 + littleEndian(await cursor.peek(4));
    else if (hasMagic(magic, "\x28\xb5\x2f\xfd")) {
      yield* decoded("zstd", createZstdDecompress(DECODER_OPTIONS), blocksOf(cursor, magic), start);
    } else throw corrupt(`The zstd stream is damaged: no frame starts at byte ${grouped(start)}.`);
  }
}

/** A frame, as RFC 8878 lays it out. */
async function* blocksOf(cursor: Cursor, magic: Uint8Array): AsyncGenerator<Uint8Array> {
  yield magic;
  const [flags = 0] = await cursor.peek(1);
  const isOneSegment = flags >> 5 & 1;
  const sizeLength = [isOneSegment, 2, 4, 8][flags >> 6] ?? 0;
  yield await cursor.take(2 - isOneSegment + ([0, 1, 2, 4][flags & 3] ?? 0) + sizeLength);
  for (let isLast = false; !isLast;) {
    const head = littleEndian(await cursor.peek(3));
    isLast = (head & 1) === 1;
    const checksum = isLast ? flags & 4 : 0;
    yield await cursor.take(3 + ((head >> 1 & 3) === RLE_BLOCK ? 1 : head >> 3) + checksum);
  }
}

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((sum, byte) => sum * 256 + byte, 0);
}
