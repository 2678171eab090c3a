import { bytewiseText, viewOf } from "../../base/bytes.ts";
import type { TableColumn } from "../shared/columns.ts";

const BITS = new Map([
  ["bit", 1],
  ["boolean", 8],
  ["unsignedByte", 8],
  ["char", 8],
  ["unicodeChar", 16],
  ["short", 16],
  ["int", 32],
  ["float", 32],
  ["long", 64],
  ["double", 64],
  ["floatComplex", 64],
  ["doubleComplex", 128],
]);

/** The rows in a STREAM of BINARY, BINARY2 or FITS. Null where it does not fit the fields. */
export function rowsInStream(
  serialization: string,
  base64: string,
  fields: TableColumn[],
): number | null {
  try {
    const bytes = Uint8Array.fromBase64(base64);
    if (serialization === "FITS") {
      const rows = /XTENSION= .*?NAXIS2 {2}= *(\d+)/s.exec(bytewiseText(bytes))?.[1];
      return rows ? Number(rows) : null;
    }
    const nullFlags = serialization === "BINARY2" ? Math.ceil(fields.length / 8) : 0;
    // Writers disagree on what the count before an array of several axes counts.
    return countRows(viewOf(bytes), nullFlags, fields.map((field) => sizeOf(field, true))) ??
      countRows(viewOf(bytes), nullFlags, fields.map((field) => sizeOf(field, false)));
  } catch {
    return null;
  }
}

function sizeOf(
  { type, arraysize = "" }: TableColumn,
  countsSlices: boolean,
): { bits: number; varies: boolean } {
  const varies = arraysize.endsWith("*");
  const axes = arraysize.split("x").filter(Boolean).slice(
    0,
    varies ? countsSlices ? -1 : 0 : undefined,
  );
  return { bits: axes.reduce((bits, axis) => bits * Number(axis), BITS.get(type) ?? NaN), varies };
}

function countRows(
  view: DataView,
  nullFlags: number,
  sizes: ReturnType<typeof sizeOf>[],
): number | null {
  let [rows, offset] = [0, 0];
  for (let start = -1; offset < view.byteLength && offset > start; rows++) {
    start = offset;
    offset += nullFlags;
    for (const { bits, varies } of sizes) {
      if (varies && !(offset >= 0 && offset + 4 <= view.byteLength)) return null;
      offset += varies ? 4 + Math.ceil(view.getUint32(offset) * bits / 8) : Math.ceil(bits / 8);
    }
  }
  return offset === view.byteLength ? rows : null;
}
