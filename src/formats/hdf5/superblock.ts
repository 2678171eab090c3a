import { viewOf } from "../../base/bytes.ts";

/** Offsets in a superblock of version 2 or 3, which then has four addresses and a checksum. */
const [VERSION, ADDRESS_SIZE, FLAGS, ADDRESSES] = [8, 9, 11, 12];
const [WRITING, WRITING_FOR_READERS] = [1, 4];

/** How a writer has a file open, by the superblock at `base`. Earlier versions than 3 do not tell. */
export function writerOf(start: Uint8Array, base: number): "swmr" | "exclusive" | undefined {
  const flags = start[base + VERSION] === 3 ? start[base + FLAGS] ?? 0 : 0;
  return flags & WRITING_FOR_READERS ? "swmr" : flags & WRITING ? "exclusive" : undefined;
}

/** A copy of a file's start without the writer's mark, as h5clear leaves it. HDF5 refuses it otherwise. */
export function withoutWriterMark(start: Uint8Array, base: number): Uint8Array {
  const end = base + ADDRESSES + 4 * (start[base + ADDRESS_SIZE] ?? 0);
  const isSound = end + 4 <= start.length &&
    viewOf(start).getUint32(end, true) === lookup3(start.subarray(base, end));
  if (!isSound) return start;
  const copy = new Uint8Array(start);
  copy[base + FLAGS] = 0;
  viewOf(copy).setUint32(end, lookup3(copy.subarray(base, end)), true);
  return copy;
}

/** HDF5's checksum, which is Bob Jenkins's hash of that name. Its three words take turns at each step. */
function lookup3(bytes: Uint8Array): number {
  const padded = new Uint8Array(Math.ceil(bytes.length / 12) * 12);
  padded.set(bytes);
  const view = viewOf(padded);
  const rotated = (word: number, bits: number) => word << bits | word >>> 32 - bits;
  let a = 0xdeadbeef + bytes.length;
  let [b, c] = [a, a];
  for (let at = 0; at < padded.length; at += 12) {
    for (const bits of at > 0 ? [4, 6, 8, 16, 19, 4] : []) {
      [a, b, c] = [b, c + b | 0, a - c ^ rotated(c, bits)];
    }
    a += view.getUint32(at, true);
    b += view.getUint32(at + 4, true);
    c += view.getUint32(at + 8, true);
  }
  for (const bits of [14, 11, 25, 16, 4, 14, 24]) {
    [a, b, c] = [b, (c ^ b) - rotated(b, bits) | 0, a];
  }
  return b >>> 0;
}
