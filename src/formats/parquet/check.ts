/**
 * Checks that a Parquet file holds what its footer describes, and that its pages' checksums hold.
 * @module
 */
import { crc32 } from "node:zlib";
import { hasMagic } from "../../base/bytes.ts";
import { corrupt } from "../../base/failure.ts";
import { grouped, KIB, MIB } from "../../base/units.ts";
import { chunksOf, readRange } from "../../store/byte_source.ts";
import type { Tape } from "../../store/tape.ts";
import type { FileCheck } from "../capabilities.ts";
import type { Findings } from "../findings.ts";
import type { PartialResult } from "../result.ts";
import { type ChunkExtent, takeExtents } from "./extents.ts";
import type { ParquetHeader } from "./read.ts";
import { entriesOf, type Header, headerIn } from "./rows/page.ts";

/** A page's header is some tens of bytes, unless it has long values in its statistics. */
const HEADER_READS = [KIB, 64 * KIB, 16 * MIB];

/** See {@link FileCheck}. */
export async function checkFile(
  { findings, readHeaders, openData }: FileCheck,
  found: PartialResult<ParquetHeader>,
): Promise<void> {
  await readHeaders();
  const [header] = found.headers;
  if (!header?.layout) return;
  const { footerStart } = header.layout;
  const extents = takeExtents(header);
  findings.add("column-chunks");
  const tape = openData?.();
  if (!tape) return;
  if (!hasMagic(await tape.read(0), "PAR1")) throw corrupt("It does not start with PAR1.");
  let passed = 0;
  for (const extent of extents.sort((a, b) => a.start - b.start)) {
    if (extent.isEncrypted) {
      findings.skipped.add("It has encrypted columns, and s3peek has no key for them.");
    } else if (extent.start >= passed) {
      passed = await checkPages(tape, extent, footerStart, findings);
    }
  }
  findings.add("pages");
}

/** Gives where the chunk ends. Early writers misstate that, so its pages are followed until they have its values. */
async function checkPages(
  tape: Tape,
  { name, start, entries }: ChunkExtent,
  footerStart: number,
  findings: Findings,
): Promise<number> {
  let offset = start;
  for (let seen = 0; seen < entries;) {
    const page = `page of the column ${name}`;
    const header = await headerAt(tape, offset);
    const end = offset + (header?.length ?? 0) + (header?.compressed_page_size ?? 0);
    if (!header || end > footerStart) {
      throw corrupt(`A ${page} should start at byte ${grouped(offset)}, and none does.`);
    }
    if (typeof header.crc === "number") {
      let crc = 0;
      for await (const chunk of chunksOf(tape, offset + header.length, end)) {
        crc = crc32(chunk, crc);
      }
      const mismatch = `The ${page}, at byte ${grouped(offset)}, fails its checksum.`;
      findings.addChecksum("page-checksums", crc === header.crc >>> 0, mismatch);
    }
    seen += entriesOf(header) ?? 0;
    offset = end;
  }
  return offset;
}

async function headerAt(tape: Tape, offset: number): Promise<Header | undefined> {
  tape.keepsFrom = offset;
  let header: Header | undefined;
  for (const length of HEADER_READS) header ??= headerIn(await readRange(tape, offset, length));
  tape.keepsFrom = undefined;
  return header;
}
