import { constants, zstdCompressSync, zstdDecompressSync } from "node:zlib";
import { Failure } from "../../base/failure.ts";
import { MIB } from "../../base/units.ts";

/** No section that s3peek writes is larger, so a file that claims one is damaged. */
const MAX_SECTION_BYTES = 256 * MIB;
const MIN_CHUNK_BYTES = 64;

/** A section's bytes as they are stored. */
export function compressed(bytes: Uint8Array): Uint8Array {
  // On headers, the fastest level is also about the smallest.
  const params = { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_checksumFlag]: 1 };
  return zstdCompressSync(bytes, { params });
}

/** A section's content. It throws unless that has `size` bytes and matches its checksum. */
export function decompressed(stored: Uint8Array, size: number): Uint8Array {
  if (!(size <= MAX_SECTION_BYTES)) throw new Error("a section is too large");
  // Decompressing into one buffer is six times as fast as into the usual small ones.
  const options = { chunkSize: size + MIN_CHUNK_BYTES, maxOutputLength: size + 1 };
  const bytes = zstdDecompressSync(stored, options);
  if (bytes.length !== size) throw new Error("a section has the wrong length");
  return bytes;
}

/** The failure for an index that cannot be read as it was written. */
export function damaged(uri: string, cause: string): Failure {
  return new Failure("corrupt", `The index is cut off or damaged: ${uri}`, cause);
}
