import { type Reader, unzipRaw, type ZipEntry } from "unzipit";
import { viewOf } from "../../base/bytes.ts";
import { corrupt, Failure, messageOf } from "../../base/failure.ts";
import { headerLimit, tooLarge, truncated } from "../../base/limits.ts";
import { counted } from "../../base/units.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import { type Codec, CODECS } from "../../compression/mod.ts";
import {
  ByteLimitReached,
  type ByteSource,
  FIRST_READ,
  readRange,
  windowOf,
} from "../../store/byte_source.ts";
import type { ReadOptions } from "../format.ts";
import { sidecarPart } from "../sidecars.ts";

/** A member's bytes as they are stored, and the codec that decompresses them. */
export interface Member {
  name: string;
  source: ByteSource;
  codec?: Codec;
}

interface Directory {
  entries: ZipEntry[];
  /** The offset of an entry's own header. */
  offsetOf(entry: ZipEntry): Promise<number>;
}

const STORED = 0;
const LOCAL_HEADER = 30;
/** An entry takes some twenty times its stored size in memory. */
const DIRECTORY_SHARE = 1 / 8;

const directories = new WeakMap<ByteSource, Promise<Directory>>();

/** An archive's files, without its folders and the notes that macOS adds. */
export async function entriesOf(source: ByteSource, options: ReadOptions): Promise<ZipEntry[]> {
  const { entries } = await directoryOf(source, options);
  return entries.filter(({ isDirectory, name }) =>
    !isDirectory && !(/(^|\/)\./.test(name) && sidecarPart(name))
  );
}

/** The member that was asked for, or the only one. Undefined where there are several to list. */
export async function chosenMember(
  source: ByteSource,
  wanted: string | undefined,
  options: ReadOptions,
): Promise<Member | undefined> {
  const entries = await entriesOf(source, options);
  const entry = wanted ? entryNamed(entries, wanted) : entries.length === 1 && entries[0];
  if (!entry) return;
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
  const offset = await (await directoryOf(source, options)).offsetOf(entry);
  // One request brings the member's header and its first bytes.
  await source.read(offset, FIRST_READ);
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

function entryNamed(entries: ZipEntry[], typed: string): ZipEntry {
  const passes = wildcardTest([typed, `*/${typed}`]);
  const exact = entries.find(({ name }) => name === typed);
  const matches = exact ? [exact] : entries.filter(({ name }) => passes(name));
  if (matches[0] && matches.length === 1) return matches[0];
  const sentence = `The archive has ${
    matches.length > 0 ? counted(matches.length, "member") : "no member"
  } named ${typed}`;
  throw new Failure("usage", sentence, "", { kind: "list-members" });
}

function directoryOf(source: ByteSource, options: ReadOptions): Promise<Directory> {
  const directory = directories.get(source) ??
    readDirectory(source, headerLimit(options) * DIRECTORY_SHARE);
  directories.set(source, directory);
  return directory;
}

async function readDirectory(source: ByteSource, limit: number): Promise<Directory> {
  const { size } = source;
  if (size === null) {
    throw corrupt("The server does not report the size, so the zip's directory cannot be found.");
  }
  let onRead: ((offset: number) => void) | undefined;
  const reader: Reader = {
    getLength: () => Promise.resolve(size),
    async read(offset, length) {
      if (onRead) throw onRead(offset);
      if (length > limit) throw tooLarge("The zip's directory", limit);
      return new Uint8Array(await readRange(source, offset, length));
    },
  };
  try {
    const { entries } = await unzipRaw(reader);
    // The library keeps the offset to itself, but it is the first that it asks for.
    const offsetOf = (entry: ZipEntry) =>
      new Promise<number>((resolve, reject) => {
        onRead = resolve;
        entry.stream().catch(reject);
      });
    return { entries, offsetOf };
  } catch (error) {
    if (
      error instanceof Failure || error instanceof ByteLimitReached || error instanceof DOMException
    ) {
      throw error;
    }
    if (/find end of central/.test(messageOf(error))) {
      throw truncated("A zip ends with its directory, and this has not come yet", size);
    }
    throw corrupt(`The zip's directory is damaged: ${messageOf(error)}.`);
  }
}
