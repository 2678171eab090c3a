import { lenientText } from "../../base/bytes.ts";
import { beyondReader, corrupt } from "../../base/failure.ts";
import { tooLarge, truncated } from "../../base/limits.ts";
import { grouped, KIB, MIB } from "../../base/units.ts";
import { type ByteSource, FIRST_READ, readRange, readSizeAfter } from "../../store/byte_source.ts";
import { isTar } from "../sniff.ts";

/** A file or a link in a tar archive. */
export interface TarEntry {
  name: string;
  kind: "file" | "sparse file" | "hard link" | "symbolic link";
  size: number;
  /** The offset of its data. */
  start: number;
  /** For a link: the name that it leads to. */
  target: string;
}

const BLOCK = 512;
/** Enough for a header with the blocks that extend it. */
const HOP_READ = 4 * KIB;
const MAX_EXTENSION_BYTES = MIB;
const MAX_HEADERS = 1_000_000;
const KINDS = new Map<string, TarEntry["kind"]>([
  ["", "file"],
  ["0", "file"],
  ["7", "file"],
  ["S", "sparse file"],
  ["1", "hard link"],
  ["2", "symbolic link"],
]);
/** The types of header whose data belong to the next: GNU's long names, and pax's records. */
const EXTENDS_NEXT = /^[LKxX]$/;
/** In GNU's old sparse form, these bytes say that another block of the map of holes follows. */
const MAP_GOES_ON = { inHeader: 482, inMap: 504 };

/** Reads a tar's headers in order, in the v7, ustar, GNU and pax forms, and hops over its data. */
export class TarHeaders {
  /** The offset of the next header. */
  offset = 0;
  hasEnded = false;
  #headers = 0;
  /** Where the latest run of small members began. A read grows with that run. */
  #runStart = 0;

  constructor(private readonly source: ByteSource) {}

  /** The next file or link. Undefined at the end. */
  async next(): Promise<TarEntry | undefined> {
    let extended = new Map<string, string>();
    for (let block; !this.hasEnded && (block = await this.#header());) {
      const type = text(block, 156, 1);
      if (EXTENDS_NEXT.test(type)) {
        extended = new Map([...extended, ...await this.#extension(block, type)]);
        continue;
      }
      const entry = await this.#entry(block, type, extended);
      if (entry) return entry;
      extended.clear();
    }
    this.hasEnded = true;
  }

  async #header(): Promise<Uint8Array | undefined> {
    const { source, offset } = this;
    const wanted = readSizeAfter(offset - this.#runStart, HOP_READ);
    // Bytes that come from a decoder cannot be read twice, and need no reading ahead.
    if (!source.compression) await source.read(offset, wanted);
    const block = await readRange(source, offset, BLOCK);
    if (block.length < BLOCK) {
      throw truncated(
        "A tar ends with an empty block, and this has not come yet",
        source.size ?? offset,
      );
    }
    if (block.every((byte) => byte === 0)) return;
    if (!isTar(block)) throw damaged(offset, "its checksum is wrong");
    if (++this.#headers > MAX_HEADERS) {
      throw beyondReader(`The tar has more than the limit of ${grouped(MAX_HEADERS)} headers.`);
    }
    this.offset += BLOCK;
    return block;
  }

  async #extension(block: Uint8Array, type: string): Promise<[string, string][]> {
    const size = this.#size(numberIn(block, 124));
    if (size > MAX_EXTENSION_BYTES) throw tooLarge("A tar's extended header", MAX_EXTENSION_BYTES);
    const data = await readRange(this.source, this.offset, size);
    this.offset += padded(size);
    if (type === "L") return [["path", text(data, 0, size)]];
    return type === "K" ? [["linkpath", text(data, 0, size)]] : paxRecords(data);
  }

  /** Undefined for a folder, a device and the like. */
  async #entry(
    block: Uint8Array,
    type: string,
    extended: Map<string, string>,
  ): Promise<TarEntry | undefined> {
    const hasData = !/^[1-6]$/.test(type);
    const stored = hasData ? this.#size(Number(extended.get("size") ?? numberIn(block, 124))) : 0;
    for (let goesOn = type === "S" && block[MAP_GOES_ON.inHeader]; goesOn; this.offset += BLOCK) {
      goesOn = (await readRange(this.source, this.offset, BLOCK))[MAP_GOES_ON.inMap];
    }
    const start = this.offset;
    this.offset += padded(stored);
    if (stored >= FIRST_READ) this.#runStart = this.offset;
    // GNU's form keeps times where POSIX's keeps the start of a long name.
    const folder = text(block, 257, 6) === "ustar" ? text(block, 345, 155) : "";
    const name = extended.get("GNU.sparse.name") ?? extended.get("path") ??
      (folder && `${folder}/`) + text(block, 0, 100);
    const sparseSize = type === "S"
      ? numberIn(block, 483)
      : extended.get("GNU.sparse.realsize") ?? extended.get("GNU.sparse.size");
    const kind = sparseSize === undefined ? KINDS.get(type) : "sparse file";
    if (!kind || name.endsWith("/")) return;
    const target = extended.get("linkpath") ?? text(block, 157, 100);
    return { name, kind, size: this.#size(Number(sparseSize ?? stored)), start, target };
  }

  #size(size: number): number {
    if (Number.isSafeInteger(size) && size >= 0) return size;
    throw damaged(this.offset - BLOCK, "its size is not a number");
  }
}

function damaged(offset: number, cause: string) {
  return corrupt(`The tar header at byte ${grouped(offset)} is damaged: ${cause}.`);
}

function padded(size: number): number {
  return Math.ceil(size / BLOCK) * BLOCK;
}

function text(bytes: Uint8Array, start: number, length: number): string {
  const field = bytes.subarray(start, start + length);
  return lenientText(field.includes(0) ? field.subarray(0, field.indexOf(0)) : field);
}

/** A field of 12 bytes is octal, or from 8 GiB on, binary after a first byte of 0x80. */
function numberIn(block: Uint8Array, start: number): number {
  if (block[start] !== 0x80) return Number(`0o0${text(block, start, 12).trim()}`);
  return block.subarray(start + 1, start + 12).reduce((sum, byte) => sum * 256 + byte, 0);
}

/** Each record is its length in bytes, a blank, `name=value` and a line's end. */
function paxRecords(data: Uint8Array): [string, string][] {
  const records: [string, string][] = [];
  for (let at = 0, length; (length = parseInt(text(data, at, 10))) > 0; at += length) {
    const [, name, value] = /^\d+ ([^=]+)=(.+)\n$/s.exec(text(data, at, length)) ?? [];
    if (name && value) records.push([name, value]);
  }
  return records;
}
