import { bytesOf, utf8 } from "./content.ts";

/** A Thrift struct by field number. Numbers are i32 and bigints i64. */
export interface Thrift {
  [field: number]: ThriftValue | undefined;
}
type ThriftValue =
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | Thrift
  | (Thrift | number | string)[];

function varint(value: bigint, into: number[]): void {
  for (; value > 127n; value >>= 7n) into.push(Number(value & 127n) | 128);
  into.push(Number(value));
}

function zigzag(value: number | bigint, into: number[]): void {
  varint(BigInt(value) << 1n ^ BigInt(value) >> 63n, into);
}

function typeOf(value: ThriftValue): number {
  if (typeof value === "boolean") return value ? 1 : 2;
  if (typeof value === "number" || typeof value === "bigint") {
    return typeof value === "number" ? 5 : 6;
  }
  return typeof value === "string" || value instanceof Uint8Array
    ? 8
    : Array.isArray(value)
    ? 9
    : 12;
}

/** The compact protocol, with every field number and list length written in full. */
function encode(value: ThriftValue, into: number[]): number[] {
  if (typeof value === "string") encode(utf8(value), into);
  else if (typeof value === "number" || typeof value === "bigint") zigzag(value, into);
  else if (value instanceof Uint8Array || Array.isArray(value)) {
    if (Array.isArray(value)) into.push(0xf0 | typeOf(value[0] ?? {}));
    varint(BigInt(value.length), into);
    if (Array.isArray(value)) value.forEach((item) => encode(item, into));
    else value.forEach((byte) => into.push(byte));
  } else if (typeof value === "object") {
    for (const [id, field] of Object.entries(value)) {
      if (field === undefined) continue;
      into.push(typeOf(field));
      zigzag(Number(id), into);
      encode(field, into);
    }
    into.push(0);
  }
  return into;
}

/** A Parquet file with this FileMetaData, after `dataSize` bytes of zeros. */
export function parquetFile(metadata: Thrift, dataSize = 0): Uint8Array {
  const footer = Uint8Array.from(encode({ 1: 2, 3: 0n, ...metadata }, []));
  const length = new Uint8Array(Uint32Array.of(footer.length).buffer);
  return bytesOf("PAR1", new Uint8Array(dataSize), footer, length, "PAR1");
}

/** A table of DOUBLE columns, each with its smallest and largest value, in one row group. */
export function doublesParquet(
  columns: Record<string, [min: number, max: number]>,
  dataSize = 0,
): Uint8Array {
  const bound = (value: number) => new Uint8Array(Float64Array.of(value).buffer);
  const names = Object.keys(columns);
  const chunks = Object.entries(columns).map(([name, [min, max]]) => ({
    2: 4n,
    3: {
      1: 5,
      2: [0],
      3: [name],
      4: 1,
      5: 10n,
      6: 80n,
      7: 60n,
      9: 4n,
      12: { 3: 0n, 5: bound(max), 6: bound(min) },
    },
  }));
  return parquetFile({
    2: [{ 4: "schema", 5: names.length }, ...names.map((name) => ({ 1: 5, 3: 1, 4: name }))],
    3: 10n,
    4: [{ 1: chunks, 2: 0n, 3: 10n }],
  }, dataSize);
}

/** A catalogue of many DOUBLE columns, with statistics for one row group. */
export function wideParquet(columns: number): Uint8Array {
  const entries = Array.from({ length: columns }, (_, at) => [`flux_${at}`, [at, at + 1]]);
  return doublesParquet(Object.fromEntries(entries), 100_000);
}
