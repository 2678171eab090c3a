/**
 * Fetches some of an ASDF file's binary blocks, and as little as it can of the others.
 * @module
 */
import { bytewiseText, hasMagic, viewOf } from "../../../base/bytes.ts";
import { corrupt } from "../../../base/failure.ts";
import { byteSize, grouped, KIB, MIB } from "../../../base/units.ts";
import { type ByteSource, readRange } from "../../../store/byte_source.ts";
import { runsOf } from "../../shared/runs.ts";

/** A block's bytes as they are stored. */
export interface StoredBlock {
  /** `zlib`, `bzp2`, `lz4`, or empty. */
  compression: string;
  /** Its length once it is decompressed. */
  dataSize: number;
  bytes: Uint8Array;
}

interface BlockHeader extends Omit<StoredBlock, "bytes"> {
  dataStart: number;
  usedSize: number;
  /** Where the next block starts. */
  end: number;
}

/** The largest block that is fetched. */
const MAX_SMALL_BLOCK = MIB;
const MAGIC = "\xd3BLK";
/** The magic and the header's own length, and then flags, compression, three sizes and a checksum. */
const HEADER_LENGTH = 6 + 48;
const INDEX_START = "#ASDF BLOCK INDEX";
/** Enough for the index of 300 blocks. */
const TAIL_LENGTH = 4 * KIB;
/** What is asked for at a block of unknown size, in the hope of the small ones after it. */
const STRIDE = 8 * KIB;
const MAX_PADDING = MIB;
const MAX_HOPS = 10_000;
/** In a file that is compressed as a whole, every byte before a block must be fetched. */
const MAX_COMPRESSED_OFFSET = 16 * MIB;

/** The blocks that have these numbers. `treeEnd` is where the tree ends. It throws where one cannot be had. */
export async function fetchBlocks(
  source: ByteSource,
  treeEnd: number,
  numbers: Set<number>,
): Promise<Map<number, StoredBlock>> {
  const blocks = new Map<number, StoredBlock>();
  const last = Math.max(...numbers);
  let offset = await firstBlockAfter(source, treeEnd);
  let hasTriedIndex = false;
  for (let number = 0; number <= last; number++) {
    const isFar = source.holds?.(offset + HEADER_LENGTH) === false && !source.compression;
    if (isFar && !hasTriedIndex) {
      hasTriedIndex = true;
      const rest = [...numbers].filter((one) => one >= number);
      const indexed = await fetchByIndex(source, rest, [number, offset]);
      if (indexed) return new Map([...blocks, ...indexed]);
    }
    if (number > MAX_HOPS) throw corrupt(`It lies after more than ${grouped(MAX_HOPS)} blocks.`);
    if (source.compression && offset > MAX_COMPRESSED_OFFSET) {
      throw corrupt(
        `It lies past the first ${byteSize(MAX_COMPRESSED_OFFSET)} of a compressed file.`,
      );
    }
    if (numbers.has(number)) await source.read(offset, STRIDE);
    const header = headerIn(await readRange(source, offset, HEADER_LENGTH), offset);
    if (!header) throw corrupt(`There is no block ${number} at byte ${grouped(offset)}.`);
    if (numbers.has(number)) {
      requireSmall(header, number);
      blocks.set(
        number,
        blockOf(header, await readRange(source, header.dataStart, header.usedSize), number),
      );
    }
    offset = header.end;
  }
  return blocks;
}

/** A writer may leave room for the tree to grow. */
async function firstBlockAfter(source: ByteSource, treeEnd: number): Promise<number> {
  for (let offset = treeEnd, seen = ""; offset < treeEnd + MAX_PADDING;) {
    const chunk = (await source.read(offset, STRIDE)).subarray(0, STRIDE);
    if (chunk.length === 0) break;
    seen = seen.slice(1 - MAGIC.length) + bytewiseText(chunk);
    offset += chunk.length;
    if (seen.includes(MAGIC)) return offset - seen.length + seen.indexOf(MAGIC);
  }
  throw corrupt("No block follows the tree.");
}

/** Undefined where the file has no index at its end, or one that does not fit it, as after an edit of the tree. */
async function fetchByIndex(
  source: ByteSource,
  numbers: number[],
  [knownNumber, knownOffset]: [number, number],
): Promise<Map<number, StoredBlock> | undefined> {
  const tailStart = Math.max(knownOffset, (source.size ?? 0) - TAIL_LENGTH);
  const tail = bytewiseText(await readRange(source, tailStart, TAIL_LENGTH));
  const indexAt = tail.lastIndexOf(INDEX_START);
  const [, list = ""] = indexAt < 0 ? [] : tail.slice(indexAt).split("---");
  const offsets = [...(list.match(/\d+/g) ?? []).map(Number), tailStart + indexAt];
  if (offsets[knownNumber] !== knownOffset) return;
  const ranges = numbers.map((number) => {
    const [start = NaN, end = NaN] = offsets.slice(number);
    return { number, start, length: end - start };
  });
  if (!ranges.every(({ length }) => length > 0 && length <= MAX_SMALL_BLOCK)) return;
  const runs = await Promise.all(
    runsOf(ranges, STRIDE, MAX_SMALL_BLOCK).map(async (run) => {
      const bytes = await readRange(source, run.start, run.length);
      return run.members.map(({ number, start, length }) => {
        const own = bytes.subarray(start - run.start, start - run.start + length);
        const header = headerIn(own, start);
        if (!header || header.end > start + length) return;
        requireSmall(header, number);
        const data = own.subarray(header.dataStart - start).subarray(0, header.usedSize);
        return [number, blockOf(header, data, number)] as const;
      });
    }),
  );
  const blocks = runs.flat();
  return blocks.every((block) => block !== undefined) ? new Map(blocks) : undefined;
}

function headerIn(bytes: Uint8Array, offset: number): BlockHeader | undefined {
  if (bytes.length < HEADER_LENGTH || !hasMagic(bytes, MAGIC)) return;
  const view = viewOf(bytes);
  const [allocated = 0, usedSize = 0, dataSize = 0] = [14, 22, 30].map((at) =>
    Number(view.getBigUint64(at))
  );
  const dataStart = offset + 6 + view.getUint16(4);
  const compression = bytewiseText(bytes.subarray(10, 14)).replaceAll("\0", "");
  return { compression, dataSize, usedSize, dataStart, end: dataStart + allocated };
}

function requireSmall({ usedSize, dataSize }: BlockHeader, number: number): void {
  if (Math.max(usedSize, dataSize) <= MAX_SMALL_BLOCK) return;
  throw corrupt(`Block ${number} is over the limit of ${byteSize(MAX_SMALL_BLOCK)}.`);
}

function blockOf(header: BlockHeader, bytes: Uint8Array, number: number): StoredBlock {
  if (bytes.length < header.usedSize) throw corrupt(`The file ends within block ${number}.`);
  return { compression: header.compression, dataSize: header.dataSize, bytes };
}
