/**
 * Tells astronomy's text tables apart by their first lines. None of them has a magic number.
 * @module
 */
import { decodeText } from "../base/bytes.ts";
import { SNIFF_LENGTH, startsAs } from "./sniff.ts";

/** A header line of a SExtractor catalog: the column's number, its name, and the rest. */
export const SEXTRACTOR_COLUMN = /^#\s*(\d+)\s+([\w-]\S*)(.*)/;

const MAX_SNIFFED = 16 * SNIFF_LENGTH;
const IPAC_TYPE = /^(i|int|integer|l|long|f|float|r|real|d|dou\w*|c|cha?r?|date)$/i;

const mayBeIpac = startsAs(/^\s*[\\|]/);
const mayBeSextractor = startsAs(/^\s*#/);

/** Whether text could be a machine-readable table, whose description may come only much later. */
export const mayBeMrt = startsAs(/^\s*(Title: |([IVX]+|[JB])\/\S+ .*\r?\n={20})/);

const hasRule = startsAs(/^[-=]{20}/m);

/** The lines that hold anything. Where the object may go on, the last one may be cut. */
function linesOf(start: Uint8Array): { lines: string[]; mayBeCut: boolean } {
  const lines = decodeText(start.subarray(0, MAX_SNIFFED)).split(/\r\n?|\n/);
  const mayBeCut = start.length >= SNIFF_LENGTH && lines.at(-1) !== "";
  return { lines: lines.filter((line) => line.trim()), mayBeCut };
}

/** Whether an object starts as an IPAC table does. Other tables with bars have them in their rows too. */
export function isIpac(start: Uint8Array): boolean {
  if (!mayBeIpac(start)) return false;
  const { lines, mayBeCut } = linesOf(start);
  const at = lines.findIndex((line) => !line.startsWith("\\"));
  if (at < 0) return lines.some((line) => /^\\\w+\s*=/.test(line) || (mayBeCut && line[1] === " "));
  const [names = "", next] = lines.slice(at);
  if (!names.startsWith("|")) return false;
  if (at > 0) return true;
  if (next === undefined) return mayBeCut || names.trimEnd().endsWith("|");
  if (!next.startsWith("|")) return names.trimEnd().endsWith("|") && !next.includes("|");
  const types = next.split("|").slice(1, -1).map((cell) => cell.replace(/[\s-]/g, ""));
  return types.length > 0 && types.every((type) => IPAC_TYPE.test(type));
}

/** Whether an object starts with comments that number its columns, and then has rows that fit them. */
export function isSextractor(start: Uint8Array): boolean {
  if (!mayBeSextractor(start)) return false;
  const { lines, mayBeCut } = linesOf(start);
  const at = lines.findIndex((line) => !line.trimStart().startsWith("#"));
  const comments = at < 0 ? lines : lines.slice(0, at);
  const numbers = comments.flatMap((line) => SEXTRACTOR_COLUMN.exec(line.trim())?.[1] ?? [])
    .map(Number);
  if (numbers[0] !== 1 || numbers.some((number, at) => number <= (numbers[at - 1] ?? 0))) {
    return false;
  }
  const cells = lines[at]?.trim().split(/\s+/);
  if (!cells || (mayBeCut && at === lines.length - 1)) {
    return numbers.length > 1 && numbers.length >= comments.length - Number(mayBeCut);
  }
  // "# 1 hour of data" numbers nothing, so a lone line must have a name in SExtractor's capitals.
  const isNumbered = numbers.length > 1 || /^#\s*1\s+[A-Z][A-Z\d_]+\b/.test(comments.at(-1) ?? "");
  const numeric = cells.filter((cell) => /^[-+]?\.?\d[\d.e+-]*$/i.test(cell));
  return isNumbered && cells.length >= (numbers.at(-1) ?? 0) && 2 * numeric.length >= cells.length;
}

/** Whether an object has the description of a machine-readable table near its start. */
export function isMrt(start: Uint8Array): boolean {
  return (hasRule(start) || mayBeMrt(start)) &&
    /^Byte-(by|per)-byte Description.*\s+-{6,}\s+Bytes\s+Format\s/im
      .test(decodeText(start.subarray(0, MAX_SNIFFED)));
}

/** Matches the properties of a HiPS. A HATS catalog has a file of the same name, with some of the same keys. */
export const HIPS_PROPERTIES =
  /^(?!(?:.*\r?\n)*[ \t]*hats_)(?:.*\r?\n)*[ \t]*(?:hips_(?:order|tile_format)|maxOrder)[ \t]*[=:]/;
