/**
 * Follows an ASDF file's blocks from its tree to its end, and fails where they do not fit the file.
 * @module
 */
import { bytewiseText } from "../../../base/bytes.ts";
import { corrupt } from "../../../base/failure.ts";
import { truncated } from "../../../base/limits.ts";
import { grouped } from "../../../base/units.ts";
import { valueAt } from "../../../base/value.ts";
import { type ByteSource, readRange } from "../../../store/byte_source.ts";
import { lastBytesOf, sizeOf } from "../../../store/tape.ts";
import { arraysIn } from "../summary.ts";
import type { WholeTree } from "../tree.ts";
import {
  type BlockHeader,
  HEADER_LENGTH,
  headerIn,
  INDEX_START,
  MAGIC,
  offsetsInIndex,
  STRIDE,
} from "./layout.ts";

/** How far to go for the blocks. */
export interface ChainOptions {
  /** Ends the walk quietly where it would need a request. */
  isFree?: boolean;
  /** Is called for each block in turn, and may read its data. */
  onBlock?(header: BlockHeader, number: number): Promise<void>;
}

/** Fails unless every block lies within the file, and the tree names no other. */
export async function requireBlocks(
  source: ByteSource,
  tree: WholeTree,
  { isFree, onBlock }: ChainOptions = {},
): Promise<void> {
  const needed = blocksNamedIn(tree);
  const isFar = (offset: number) =>
    offset < (source.size ?? Infinity) &&
    !source.holds?.(Math.min(offset + HEADER_LENGTH, (source.size ?? Infinity) - 1));
  let offset = tree.end;
  // A writer may leave room for the tree to grow.
  for (let padding = -1; padding < 0;) {
    if (isFree && isFar(offset)) return;
    const bytes = await source.read(offset, STRIDE);
    padding = bytes.length > 0 ? bytes.indexOf(MAGIC.charCodeAt(0)) : 0;
    offset += padding < 0 ? bytes.length : padding;
  }
  const first = offset;
  let hasTriedIndex = Boolean(onBlock || source.compression);
  for (let number = 0;; number++) {
    if (isFree && isFar(offset)) return;
    if (!hasTriedIndex && isFar(offset)) {
      hasTriedIndex = true;
      if (await isWholeByIndex(source, first, needed)) return;
    }
    await source.read(offset, STRIDE);
    const bytes = await readRange(source, offset, HEADER_LENGTH);
    const header = headerIn(bytes, offset);
    if (!header) {
      return requireEnd(source, { offset, number, needed, text: bytewiseText(bytes), isFree });
    }
    if (header.isStreamed) return;
    await onBlock?.(header, number);
    const end = header.dataStart + header.usedSize;
    if (source.size === null && !isFree) await source.read(end - 1, 1);
    if (end > (source.size ?? Infinity)) {
      throw truncated(`Block ${number} runs to byte ${grouped(end)}`, source.size ?? 0);
    }
    offset = Math.max(header.end, end);
  }
}

/** How many blocks the tree's arrays take for granted. A negative number counts from the last. */
function blocksNamedIn(tree: WholeTree): number {
  return arraysIn(tree).reduce((most, { node }) => {
    const number = valueAt(node, "source");
    return typeof number !== "number" ? most : Math.max(most, number < 0 ? -number : number + 1);
  }, 0);
}

/** An index at the end, whose last block ends where it starts, spares a request for each large block. */
async function isWholeByIndex(source: ByteSource, first: number, needed: number): Promise<boolean> {
  const offsets = await offsetsInIndex(source, first);
  const [last, indexStart] = offsets.slice(-2);
  if (offsets[0] !== first || offsets.length <= needed || !last || !indexStart) return false;
  const ending = await readRange(source, Math.max(indexStart, (source.size ?? 0) - STRIDE), STRIDE);
  return isClosed(ending) &&
    headerIn(await readRange(source, last, HEADER_LENGTH), last)?.end === indexStart;
}

/** Judges what lies after the last block. `text` is the start of that. */
async function requireEnd(
  source: ByteSource,
  at: { offset: number; number: number; needed: number; text: string; isFree?: boolean },
): Promise<void> {
  const { offset, number, needed, text, isFree } = at;
  const startsAs = (start: string) => text !== "" && start.startsWith(text.slice(0, start.length));
  const size = async () => await sizeOf(source) ?? offset + text.length;
  if (startsAs(MAGIC)) {
    throw truncated(`The header of block ${number} is not finished`, await size());
  }
  if (number < needed) {
    const what = `The tree has an array in block ${needed - 1}`;
    if (text === "") throw truncated(what, await size());
    throw corrupt(`${what}, but there is no block ${number} at byte ${grouped(offset)}.`);
  }
  if (!startsAs(INDEX_START) || (isFree && !source.holds?.((source.size ?? 0) - 1))) return;
  const ending = isFree ? await readRange(source, offset, Infinity) : await lastBytesOf(source);
  if (ending && !isClosed(ending)) {
    throw truncated("The index of the blocks is not finished", await size());
  }
}

function isClosed(ending: Uint8Array): boolean {
  return /\n\.\.\.[\s\0]*$/.test(bytewiseText(ending));
}
