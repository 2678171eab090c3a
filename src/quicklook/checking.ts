/**
 * Reads a file's headers for a check, by its format's own check where that has one.
 * @module
 */
import { MIB } from "../base/units.ts";
import type { FileCheck } from "../formats/capabilities.ts";
import { END_UNSEEN, Findings } from "../formats/findings.ts";
import type { FileReader, Format, OpenedObject } from "../formats/format.ts";
import type { ReadOptions } from "../formats/options.ts";
import type { PartialResult } from "../formats/result.ts";
import type { ByteSource } from "../store/byte_source.ts";
import { Tape } from "../store/tape.ts";
import { type Recognised, withRandomAccess } from "./open.ts";
import type { PeekRequest } from "./request.ts";

/** An object of this size costs little more than its header, so it may be read to its end. */
const SMALL = MIB;

/** An opened file and its format. `storedSize` is the object's, before any decompression. */
interface CheckedFile {
  format: Format<unknown> & FileReader<unknown, ReadOptions>;
  file: Recognised & OpenedObject;
  /** Counts what is read of a source against a budget of memory. */
  meter(source: ByteSource): ByteSource;
  storedSize: number | null;
}

/** Gives `found` the headers, and the findings. It throws for damage that stops the reader. */
export async function readChecking(
  { format, file: opened, meter, storedSize }: CheckedFile,
  found: PartialResult<unknown>,
  options: ReadOptions,
  request: PeekRequest,
): Promise<void> {
  const findings = found.findings = new Findings();
  const tape = opened.source.compression ? Tape.of(opened.source) : undefined;
  const file = await withRandomAccess({ ...opened, source: meter(tape ?? opened.source) }, request);
  const { source } = file;
  const { openData } = request;
  const check: FileCheck = {
    source,
    name: file.name,
    isPromised: file.isPromised,
    findings,
    readHeaders: () => format.read(file, found, options),
    mayReadAll: openData !== undefined || (storedSize ?? Infinity) <= SMALL,
    openData: openData && (tape ? () => Tape.of(source) : openData),
  };
  const checking = await format.checks?.();
  await (checking?.checkFile?.(check, found, options) ?? check.readHeaders());
  if (!tape || opened.containers.length === 0) return;
  if (check.mayReadAll) await tape.wind();
  if (tape.hasEnded) opened.containers.forEach((name) => findings.add(name));
  else findings.skipped.add(END_UNSEEN);
}
