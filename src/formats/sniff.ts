import { decodeText, hasMagic } from "../base/bytes.ts";

/** How many of a compressed object's first bytes are decompressed to detect its format. */
export const SNIFF_LENGTH = 4096;

/** A test of the text that an object starts with, in whichever encoding it marks. */
export function startsAs(pattern: RegExp): (start: Uint8Array) => boolean {
  return (start) => pattern.test(decodeText(start.subarray(0, SNIFF_LENGTH)));
}

/** A test for an XML document with this root, which may follow long comments. */
export function startsAsXml(root: string): (start: Uint8Array) => boolean {
  const isMarkup = startsAs(/^\s*</);
  const firstTag = new RegExp(`^[^<]*<([\\w.-]+:)?${root}[\\s>/]`);
  const prologue = /<!--.*?-->|<!DOCTYPE[^[>]*(\[.*?\]\s*)?>|<\?.*?\?>/gs;
  return (start) =>
    isMarkup(start) &&
    firstTag.test(decodeText(start.subarray(0, 4 * SNIFF_LENGTH)).replace(prologue, ""));
}

/** Whether an object starts as a zip archive does, with a member or with none. */
export function isZip(start: Uint8Array): boolean {
  return hasMagic(start, "PK\x03\x04") || hasMagic(start, "PK\x05\x06");
}

/** Whether an object starts as TIFF or BigTIFF does, in either byte order. */
export function isTiff(start: Uint8Array): boolean {
  return ["II*\0", "MM\0*", "II+\0", "MM\0+"].some((magic) => hasMagic(start, magic));
}

/** Whether bytes start with a tar header. The oldest have no magic, so their checksum must tell. */
export function isTar(start: Uint8Array): boolean {
  const stated = /^ *([0-7]{3,7})[ \0]/.exec(String.fromCharCode(...start.subarray(148, 156)))?.[1];
  if (!stated || start.length < 512) return false;
  // A Buffer's own slice is a view, which would be written to here.
  const block = Uint8Array.from(start.subarray(0, 512)).fill(0x20, 148, 156);
  // Some writers added the bytes up as signed.
  return [[...block], [...new Int8Array(block.buffer)]].some((bytes) =>
    bytes.reduce((sum, byte) => sum + byte) === parseInt(stated, 8)
  );
}

/** Whether these bytes end as a Parquet file does, with its footer plain or encrypted. */
export function endsAsParquet(tail: Uint8Array): boolean {
  return hasMagic(tail, "PAR1", tail.length - 4) || hasMagic(tail, "PARE", tail.length - 4);
}

/** Where HDF5's signature is, which may be after a user block of 512 bytes, or twice that, and so on. */
export function hdf5Start(start: Uint8Array): number | undefined {
  for (let offset = 0; offset < start.length; offset = 2 * offset || 512) {
    if (hasMagic(start, "\x89HDF\r\n\x1a\n", offset)) return offset;
  }
}

const OTHER_KINDS: [magic: string, kind: string][] = [
  ["\x0e\x03\x13\x01", "HDF4"],
  ["\x89PNG", "a PNG image"],
  ["\xff\xd8\xff", "a JPEG image"],
  ["%PDF", "a PDF document"],
  ["<", "XML or HTML"],
  ["version https://git-lfs", "a Git LFS pointer"],
];

/** A sentence on what an object of no known format starts with. */
export function describeStart(start: Uint8Array): string {
  const kind = OTHER_KINDS.find(([magic]) => hasMagic(start, magic))?.[1];
  if (kind) return `From byte 0 it looks like ${kind}.`;
  const lead = start.subarray(0, 12);
  const shown = lead.every((byte) => byte >= 0x20 && byte < 0x7f)
    ? `"${String.fromCharCode(...lead)}"`
    : Array.from(lead, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  return `At byte 0 it has ${shown}, which starts none of the formats.`;
}
