import { viewOf } from "../../base/bytes.ts";
import { exactInteger, type Scalar, shortestFloat } from "../../base/value.ts";
import type { Struct } from "./footer.ts";
import type { LogicalType } from "./logical_type.ts";
import type { ColumnStatistics, Field } from "./schema.ts";

/** A stored value in a form that sorts as its column does. */
type Sortable = boolean | number | bigint | Uint8Array;

const TICKS_IN_SECOND: Record<string, bigint> = {
  MILLIS: 1000n,
  MICROS: 10n ** 6n,
  NANOS: 10n ** 9n,
};
/** No decimal type in use has more digits, and a damaged footer could ask for billions. */
const MAX_DECIMAL_BYTES = 128;

/** Adds up a leaf's ColumnMetaData, one for each row group. */
export function statisticsOf(leaf: Field, chunks: (Struct | undefined)[]): ColumnStatistics {
  let nulls: bigint | undefined = 0n;
  let [min, max]: (Sortable | undefined)[] = [];
  let hasBounds = true;
  for (const chunk of chunks) {
    const statistics = chunk?.struct(12);
    const nullCount = statistics?.integer(3);
    const valueCount = chunk?.integer(5);
    if (valueCount === 0n) continue;
    nulls = nulls === undefined || nullCount === undefined ? undefined : nulls + nullCount;
    if (nullCount !== undefined && nullCount === valueCount) continue;
    // The older pair of fields was always compared as signed, which is wrong for other types.
    const bound = (id: number, older: number) =>
      decode(
        statistics?.bytes(id) ?? (isSigned(leaf) ? statistics?.bytes(older) : undefined),
        leaf,
      );
    const [low, high] = [bound(6, 2), bound(5, 1)];
    if (low === undefined || high === undefined) hasBounds = false;
    else {
      if (min === undefined || isLess(low, min)) min = low;
      if (max === undefined || isLess(max, high)) max = high;
    }
  }
  return {
    null_count: nulls === undefined ? null : exactInteger(nulls),
    min: hasBounds && min !== undefined ? present(min, leaf.logical) : null,
    max: hasBounds && max !== undefined ? present(max, leaf.logical) : null,
    ...sizesOf(chunks),
  };
}

/** The bytes that some ColumnMetaData count, as stored and raw. */
export function sizesOf(
  chunks: (Struct | undefined)[],
): Pick<ColumnStatistics, "compressed_bytes" | "uncompressed_bytes"> {
  const sum = (id: number) => chunks.reduce((total, chunk) => total + (chunk?.number(id) ?? 0), 0);
  return { compressed_bytes: sum(7), uncompressed_bytes: sum(6) };
}

function isSigned({ physical, logical }: Field): boolean {
  return !physical?.endsWith("BYTE_ARRAY") && (logical?.name !== "INT" || logical.isSigned);
}

function decode(bytes: Uint8Array | undefined, leaf: Field): Sortable | undefined {
  if (!bytes) return;
  const { physical, logical } = leaf;
  const view = viewOf(bytes);
  const label = logical?.name === "plain" ? logical.label : "";
  const unlessNaN = (number: number) => Number.isNaN(number) ? undefined : number;
  switch (`${physical}/${bytes.length}`) {
    case "BOOLEAN/1":
      return bytes[0] !== 0;
    case "INT32/4":
      return BigInt(isSigned(leaf) ? view.getInt32(0, true) : view.getUint32(0, true));
    case "INT64/8":
      return isSigned(leaf) ? view.getBigInt64(0, true) : view.getBigUint64(0, true);
    case "FLOAT/4":
      return unlessNaN(shortestFloat(view.getFloat32(0, true)));
    case "DOUBLE/8":
      return unlessNaN(view.getFloat64(0, true));
  }
  // INT96, intervals and geometries have no order.
  if (!physical?.endsWith("BYTE_ARRAY") || /^(INTERVAL|GEO)/.test(label)) return;
  if (label === "FLOAT16") {
    return bytes.length === 2 ? unlessNaN(view.getFloat16(0, true)) : undefined;
  }
  if (logical?.name !== "DECIMAL") return bytes;
  if (bytes.length > MAX_DECIMAL_BYTES) return;
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${hex(bytes)}`));
}

function isLess(a: Sortable, b: Sortable): boolean {
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return a < b;
  const differsAt = a.findIndex((byte, index) => byte !== b[index]);
  return differsAt < 0 ? a.length < b.length : (a[differsAt] ?? 0) < (b[differsAt] ?? -1);
}

function present(value: Sortable, logical: LogicalType | undefined): Scalar {
  const label = logical?.name === "plain" ? logical.label : "";
  if (value instanceof Uint8Array) {
    if (label === "UUID") return hex(value).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    const text = new TextDecoder().decode(value);
    return /^(STRING|ENUM|JSON)$/.test(label) || /^[ -~]*$/.test(text) ? text : `0x${hex(value)}`;
  }
  if (typeof value !== "bigint") return value;
  if (logical?.name === "DECIMAL") return decimal(value, logical.scale);
  if (label === "DATE") return instant(value * 86_400n, 1n)?.split("T")[0] ?? exactInteger(value);
  if (logical?.name !== "TIME" && logical?.name !== "TIMESTAMP") return exactInteger(value);
  const text = instant(value, TICKS_IN_SECOND[logical.unit] ?? 1n);
  if (!text) return exactInteger(value);
  return logical.name === "TIME"
    ? text.slice(text.indexOf("T") + 1)
    : text + (logical.isUtc ? "Z" : "");
}

/** As text, since a double would round it. */
function decimal(unscaled: bigint, scale: number): Scalar {
  if (scale <= 0 || scale > 3 * MAX_DECIMAL_BYTES) return String(unscaled);
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** ISO 8601 with every digit of the fraction, or undefined beyond the years that Date knows. */
function instant(ticks: bigint, perSecond: bigint): string | undefined {
  const fraction = (ticks % perSecond + perSecond) % perSecond;
  const date = new Date(Number((ticks - fraction) / perSecond) * 1000);
  if (Number.isNaN(date.getTime())) return;
  const digits = fraction === 0n ? "" : `.${String(perSecond + fraction).slice(1)}`;
  return date.toISOString().slice(0, -".000Z".length) + digits;
}

function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");
}
