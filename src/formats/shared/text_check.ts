/**
 * Checks that a text table is one, and that it does not end within a row.
 * @module
 */
import { bytewiseText, decodeText, encodingOf } from "../../base/bytes.ts";
import { corrupt } from "../../base/failure.ts";
import { truncated } from "../../base/limits.ts";
import { counted } from "../../base/units.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import { lastBytesOf } from "../../store/tape.ts";
import type { FileCheck } from "../capabilities.ts";
import type { PartialResult } from "../result.ts";
import { describeStart } from "../sniff.ts";
import type { Table } from "./table.ts";

/** What a failed download leaves in a file's place, and what would pass for a table of one column. */
const STAND_IN = /^\s*(<(!doctype html|html|\?xml|Error>)|version https:\/\/git-lfs)/i;
const SEPARATORS = [",", "\t", "|", ";", /\s+/];

/** See {@link FileCheck}. */
export async function checkFile(check: FileCheck, found: PartialResult<Table>): Promise<void> {
  const { source, findings } = check;
  const start = await source.read(0, FIRST_READ);
  if (STAND_IN.test(decodeText(start.subarray(0, 256)))) throw corrupt(describeStart(start));
  await check.readHeaders();
  const text = await lastTextOf(check, start);
  if (text === undefined) return;
  findings.add("end");
  const size = source.size ?? 0;
  if (text.endsWith("\0")) throw corrupt("It ends in zero bytes, which are no text.");
  const width = found.headers[0]?.num_columns ?? 0;
  // The first of the last lines may have lost its start.
  const lines = text.replace(/"[^"\r\n]*"/g, "_").split(/\r\n?|\n/).slice(
    size > FIRST_READ ? 1 : 0,
  );
  const last = lines.pop()?.trim();
  const rows = lines.filter((line) => !/^\s*([#\\]|$)/.test(line));
  if (!last || last.startsWith("#") || rows.length === 0) return;
  // Some tables leave out the last cells of a row, so a short one tells only where all the others are full.
  for (const separator of SEPARATORS) {
    const widthOf = (line: string) =>
      (typeof separator === "string" ? line : line.trim()).split(separator).length;
    const { length } = last.split(separator);
    if (length < width && rows.every((row) => widthOf(row) === width)) {
      const counts = `${counted(length, "value")} for ${counted(width, "column")}`;
      throw truncated(`The last line has ${counts}`, size);
    }
  }
}

/** The end of a text that starts with `start`. Undefined where it would cost more than the check may. */
export async function lastTextOf(
  { source, mayReadAll }: FileCheck,
  start: Uint8Array,
): Promise<string | undefined> {
  const bytes = source.compression && !mayReadAll ? undefined : await lastBytesOf(source);
  const encoding = encodingOf(start);
  return bytes &&
    (encoding === "utf-8" ? bytewiseText(bytes) : new TextDecoder(encoding).decode(bytes));
}
