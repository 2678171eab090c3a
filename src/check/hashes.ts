/**
 * The checksums that manifests and stores give for whole objects.
 * @module
 */
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";

/** A checksum of the bytes so far. */
export interface Hasher {
  update(bytes: Uint8Array): unknown;
  digest(encoding: "hex"): string;
}

const loadLibrary = () => import("hash-wasm");
const builtIn = (name: string) => [name, () => createHash(name)] as const;

/** The quickest first. A CRC is given by its polynomial, with the bits reversed. */
export const HASHERS: ReadonlyMap<string, () => Hasher | Promise<Hasher>> = new Map<
  string,
  () => Hasher | Promise<Hasher>
>([
  ["crc32", newCrc32],
  ["crc32c", async () => (await loadLibrary()).createCRC32(0x82f63b78)],
  ["crc64nvme", async () => (await loadLibrary()).createCRC64("9a6c9329ac4bc9b5")],
  ...["sha1", "sha256", "md5", "sha224", "sha384", "sha512"].map(builtIn),
]);

function newCrc32(): Hasher {
  let crc = 0;
  return {
    update: (bytes) => crc = crc32(bytes, crc),
    digest: () => crc.toString(16).padStart(8, "0"),
  };
}
