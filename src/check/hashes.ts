/**
 * The checksums that manifests and stores give for whole objects.
 * @module
 */
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";

/** A checksum of the bytes so far. */
interface Hasher {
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

/** Works out some checksums of one object. */
export interface Hashing {
  /** It gives a promise where the caller must wait before it adds more. */
  add(bytes: Uint8Array): Promise<void> | void;
  /** The digests in hexadecimal, by their algorithms. */
  finish(): Promise<Map<string, string>>;
}

/** Works out checksums on this thread. */
export async function startHashing(algorithms: string[]): Promise<Hashing> {
  const hashers = new Map<string, Hasher>();
  for (const [name, create] of HASHERS) {
    if (algorithms.includes(name)) hashers.set(name, await create());
  }
  return {
    add: (bytes) => hashers.forEach((hasher) => hasher.update(bytes)),
    finish: () =>
      Promise.resolve(new Map(hashers.entries().map(([name, one]) => [name, one.digest("hex")]))),
  };
}

function newCrc32(): Hasher {
  let crc = 0;
  return {
    update: (bytes) => crc = crc32(bytes, crc),
    digest: () => crc.toString(16).padStart(8, "0"),
  };
}
