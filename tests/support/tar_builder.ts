import { type Body, type Content, contentOf, sparse, utf8 } from "./content.ts";

const BLOCK = 512;

/** A ustar header. A size from 8 GiB on is binary, as GNU tar writes it. */
export function tarHeader(name: string, size: number, type = "0"): Uint8Array {
  const block = new Uint8Array(BLOCK);
  block.set(utf8(name));
  if (size < 2 ** 33) block.set(utf8(size.toString(8).padStart(11, "0")), 124);
  else {
    block[124] = 0x80;
    new DataView(block.buffer).setBigUint64(128, BigInt(size));
  }
  block.set(utf8(" ".repeat(8) + type), 148);
  block.set(utf8("ustar\x0000"), 257);
  block.set(utf8(`${[...block].reduce((a, b) => a + b).toString(8).padStart(6, "0")}\0`), 148);
  return block;
}

/** A tar of these members. A number stands for so many zeros. */
export function tarFile(members: Record<string, Body | number>): Content {
  const pieces: [number, Uint8Array][] = [];
  let offset = 0;
  for (const [name, body] of Object.entries(members)) {
    const { size, read } = typeof body === "number" ? sparse(body) : contentOf(body);
    pieces.push([offset, tarHeader(name, size)]);
    if (typeof body !== "number") pieces.push([offset + BLOCK, read(0, size)]);
    offset += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
  }
  return sparse(offset + 2 * BLOCK, pieces);
}
