import { bytewiseText, decodeText, hasMagic } from "../base/bytes.ts";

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

/** Formats that are not read, by their first bytes as Latin-1. The first that fits counts. */
const OTHER_KINDS: [start: RegExp | string, kind: string][] = [
  // A weather bulletin may have a short heading before its message.
  [/^[\0-~]{0,48}?GRIB[^]{3}\p{Cc}/u, "GRIB"],
  [/^[\0-~]{0,48}?BUFR[^]{3}\p{Cc}/u, "BUFR"],
  [/^ORC(?![ -~]{5})/, "ORC"],
  ["Obj\x01", "Avro"],
  ["ARROW1", "Arrow IPC, also called Feather"],
  ["FEA1", "Feather"],
  ["\x0e\x03\x13\x01", "HDF4"],
  ["\xcd\xf3\x00\x01", "NASA's CDF, which is not NetCDF"],
  ["\xcd\xf2\x60\x02", "NASA's CDF, which is not NetCDF"],
  ["\x93NUMPY", "a NumPy array"],
  ["MATLAB 5.0", "a MATLAB file"],
  [/^SQLite format 3\0[^]{52}GPKG/, "a GeoPackage"],
  ["SQLite format 3\0", "an SQLite database"],
  [/^[^]{8}DUCK[^]\0\0/, "a DuckDB database"],
  ["\0\0\x27\x0a", "a shapefile"],
  ["fgb\x03fgb", "FlatGeobuf"],
  ["PMTiles", "PMTiles"],
  ["LASF", "a LAS or LAZ point cloud"],
  ["NITF0", "a NITF image"],
  ["AR2V0", "NEXRAD radar data"],
  [/^(PDS_VERSION_ID|CCSD3ZF)/, "a PDS3 product"],
  ["root\0", "a ROOT file"],
  ["\0\0\0\x0cjP  ", "a JPEG 2000 image"],
  ["\xff\x4f\xff\x51", "a JPEG 2000 image"],
  ["\x89PNG", "a PNG image"],
  ["\xff\xd8\xff", "a JPEG image"],
  [/^GIF8[79]a/, "a GIF image"],
  ["%PDF", "a PDF document"],
  ["\xd0\xcf\x11\xe0", "an old Excel or Word file"],
  ["7z\xbc\xaf", "a 7z archive"],
  ["Rar!\x1a", "a RAR archive"],
  ["\x04\x22\x4d\x18", "an LZ4 stream"],
  [
    /^\s*<[^]*(thredds\/InvCatalog|THREDDS Data Server|catalog\.html\?dataset=)/,
    "a THREDDS catalog",
  ],
  ["<", "XML or HTML"],
  ["version https://git-lfs", "a Git LFS pointer"],
];

/** A sentence on what an object of no known format starts with. */
export function describeStart(start: Uint8Array): string {
  const text = bytewiseText(start.subarray(0, SNIFF_LENGTH));
  const [, kind] =
    OTHER_KINDS.find(([magic]) =>
      typeof magic === "string" ? text.startsWith(magic) : magic.test(text)
    ) ?? [];
  if (kind) return `From byte 0 it looks like ${kind}.`;
  const lead = start.subarray(0, 12);
  const shown = lead.every((byte) => byte >= 0x20 && byte < 0x7f)
    ? `"${String.fromCharCode(...lead)}"`
    : Array.from(lead, (byte) => byte.toString(16).padStart(2, "0")).join(" ");
  return `At byte 0 it has ${shown}, which starts none of the formats.`;
}
