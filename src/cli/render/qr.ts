import { renderUnicodeCompact } from "uqr";
import { type Line, span } from "./line.ts";

/** What a QR code of the largest size holds, at the lowest error correction. */
const MAX_BYTES = 2953;

/** A link as a QR code, two rows of modules to a line. Null if it is too long for one. */
export function qrLines(url: string, border = 2): Line[] | null {
  if (url.length > MAX_BYTES) return null;
  return renderUnicodeCompact(url, { ecc: "L", border }).split("\n").map((
    row,
  ) => [span(row, "qr")]);
}
