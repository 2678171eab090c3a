import { Truncated } from "../../base/failure.ts";
import { counted, grouped } from "../../base/units.ts";
import type { Hdu } from "./header/hdu.ts";
import { numberOf } from "./header/layout.ts";
import { asOriginal } from "./search/keywords.ts";

/** Fails if a file has fewer extensions than its NEXTEND says. It gives whether the file says so at all. */
export function requireExtensions(hdus: Hdu[]): boolean {
  const [primary, ...extensions] = asOriginal(hdus);
  const stated = primary && numberOf(primary.original, "NEXTEND");
  if (!primary || stated === undefined) return false;
  if (extensions.length >= stated) return true;
  // One image that was taken out of a larger file often keeps that file's cards.
  const isExtracted = extensions.length === 0 && !primary.isEmpty &&
    primary.original.get("EXTEND") !== true;
  if (isExtracted) return false;
  const promised = counted(stated, "extension");
  throw new Truncated(
    `NEXTEND promises ${promised}, but the file ends after ${grouped(extensions.length)}.`,
  );
}
