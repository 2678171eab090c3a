import { byteSize, MIB } from "../../base/units.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { Moc } from "../../sky/moc.ts";
import { ByteLimitReached, type ByteSource } from "../../store/byte_source.ts";
import { noSuchHdu, selects } from "../hdu_selector.ts";
import type { HduOptions } from "../options.ts";
import { emptyResult, type PartialResult } from "../result.ts";
import { countExtensions } from "./extensions.ts";
import { isHierarch } from "./header/card.ts";
import type { Hdu } from "./header/hdu.ts";
import { numberOf, textOf } from "./header/layout.ts";
import { readMoc, skyOfMoc } from "./moc.ts";
import { checkData, sizeOfData, walk } from "./walk/mod.ts";

/** A compressed file has no random access, so by default later HDUs are followed only this far. */
const COMPRESSED_FETCH_LIMIT = 8 * MIB;

/** Reads the headers that a peek shows. */
export async function readFits(
  source: ByteSource,
  found: PartialResult<Hdu>,
  options: HduOptions,
): Promise<void> {
  const { hdu: selector, keywords, maxHdus = Infinity } = options;
  const shows = keywords.length > 0 ? cardTest(keywords) : undefined;
  const isCapped = source.compression && !selector && !options.all && !options.maxBytes;
  const lastIndex = !selector ? maxHdus - 1 : "index" in selector ? selector.index : Infinity;
  const labels: string[] = [];
  try {
    for await (const hdu of walk(source, found, options, lastIndex)) {
      if (isCapped) source.capFetched?.(COMPRESSED_FETCH_LIMIT);
      labels.push(hdu.label);
      if (selector && !selects(selector, hdu)) continue;
      hdu.stored.checkCards();
      hdu.shows = shows;
      found.headers.push(hdu);
      if (hdu.dataStart >= 0 && !await readMoc(source, hdu, options)) {
        const what = `The sky fraction of HDU ${hdu.index} is unknown, since ${hdu.moc}.`;
        if (options.all) found.warnings.push(what);
        else found.omissions.push({ what, cap: { kind: "moc-bytes" } });
      }
      if (selector && hdu.dataStart >= 0) return await finishChosen(source, hdu, options);
    }
  } catch (error) {
    if (!isCapped || !(error instanceof ByteLimitReached)) throw error;
    found.omissions.push({
      what: `Any HDU after ${labels.length - 1} lies past the first ` +
        `${
          byteSize(COMPRESSED_FETCH_LIMIT)
        } of this ${source.compression} file, which can only be read from its start.`,
      cap: { kind: "compressed-bytes" },
    });
  }
  if (selector) throw noSuchHdu(selector, labels);
  // Only a warning, since a file that was cut down on purpose may keep the card.
  const shortfall = found.omissions.length === 0 && countExtensions(found.headers)?.shortfall;
  if (shortfall && options.all) found.warnings.push(shortfall);
}

/** The pixels of a file that is a MOC in ICRS. */
export async function readMocFile(
  source: ByteSource,
  options: HduOptions,
): Promise<Moc | undefined> {
  const found = emptyResult<Hdu>();
  await readFits(source, found, options);
  return found.headers.map(skyOfMoc).find((moc) => typeof moc === "object");
}

/** A HIERARCH card passes with that prefix too, and with dots for its blanks. */
function cardTest(patterns: string[]): (keyword: string) => boolean {
  const passes = wildcardTest(patterns);
  return (keyword) =>
    passes(keyword) ||
    (isHierarch(keyword) && (passes(`HIERARCH ${keyword}`) || passes(keyword.replace(/ +/g, "."))));
}

async function finishChosen(source: ByteSource, hdu: Hdu, options: HduOptions): Promise<void> {
  await readEmbedded(source, hdu, options);
  checkData(source, hdu);
}

/** Where an HDU holds an ASDF file. JWST keeps one in the one cell of a table of this name, or in its heap. */
export function embeddedRange(hdu: Hdu): [start: number, end: number] | undefined {
  if (hdu.name.toUpperCase() !== "ASDF") return;
  const { stored, dataStart } = hdu;
  const rows = (numberOf(stored, "NAXIS1") ?? 0) * (numberOf(stored, "NAXIS2") ?? 0);
  const heap = /^1?[PQ]/.test(textOf(stored, "TFORM1")) ? numberOf(stored, "THEAP") ?? rows : 0;
  return [dataStart + heap, dataStart + sizeOfData(hdu)];
}

/** Gives an HDU the tree of the ASDF file that it holds, if any. */
export async function readEmbedded(
  source: ByteSource,
  hdu: Hdu,
  options: HduOptions,
): Promise<void> {
  const range = embeddedRange(hdu);
  if (!range) return;
  const { format, readAsdf } = await import("../asdf/mod.ts");
  const inner = emptyResult<NonNullable<Hdu["asdf"]>["header"]>();
  try {
    await readAsdf(source, inner, options, ...range);
  } finally {
    if (inner.headers[0]) hdu.asdf = { header: inner.headers[0], format };
  }
}
