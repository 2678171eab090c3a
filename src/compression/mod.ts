import { hasMagic } from "../base/bytes.ts";
import type { ByteSource } from "../store/byte_source.ts";

/** Gives what a compressed stream holds, piece by piece, reading no further than it must. */
export type Decompress = (compressed: ByteSource) => AsyncGenerator<Uint8Array>;

/** A kind of compression that may be around any format. */
export interface Codec {
  name: string;
  magics: string[];
  /** Set where each stream ends with a checksum of its content. */
  hasChecksum?: boolean;
  /** Its number among the methods of a zip archive. */
  zipMethod?: number;
  load(): Promise<Decompress>;
}

/** Every kind of compression. */
export const CODECS: Codec[] = [
  {
    name: "gzip",
    magics: ["\x1f\x8b"],
    hasChecksum: true,
    load: async () => (await import("./zlib.ts")).gunzip,
  },
  {
    name: "bzip2",
    magics: [..."123456789"].flatMap((level) => [`BZh${level}1A`, `BZh${level}\x17r`]),
    hasChecksum: true,
    zipMethod: 12,
    load: async () => (await import("./bzip2.ts")).bunzip,
  },
  {
    name: "zstd",
    // pzstd starts with a frame that decoders skip.
    magics: ["\x28\xb5\x2f\xfd", "\x50\x2a\x4d\x18"],
    zipMethod: 93,
    load: async () => (await import("./zstd.ts")).unzstd,
  },
  {
    name: "xz",
    magics: ["\xfd7zXZ\0"],
    zipMethod: 95,
    load: async () => (await import("./xz.ts")).unxz,
  },
  {
    name: "compress",
    magics: ["\x1f\x9d"],
    load: async () => (await import("./lzw.ts")).uncompress,
  },
  {
    name: "deflate",
    magics: [],
    zipMethod: 8,
    load: async () => (await import("./zlib.ts")).inflate,
  },
];

const ENDINGS = /\.(gz|gzip|bz2|zst|zstd|xz|z|zip)$/i;

/** The compression that an object's first bytes show. */
export function codecOf(start: Uint8Array): Codec | undefined {
  return CODECS.find(({ magics }) => magics.some((magic) => hasMagic(start, magic)));
}

/** A name without its compression suffix. */
export function withoutCompressionSuffix(name: string): string {
  return name.replace(ENDINGS, "");
}
