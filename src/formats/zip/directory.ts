import { type Reader, unzipRaw, type ZipEntry } from "unzipit";
import { viewOf } from "../../base/bytes.ts";
import { corrupt, Failure, messageOf } from "../../base/failure.ts";
import { headerLimit, tooLarge, truncated } from "../../base/limits.ts";
import { CODECS } from "../../compression/mod.ts";
import {
  ByteLimitReached,
  type ByteSource,
  FIRST_READ,
  readRange,
  windowOf,
} from "../../store/byte_source.ts";
import type { ArchivedFile, Member } from "../capabilities.ts";
import type { ReadOptions } from "../options.ts";
import { isHiddenMember } from "../shared/archive.ts";

interface ZippedFile extends ArchivedFile {
  compressedSize: number;
}

/** The library keeps a member's offset to itself, but that is the first that it asks to read. */
class OffsetAsked extends Error {
  constructor(readonly offset: number) {
    super();
  }
}

const STORED = 0;
const LOCAL_HEADER = 30;
/** Room for a member's own header, with its name and extra fields. */
const USUAL_HEADER = 1024;
/** An entry takes some twenty times its stored size in memory. */
const DIRECTORY_SHARE = 1 / 8;

const directories = new WeakMap<ByteSource, Promise<ZippedFile[]>>();

/** An archive's files, without its folders and the notes that macOS adds. */
export function filesOf(source: ByteSource, options: ReadOptions): Promise<ZippedFile[]> {
  const files = directories.get(source) ??
    readDirectory(source, headerLimit(options) * DIRECTORY_SHARE).then((entries) =>
      entries.filter(({ isDirectory, name }) => !isDirectory && !isHiddenMember(name))
        .map((entry) => ({
          name: entry.name,
          size: entry.size,
          compressedSize: entry.compressedSize,
          open: () => openMember(source, entry),
        }))
    );
  directories.set(source, files);
  return files;
}

async function openMember(source: ByteSource, entry: ZipEntry): Promise<Member> {
  const { name, compressionMethod: method, compressedSize } = entry;
  const codec = CODECS.find(({ zipMethod }) => zipMethod === method);
  if (entry.encrypted) {
    throw corrupt(`The member ${name} is encrypted, and s3peek has no key for it.`);
  }
  if (!codec && method !== STORED) {
    throw corrupt(
      `The member ${name} uses zip compression method ${method}, which s3peek does not support.`,
    );
  }
  const asked = await entry.stream().catch((error: unknown) => error);
  if (!(asked instanceof OffsetAsked)) throw corrupt(`The member ${name} cannot be found.`);
  const { offset } = asked;
  // One request brings the member's header and its first bytes.
  await source.read(offset, Math.min(FIRST_READ, USUAL_HEADER + compressedSize));
  const header = await readRange(source, offset, LOCAL_HEADER);
  if (header.length < LOCAL_HEADER) {
    throw truncated(`The member ${name} has not begun`, source.size ?? offset);
  }
  const lengths = viewOf(header).getUint16(26, true) + viewOf(header).getUint16(28, true);
  return {
    name,
    codec,
    source: windowOf(source, offset + LOCAL_HEADER + lengths, compressedSize),
  };
}

async function readDirectory(source: ByteSource, limit: number): Promise<ZipEntry[]> {
  const { size } = source;
  if (size === null) {
    throw corrupt("The server does not report the size, so the zip's directory cannot be found.");
  }
  let isListed = false;
  const reader: Reader = {
    getLength: () => Promise.resolve(size),
    async read(offset, length) {
      if (isListed) throw new OffsetAsked(offset);
      if (length > limit) throw tooLarge("The zip's directory", limit);
      return new Uint8Array(await readRange(source, offset, length));
    },
  };
  try {
    const { entries } = await unzipRaw(reader);
    isListed = true;
    return entries;
  } catch (error) {
    if (
      error instanceof Failure || error instanceof ByteLimitReached || error instanceof DOMException
    ) {
      throw error;
    }
    if (/find end of central/.test(messageOf(error))) {
      throw truncated("A zip ends with its directory, and this has not come yet", size);
    }
    throw corrupt(`The zip's directory is damaged: ${messageOf(error)}.`).causedBy(error);
  }
}
