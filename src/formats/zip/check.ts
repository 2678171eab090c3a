/**
 * Checks that a zip archive holds the members that its directory lists, and that their checksums hold.
 * @module
 */
import { crc32 } from "node:zlib";
import { corrupt, isDamage, isFailure } from "../../base/failure.ts";
import { grouped } from "../../base/units.ts";
import { type ByteSource, chunksOf } from "../../store/byte_source.ts";
import type { FileCheck } from "../capabilities.ts";
import type { Findings } from "../findings.ts";
import type { ReadOptions } from "../options.ts";
import { type DirectoryEntry, openMember, readDirectory } from "./directory.ts";

/** See {@link FileCheck}. */
export async function checkFile(
  { source, findings, openData }: FileCheck,
  _: unknown,
  options: ReadOptions,
): Promise<void> {
  const startOf = (entry: DirectoryEntry) => entry._rawEntry.relativeOffsetOfLocalHeader;
  const entries = (await readDirectory(source, options)).sort((a, b) => startOf(a) - startOf(b));
  let end = 0;
  for (const entry of entries) {
    const { name } = entry;
    if (startOf(entry) < end) throw corrupt(`The member ${name} overlaps the one before it.`);
    end = startOf(entry) + entry.compressedSize;
    if (end > (source.size ?? Infinity)) {
      throw corrupt(`The member ${name} runs to byte ${grouped(end)}, which is past the end.`);
    }
  }
  findings.add("members");
  const tape = openData?.();
  if (tape) { for (const entry of entries) await compareChecksum(tape, entry, findings); }
}

async function compareChecksum(
  tape: ByteSource,
  entry: DirectoryEntry,
  findings: Findings,
): Promise<void> {
  let [crc, size] = [0, 0];
  try {
    const { source, codec } = await openMember(tape, entry);
    for await (const chunk of codec ? (await codec.load())(source) : chunksOf(source, 0)) {
      crc = crc32(chunk, crc);
      if ((size += chunk.length) > entry.size) break;
    }
  } catch (error) {
    if (!isFailure(error, "corrupt")) throw error;
    if (!isDamage(error)) return void findings.skipped.add(error.detail);
    size = NaN;
  }
  const holds = crc === entry._rawEntry.crc32 && size === entry.size;
  findings.addChecksum("zip", holds, `The member ${entry.name} fails its checksum.`);
}
