/**
 * A table that is a Multi-Order Coverage map, in version 1 or 2 of the IVOA's standard.
 * @module
 */
import { viewOf } from "../../base/bytes.ts";
import { corrupt } from "../../base/failure.ts";
import { byteSize, MIB } from "../../base/units.ts";
import { DEEPEST } from "../../sky/healpix.ts";
import { ALL_PIXELS, Moc } from "../../sky/moc.ts";
import { type ByteSource, readRange } from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import type { Hdu } from "./header/hdu.ts";
import { numberOf, textOf } from "./header/layout.ts";

/** The size of a number in each form of column, and the order that ranges of that size count in. */
const FORMS: Record<string, { bytes: number; order: number }> = {
  I: { bytes: 2, order: 5 },
  J: { bytes: 4, order: 13 },
  K: { bytes: 8, order: DEEPEST },
};
/** Unlike a header, the pixels may be millions. */
const MAX_BYTES = { usual: 16 * MIB, all: 256 * MIB };

/** What a MOC's table says of itself, under its JSON names. */
export interface MocSummary {
  /** `SPACE`, `TIME`, or two such as `TIME.SPACE`. */
  dimension: string;
  /** The deepest order on the sky, or in time where it has no other dimension. */
  order: number | null;
  /** The share of the sky that it covers at any time. */
  sky_fraction: number | null;
}

/** Undefined for an HDU that is no MOC. */
export function summariseMoc(hdu: Hdu): MocSummary | undefined {
  const dimension = dimensionOf(hdu);
  if (!dimension) return;
  const cards = ["MOCORD_S", "MOCORD_1", "MOCORDER", "MOCORD_T"];
  return {
    dimension,
    order: cards.map((card) => numberOf(hdu.values, card)).find((one) => one !== undefined) ?? null,
    sky_fraction: typeof hdu.moc === "object" ? hdu.moc.skyFraction : null,
  };
}

/** A MOC's pixels in ICRS, or why they are not known. Undefined for any other HDU. */
export function skyOfMoc(hdu: Hdu): Moc | string | undefined {
  const frame = textOf(hdu.values, "COORDSYS");
  return hdu.moc && !/^(C|ICRS|)$/i.test(frame) ? "its MOC is not in ICRS" : hdu.moc;
}

/** Gives an HDU its pixels, if it is a MOC of the sky. False where they are too many. */
export async function readMoc(
  source: ByteSource,
  hdu: Hdu,
  options: ReadOptions,
): Promise<boolean> {
  if (!dimensionOf(hdu)?.includes("SPACE")) return true;
  const [width = 0, rows = 0] = hdu.axes;
  const limit = options.all ? MAX_BYTES.all : MAX_BYTES.usual;
  if (width * rows > limit) {
    hdu.moc = `its MOC is over the limit of ${byteSize(limit)}`;
    return false;
  }
  const bytes = await readRange(source, hdu.dataStart, width * rows);
  if (options.query?.isSaved) hdu.mocBytes = bytes;
  hdu.moc = bytes.length < width * rows
    ? "the pixels of its MOC are missing from the file, or from an index of an earlier release"
    : decodeMoc(hdu, bytes);
  return true;
}

/** A sky map of probabilities has the same cards, but more columns. */
function dimensionOf({ type, values }: Hdu): string | undefined {
  if (type !== "BinTableHDU" || numberOf(values, "TFIELDS") !== 1) return;
  const ordering = textOf(values, "ORDERING").toUpperCase();
  if (!/^(NUNIQ|RANGE(29)?)$/.test(ordering)) return;
  const stated = (textOf(values, "MOCDIM") || textOf(values, "MOC")).toUpperCase();
  return stated || (ordering === "RANGE29" ? "TIME.SPACE" : "SPACE");
}

function decodeMoc({ values, index }: Hdu, bytes: Uint8Array): Moc {
  const invalid = (why: string) => corrupt(`The MOC in HDU ${index} ${why}.`);
  const form = FORMS[/^\d*([A-Z])$/.exec(textOf(values, "TFORM1").toUpperCase())?.[1] ?? ""];
  if (!form) throw invalid("is not a column of integers");
  const view = viewOf(bytes);
  const numberAt = (at: number) =>
    form.bytes === 8
      ? view.getBigInt64(8 * at)
      : BigInt(form.bytes === 4 ? view.getInt32(4 * at) : view.getInt16(2 * at));
  const count = Math.floor(bytes.length / form.bytes);
  const isRanges = textOf(values, "ORDERING").toUpperCase() !== "NUNIQ";
  if (isRanges && count % 2 === 1) throw invalid("has a range with no end");
  const [starts, ends] = [new BigUint64Array(count), new BigUint64Array(count)];
  let ranges = 0;
  const add = (first: bigint, end: bigint, order: number) => {
    const shift = BigInt(2 * (DEEPEST - order));
    if (order < 0 || order > DEEPEST || end < first || end << shift > ALL_PIXELS) {
      throw invalid("has a pixel that is not on the sky");
    }
    starts[ranges] = first << shift;
    ends[ranges++] = end << shift;
  };
  for (let at = 0; at < count; at += isRanges ? 2 : 1) {
    const number = numberAt(at);
    // A range of time or of frequency has its highest bit set.
    if (isRanges && number >= 0n) add(number, numberAt(at + 1), form.order);
    if (isRanges) continue;
    // The number of a pixel is 4 × 4^order more than its nested number.
    const order = number < 4n ? -1 : (number.toString(2).length - 3) >> 1;
    const pixel = number - (4n << BigInt(2 * order));
    add(pixel, pixel + 1n, order);
  }
  return new Moc(starts.subarray(0, ranges), ends.subarray(0, ranges));
}
