/**
 * Checks that an ASDF file has all of its blocks, and that their checksums hold.
 * @module
 */
import { createHash } from "node:crypto";
import { isDamage, isFailure } from "../../base/failure.ts";
import { shorten } from "../../base/section.ts";
import { bunzip } from "../../compression/bzip2.ts";
import { unzlib } from "../../compression/zlib.ts";
import { type ByteSource, chunksOf, readRange } from "../../store/byte_source.ts";
import { Tape } from "../../store/tape.ts";
import type { FileCheck } from "../capabilities.ts";
import type { Findings } from "../findings.ts";
import type { ReadOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { requireBlocks } from "./blocks/chain.ts";
import type { BlockHeader } from "./blocks/layout.ts";
import { Lz4Source } from "./blocks/lz4.ts";
import { type AsdfHeader, readAsdf } from "./read.ts";

type Decoder = (stored: ByteSource, header: BlockHeader) => AsyncIterable<Uint8Array>;

const DECODERS = new Map<string, Decoder>([["zlib", unzlib], ["bzp2", bunzip], ["lz4", unlz4]]);

/** See {@link FileCheck}. */
export async function checkFile(
  { source, findings, openData }: FileCheck,
  found: PartialResult<AsdfHeader>,
  options: ReadOptions,
): Promise<void> {
  const tree = await readAsdf(source, found, options);
  const onBlock = (header: BlockHeader, number: number) =>
    compareChecksum(source, header, number, findings);
  await requireBlocks(source, tree, { onBlock: openData && onBlock });
  findings.add("blocks");
}

/** asdf up to 5.2 took the MD5 of a block before it was compressed, and later versions take it after. */
async function compareChecksum(
  source: ByteSource,
  header: BlockHeader,
  number: number,
  findings: Findings,
): Promise<void> {
  const { checksum, compression, dataStart, usedSize } = header;
  if (!checksum) return;
  const [before, after] = [createHash("md5"), createHash("md5")];
  async function* hashed() {
    for await (const chunk of chunksOf(source, dataStart, dataStart + usedSize)) {
      after.update(chunk);
      yield chunk;
    }
  }
  const stored = new Tape(hashed());
  const decode = DECODERS.get(compression);
  let isDecodable = decode !== undefined || compression === "";
  try {
    for await (const chunk of decode?.(stored, header) ?? []) before.update(chunk);
  } catch (error) {
    if (!isFailure(error, "corrupt")) throw error;
    isDecodable = isDamage(error);
  }
  // A block that is cut short is reported as that.
  if (await stored.wind() < usedSize) return;
  const holds = after.digest("hex") === checksum || (!!decode && before.digest("hex") === checksum);
  if (holds || isDecodable) {
    findings.addChecksum("block-checksums", holds, `Block ${number} fails its checksum.`);
  } else {
    const name = shorten(compression, 4);
    findings.skipped.add(
      `It has a block of ${name} that s3peek cannot decode to test its checksum.`,
    );
  }
}

async function* unlz4(
  stored: ByteSource,
  { usedSize, dataSize }: BlockHeader,
): AsyncGenerator<Uint8Array> {
  const bytesAt = (start: number, length: number) => readRange(stored, start, length);
  const data = new Lz4Source({ bytesAt, isForwardOnly: true }, {
    dataStart: 0,
    usedSize,
    dataSize,
  });
  for (let offset = 0; offset < dataSize;) {
    const chunk = await data.read(offset, dataSize);
    offset += chunk.length;
    yield chunk;
  }
}
