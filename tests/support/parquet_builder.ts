import { bytesOf, utf8 } from "./content.ts";

/** A Thrift struct by field number. Numbers are i32 and bigints i64. */
export interface Thrift {
  [field: number]: ThriftValue | undefined;
}
type ThriftValue = boolean | number | bigint | string | Uint8Array | Thrift | Thrift[];

function varint(value: bigint, into: number[]): void {
  for (; value > 127n; value >>= 7n) into.push(Number(value & 127n) | 128);
  into.push(Number(value));
}

function zigzag(value: number | bigint, into: number[]): void {
  varint(BigInt(value) << 1n ^ BigInt(value) >> 63n, into);
}

/** The compact protocol, with every field number written in full. */
function encode(struct: Thrift, into: number[]): number[] {
  for (const [id, given] of Object.entries(struct) as [string, ThriftValue | undefined][]) {
    const value = typeof given === "string" ? utf8(given) : given;
    const start = (type: number) => (into.push(type), zigzag(Number(id), into));
    if (typeof value === "boolean") start(value ? 1 : 2);
    else if (typeof value === "number" || typeof value === "bigint") {
      start(typeof value === "number" ? 5 : 6);
      zigzag(value, into);
    } else if (value instanceof Uint8Array) {
      start(8);
      varint(BigInt(value.length), into);
      value.forEach((byte) => into.push(byte));
    } else if (Array.isArray(value)) {
      start(9);
      into.push(0xfc);
      varint(BigInt(value.length), into);
      value.forEach((item) => encode(item, into));
    } else if (value) {
      start(12);
      encode(value, into);
    }
  }
  into.push(0);
  return into;
}

/** A Parquet file with this FileMetaData, after `dataSize` bytes of zeros. */
export function parquetFile(metadata: Thrift, dataSize = 0): Uint8Array {
  const footer = Uint8Array.from(encode({ 1: 2, 3: 0n, ...metadata }, []));
  const length = new Uint8Array(Uint32Array.of(footer.length).buffer);
  return bytesOf("PAR1", new Uint8Array(dataSize), footer, length, "PAR1");
}

/** A catalogue of many DOUBLE columns, with statistics for one row group. */
export function wideParquet(columns: number): Uint8Array {
  const bound = (value: number) => new Uint8Array(Float64Array.of(value).buffer);
  const indexes = Array.from({ length: columns }, (_, index) => index);
  const chunk = (index: number) => ({
    3: { 1: 5, 4: 1, 5: 10n, 6: 80n, 7: 60n, 12: { 3: 0n, 5: bound(index + 1), 6: bound(index) } },
  });
  return parquetFile({
    2: [
      { 4: "schema", 5: columns },
      ...indexes.map((index) => ({ 1: 5, 3: 1, 4: `flux_${index}` })),
    ],
    3: 10n,
    4: [{ 1: indexes.map(chunk), 3: 10n }],
  }, 100_000);
}
