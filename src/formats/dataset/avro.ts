import { Buffer } from "node:buffer";
import { inflateRawSync, zstdDecompressSync } from "node:zlib";
import avsc from "avsc";
import { snappyUncompress } from "hyparquet/src/snappy.js";
import { corrupt, messageOf } from "../../base/failure.ts";
import { MIB } from "../../base/units.ts";
import { exactInteger } from "../../base/value.ts";

const { Type, types } = avsc;
const MAX_BLOCK_BYTES = { maxOutputLength: 64 * MIB };
const SYNC = { type: "fixed", name: "Sync", size: 16 } as const;
const HEADER = Type.forSchema({
  type: "record",
  name: "Header",
  fields: [
    { name: "magic", type: { type: "fixed", name: "Magic", size: 4 } },
    { name: "meta", type: { type: "map", values: "bytes" } },
    { name: "sync", type: SYNC },
  ],
});
const BLOCK = Type.forSchema({
  type: "record",
  name: "Block",
  fields: [{ name: "count", type: "long" }, { name: "data", type: "bytes" }, {
    name: "sync",
    type: SYNC,
  }],
});

/** The library refuses integers past 2⁵³, which ids and partition values may be. */
const EXACT_LONG = types.LongType.__with({
  fromBuffer: (bytes: Buffer) => exactInteger(bytes.readBigInt64LE()),
  toBuffer: () => Buffer.alloc(8),
  fromJSON: Number,
  toJSON: Number,
  isValid: (value: unknown) => typeof value === "number" || typeof value === "bigint",
  compare: () => 0,
});

const CODECS = new Map<string, (data: Buffer) => Buffer>([
  ["null", (data) => data],
  ["deflate", (data) => inflateRawSync(data, MAX_BLOCK_BYTES)],
  ["zstandard", (data) => zstdDecompressSync(data, MAX_BLOCK_BYTES)],
  ["snappy", unsnap],
]);

/** The records of an Avro file. The library's own reader takes a cut file for a whole one. */
export function avroRecords<T>(path: string, bytes: Uint8Array): T[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const records: T[] = [];
  try {
    let [header, offset] = take(HEADER, buffer, 0);
    const codec = String(header.meta["avro.codec"] ?? "null");
    const decompress = CODECS.get(codec);
    if (!decompress) throw new Error(`its codec ${codec} is unknown`);
    const type = Type.forSchema(JSON.parse(String(header.meta["avro.schema"])), {
      registry: { long: EXACT_LONG },
    });
    while (offset < buffer.length) {
      let block;
      [block, offset] = take(BLOCK, buffer, offset);
      if (!block.sync.equals(header.sync)) throw new Error("a block does not end as it should");
      const data = decompress(block.data);
      for (let at = 0, count = 0; count < Math.min(block.count, data.length); count++) {
        [records[records.length], at] = take(type, data, at);
      }
    }
    return records;
  } catch (error) {
    throw corrupt(`${path} is damaged: ${messageOf(error)}.`).causedBy(error);
  }
}

function take(type: avsc.Type, buffer: Buffer, start: number) {
  const { value, offset } = type.decode(buffer, start);
  if (offset <= start) throw new Error("it is cut short");
  return [value, offset] as const;
}

/** A block starts with its length, seven bits to a byte, and ends with a checksum. */
function unsnap(data: Buffer): Buffer {
  const digits = data.subarray(0, data.findIndex((byte) => byte < 0x80) + 1);
  const length = digits.reduceRight((sum, byte) => sum * 128 + (byte & 0x7f), 0);
  const output = Buffer.alloc(Math.min(length, MAX_BLOCK_BYTES.maxOutputLength));
  snappyUncompress(data.subarray(0, -4), output);
  return output;
}
