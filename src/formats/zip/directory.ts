import { type Reader, unzipRaw, type ZipEntry } from "unzipit";
import { viewOf } from "../../base/bytes.ts";
import { beyondReader, corrupt, Failure, messageOf } from "../../base/failure.ts";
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

/** An entry of the directory, with the two fields that the library keeps to itself. */
export type DirectoryEntry = Omit<ZipEntry, "_rawEntry"> & {
  _rawEntry: { relativeOffsetOfLocalHeader: number; crc32: number };
};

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
    readDirectory(source, options).then((entries) =>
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

/** A member's bytes as they are stored. */
export async function openMember(source: ByteSource, entry: DirectoryEntry): Promise<Member> {
  const { name, compressionMethod: method, compressedSize } = entry;
  const codec = CODECS.find(({ zipMethod }) => zipMethod === method);
  if (entry.encrypted) {
    throw beyondReader(`The member ${name} is encrypted, and s3peek has no key for it.`);
  }
  if (!codec && method !== STORED) {
    throw beyondReader(
      `The member ${name} uses zip compression method ${method}, which s3peek does not support.`,
    );
  }
  const offset = entry._rawEntry.relativeOffsetOfLocalHeader;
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

/** Every entry of an archive's directory. */
export async function readDirectory(
  source: ByteSource,
  options: ReadOptions,
): Promise<DirectoryEntry[]> {
  const { size } = source;
  const limit = headerLimit(options) * DIRECTORY_SHARE;
  if (size === null) {
    throw beyondReader(
      "The server does not report the size, so the zip's directory cannot be found.",
    );
  }
  const reader: Reader = {
    getLength: () => Promise.resolve(size),
    async read(offset, length) {
      if (length > limit) throw tooLarge("The zip's directory", limit);
      return new Uint8Array(await readRange(source, offset, length));
    },
  };
  try {
    return (await unzipRaw(reader)).entries as unknown as DirectoryEntry[];
  } catch (error) {
    if (
      error instanceof Failure || error instanceof ByteLimitReached || error instanceof DOMException
    ) {
      throw error;
    }
    if (/find end of central/.test(messageOf(error))) {
      throw truncated("A zip ends with its directory, and this has not come yet", size);
    }
    const [, room, comment] =
      /comment length. expected: (\d+), actual: (\d+)/.exec(messageOf(error)) ?? [];
    if (Number(room) > Number(comment)) {
      throw beyondReader("Other bytes follow the zip's directory, which s3peek does not support.");
    }
    throw corrupt(`The zip's directory is damaged: ${messageOf(error)}.`).causedBy(error);
  }
}
