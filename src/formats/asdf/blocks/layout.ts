/**
 * Where an ASDF file's binary blocks lie.
 * @module
 */
import { bytewiseText, hasMagic, viewOf } from "../../../base/bytes.ts";
import { corrupt } from "../../../base/failure.ts";
import { KIB, MIB } from "../../../base/units.ts";
import { type ByteSource, readRange } from "../../../store/byte_source.ts";

/** What stands before a block's data. */
export interface BlockHeader {
  /** `zlib`, `bzp2`, `lz4`, or empty. */
  compression: string;
  /** Its length once it is decompressed. */
  dataSize: number;
  dataStart: number;
  usedSize: number;
  /** Where the next block starts. */
  end: number;
  /** Set for a last block whose data run to the end of the file, whatever its sizes say. */
  isStreamed: boolean;
  /** The MD5 of its data in hexadecimal, if it has one. */
  checksum?: string;
}

/** The magic and the header's own length, and then flags, compression, three sizes and a checksum. */
export const HEADER_LENGTH = 6 + 48;

/** What is asked for at a block of unknown size, in the hope of the small ones after it. */
export const STRIDE = 8 * KIB;

/** The most blocks that are passed on the way to one. */
export const MAX_HOPS = 10_000;

/** What a block starts with. */
export const MAGIC = "\xd3BLK";

/** What the index after the last block starts with. */
export const INDEX_START = "#ASDF BLOCK INDEX";

/** Enough for the index of 300 blocks. */
const TAIL_LENGTH = 4 * KIB;
const MAX_PADDING = MIB;

/** Where the first block starts. A writer may leave room for the tree to grow. */
export async function firstBlockAfter(source: ByteSource, treeEnd: number): Promise<number> {
  for (let offset = treeEnd, seen = ""; offset < treeEnd + MAX_PADDING;) {
    const chunk = (await source.read(offset, STRIDE)).subarray(0, STRIDE);
    if (chunk.length === 0) break;
    seen = seen.slice(1 - MAGIC.length) + bytewiseText(chunk);
    offset += chunk.length;
    if (seen.includes(MAGIC)) return offset - seen.length + seen.indexOf(MAGIC);
  }
  throw corrupt("No block follows the tree.");
}

/** Where the index at a file's end says that each block starts, and then its own offset. It lies after `from`. */
export async function offsetsInIndex(source: ByteSource, from: number): Promise<number[]> {
  const tailStart = Math.max(from, (source.size ?? 0) - TAIL_LENGTH);
  const tail = bytewiseText(await readRange(source, tailStart, TAIL_LENGTH));
  const indexAt = tail.lastIndexOf(INDEX_START);
  if (indexAt < 0) return [];
  const [, list = ""] = tail.slice(indexAt).split("---");
  return [...(list.match(/\d+/g) ?? []).map(Number), tailStart + indexAt];
}

/** The header that some bytes start with, which lie at `offset`. Undefined where they are none. */
export function headerIn(bytes: Uint8Array, offset: number): BlockHeader | undefined {
  if (bytes.length < HEADER_LENGTH || !hasMagic(bytes, MAGIC)) return;
  const view = viewOf(bytes);
  const [allocated = 0, usedSize = 0, dataSize = 0] = [14, 22, 30].map((at) =>
    Number(view.getBigUint64(at))
  );
  const dataStart = offset + 6 + view.getUint16(4);
  const compression = bytewiseText(bytes.subarray(10, 14)).replaceAll("\0", "");
  const digest = bytes.subarray(38, HEADER_LENGTH);
  return {
    compression,
    dataSize,
    usedSize,
    dataStart,
    end: dataStart + allocated,
    isStreamed: (view.getUint32(6) & 1) === 1,
    checksum: digest.some(Boolean) ? digest.toHex() : undefined,
  };
}
