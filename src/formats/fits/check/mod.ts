/**
 * Checks that a FITS file has all of its HDUs, and that their checksums hold.
 * @module
 */
import { corrupt, unsupported } from "../../../base/failure.ts";
import { grouped } from "../../../base/units.ts";
import { type ByteSource, chunksOf } from "../../../store/byte_source.ts";
import { lastBytesOf, sizeOf, type Tape } from "../../../store/tape.ts";
import type { FileCheck } from "../../capabilities.ts";
import type { Findings } from "../../findings.ts";
import type { HduOptions } from "../../options.ts";
import type { PartialResult } from "../../result.ts";
import { BLOCK, CARD } from "../../shared/fits_cards.ts";
import { countExtensions } from "../extensions.ts";
import type { Hdu } from "../header/hdu.ts";
import { textOf } from "../header/layout.ts";
import { checkData, endOf, walk } from "../walk/mod.ts";
import { folded, WordSum } from "./sum.ts";

const [BLANK, LINE_FEED] = [0x20, 0x0a];
/** What the words of an HDU with a true CHECKSUM add up to. */
const NEGATIVE_ZERO = 0xffffffff;

/** See {@link FileCheck}. */
export async function checkFile(
  { source, isPromised, findings, readHeaders, openData }: FileCheck,
  found: PartialResult<Hdu>,
  options: HduOptions,
): Promise<void> {
  if (!isPromised && (await source.read(0, BLOCK)).subarray(0, 2 * CARD).includes(LINE_FEED)) {
    throw unsupported("It is a header that was saved as text.");
  }
  if (openData) await sumHdus(source = openData(), found, options, findings);
  else await readHeaders();
  const last = found.headers.at(-1);
  if (!last || found.ruledOutBy) return;
  await requireNothingAfter(source, last);
  checkData(source, last);
  findings.add("hdus");
  const counted = countExtensions(found.headers);
  const message = counted?.shortfall;
  if (counted) findings.add("nextend", message !== undefined && { kind: "truncated", message });
}

/** Blocks of zeros or blanks may follow the last HDU. Anything else there is an HDU that has lost its header. */
async function requireNothingAfter(source: ByteSource, last: Hdu): Promise<void> {
  const end = endOf(last);
  const isFiller = (bytes: Uint8Array) => bytes.every((byte) => byte === 0 || byte === BLANK);
  let isClean = true;
  if (source.compression) {
    for await (const chunk of chunksOf(source, end)) isClean &&= isFiller(chunk);
  }
  const extra = (await sizeOf(source) ?? end) - end;
  if (extra < BLOCK) return;
  if (!source.compression) {
    isClean = isFiller(await source.read(end, BLOCK)) &&
      isFiller((await lastBytesOf(source))?.subarray(-extra) ?? new Uint8Array());
  }
  if (isClean) return;
  throw corrupt(
    `After HDU ${last.index} come ${grouped(extra)} bytes that are no HDU, from byte ${
      grouped(end)
    } on.`,
  );
}

async function sumHdus(
  tape: Tape,
  found: PartialResult<Hdu>,
  options: HduOptions,
  findings: Findings,
): Promise<void> {
  let start = tape.keepsFrom = 0;
  try {
    for await (const hdu of walk(tape, found, options, Infinity)) {
      found.headers.push(hdu);
      if (hdu.dataStart < 0) continue;
      const end = endOf(hdu);
      tape.keepsFrom = end;
      await compareSums(tape, hdu, start, findings);
      start = end;
    }
  } finally {
    tape.keepsFrom = undefined;
  }
}

/** A compressed image's own cards are those of its table, which is what the file holds. */
async function compareSums(tape: Tape, hdu: Hdu, start: number, findings: Findings): Promise<void> {
  const stated = /^\d+$/.exec(textOf(hdu.stored, "DATASUM").trim())?.[0];
  // Zeros stand in the card while a writer works the checksum out, and blanks mean that it is unknown.
  const hasChecksum = /[^0 ]/.test(textOf(hdu.stored, "CHECKSUM"));
  if (stated === undefined && !hasChecksum) return;
  const header = await sumOf(tape, start, hdu.dataStart, BLANK);
  const data = await sumOf(tape, hdu.dataStart, endOf(hdu), hdu.type === "TableHDU" ? BLANK : 0);
  checkData(tape, hdu);
  const name = `HDU ${hdu.index}${hdu.label && ` (${hdu.label})`}`;
  if (stated !== undefined) {
    const mismatch = `The data of ${name} add up to ${data}, but its DATASUM is ${stated}.`;
    findings.addChecksum("datasum", Number(stated) === data, mismatch);
    if (Number(stated) !== data) return;
  }
  if (!hasChecksum) return;
  const cause = stated === undefined ? "" : " Its data are sound, so its header has changed.";
  const holds = folded(header + data) === NEGATIVE_ZERO;
  findings.addChecksum("checksum", holds, `${name} fails its CHECKSUM.${cause}`);
}

/** A file may end without its last padding, which the checksums count all the same. */
async function sumOf(tape: Tape, start: number, end: number, filler: number): Promise<number> {
  const sum = new WordSum();
  for await (const chunk of chunksOf(tape, start, end)) sum.add(chunk);
  sum.add(new Uint8Array(Math.min(end - start - sum.length, BLOCK)).fill(filler));
  return sum.value;
}
