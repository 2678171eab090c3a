import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { concat, hasMagic, viewOf } from "../../base/bytes.ts";
import { beyondReader, corrupt, messageOf } from "../../base/failure.ts";
import { headerLimit, tooLarge, truncated } from "../../base/limits.ts";
import { byteSize, grouped } from "../../base/units.ts";
import {
  ByteLimitReached,
  type ByteSource,
  FIRST_READ,
  readRange,
} from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import { endsAsParquet } from "../sniff.ts";

/** A file ends with its footer, the footer's length in four bytes, and four of magic. */
const TRAILER = 8;
const MAGIC = 4;
const UTF8 = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * A Thrift struct, read by the field numbers in parquet.thrift. A field of the wrong type counts as
 * absent. hyparquet's own metadata reader is not used, since it throws on a `geo` value that is
 * not JSON, and gives unsigned and decimal statistics as signed or rounded numbers.
 */
export class Struct {
  constructor(private readonly fields: object) {}

  /** The number of the first field that is set, which tells a union's case. */
  get unionCase(): number {
    return Number(Object.keys(this.fields)[0]?.slice("field_".length));
  }

  integer(id: number): bigint | undefined {
    const value = this.#field(id);
    return typeof value === "bigint" || Number.isInteger(value)
      ? BigInt(value as number)
      : undefined;
  }

  number(id: number): number | undefined {
    const value = this.#field(id);
    return typeof value === "bigint" || Number.isInteger(value) ? Number(value) : undefined;
  }

  double(id: number): number | undefined {
    const value = this.#field(id);
    return typeof value === "number" ? value : undefined;
  }

  flag(id: number): boolean {
    return this.#field(id) === true;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.#field(id);
    return value instanceof Uint8Array ? value : undefined;
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && UTF8.decode(bytes);
  }

  struct(id: number): Struct | undefined {
    const value = this.#field(id);
    return value instanceof Object ? new Struct(value) : undefined;
  }

  structs(id: number): Struct[] {
    return this.list(id).map((item) => new Struct(Object(item)));
  }

  list(id: number): unknown[] {
    const value = this.#field(id);
    return Array.isArray(value) ? value : [];
  }

  #field(id: number): unknown {
    return (this.fields as Record<string, unknown>)[`field_${id}`];
  }
}

/** Fetches the FileMetaData. `tail` is the object's last bytes, if they are at hand. */
export async function readFooter(
  source: ByteSource,
  options: ReadOptions,
  tail?: Uint8Array,
): Promise<{ footer: Uint8Array; start: number }> {
  const { size } = source;
  if (size === null) {
    throw beyondReader("The server does not report the size, so the footer cannot be found.");
  }
  tail ??= await readRange(source, Math.max(0, size - FIRST_READ), FIRST_READ);
  if (tail.length < TRAILER && tail.length < size) throw new ByteLimitReached();
  if (size < MAGIC + TRAILER || !endsAsParquet(tail)) {
    throw truncated(
      "A Parquet file ends with its footer and PAR1, and these have not come yet",
      size,
    );
  }
  if (hasMagic(tail, "PARE", tail.length - MAGIC)) {
    const magicAt = grouped(size - MAGIC);
    throw beyondReader(
      `The footer is encrypted (PARE at byte ${magicAt}), and s3peek has no key for it.`,
    );
  }
  const length = viewOf(tail).getUint32(tail.length - TRAILER, true);
  const start = size - TRAILER - length;
  if (start < MAGIC) {
    const claim = `Byte ${grouped(size - TRAILER)} gives the footer ${grouped(length)} bytes`;
    throw corrupt(`${claim}, which is more than the object holds.`);
  }
  if (length > headerLimit(options)) {
    const what = `The footer of ${byteSize(length)} at byte ${grouped(start)}`;
    throw tooLarge(what, headerLimit(options));
  }
  const missing = size - tail.length - start;
  if (missing > 0 && length + TRAILER > (options.maxBytes ?? Infinity)) {
    throw new ByteLimitReached();
  }
  const bytes = missing > 0
    ? concat([await readRange(source, start, missing), tail])
    : tail.subarray(-missing);
  return { footer: bytes.subarray(0, length), start };
}

/** Decodes a FileMetaData that starts at this byte of its file. */
export function decodeFooter(footer: Uint8Array, start: number): Struct {
  const reader = { view: viewOf(footer), offset: 0 };
  try {
    return new Struct(deserializeTCompactProtocol(reader));
  } catch (error) {
    const cause = error instanceof RangeError ? "a value overruns it" : messageOf(error);
    throw corrupt(`The footer is damaged near byte ${grouped(start + reader.offset)}: ${cause}.`)
      .causedBy(error);
  }
}
