import { counted, grouped } from "../../base/units.ts";
import type { Hdu } from "./header/hdu.ts";
import { numberOf } from "./header/layout.ts";

/** What a whole file's HDUs make of its NEXTEND. Undefined where it promises nothing. */
export function countExtensions(hdus: Hdu[]): { shortfall?: string } | undefined {
  // fpack moves a primary image, with its cards, into the first extension.
  const isMoved = hdus[1]?.stored.has("ZSIMPLE") && !hdus[0]?.stored.has("NEXTEND");
  const [primary, ...extensions] = hdus.slice(isMoved ? 1 : 0);
  const stated = primary && numberOf(primary.original, "NEXTEND");
  if (!primary || stated === undefined) return;
  if (extensions.length >= stated) return {};
  // One image that was taken out of a larger file often keeps that file's cards.
  const isExtracted = extensions.length === 0 && !primary.isEmpty &&
    primary.original.get("EXTEND") !== true;
  if (isExtracted) return;
  const [promised, found] = [counted(stated, "extension"), grouped(extensions.length)];
  return { shortfall: `NEXTEND promises ${promised}, but the file ends after ${found}.` };
}
