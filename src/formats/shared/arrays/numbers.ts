import { viewOf } from "../../../base/bytes.ts";
import { exactInteger, type Scalar, shortestFloat, type Value } from "../../../base/value.ts";
import type { ArrayNode } from "./model.ts";

/** The number at an offset, of a type with NumPy's name. Null for a type that JavaScript lacks. */
export function numberIn(
  view: DataView,
  offset: number,
  datatype: string,
  isLittle: boolean,
): Scalar {
  switch (datatype) {
    case "int8":
      return view.getInt8(offset);
    case "uint8":
      return view.getUint8(offset);
    case "int16":
      return view.getInt16(offset, isLittle);
    case "uint16":
      return view.getUint16(offset, isLittle);
    case "int32":
      return view.getInt32(offset, isLittle);
    case "uint32":
      return view.getUint32(offset, isLittle);
    case "int64":
      return exactInteger(view.getBigInt64(offset, isLittle));
    case "uint64":
      return exactInteger(view.getBigUint64(offset, isLittle));
    case "float16":
      return view.getFloat16(offset, isLittle);
    case "float32":
      return shortestFloat(view.getFloat32(offset, isLittle));
    case "float64":
      return view.getFloat64(offset, isLittle);
    default:
      return null;
  }
}

/** The bytes in a number of a type with NumPy's name. Undefined for any other type. */
export function numberSize(datatype: string): number | undefined {
  const bits = /^(?:u?int(8|16|32|64)|float(16|32|64))$/.exec(datatype);
  return bits ? Number(bits[1] ?? bits[2]) / 8 : undefined;
}

/** The bytes in an item of text of a fixed length. Undefined for any other type. */
export function textSize(datatype: string): number | undefined {
  return /^S\d+$/.test(datatype) ? Number(datatype.slice(1)) : undefined;
}

/** All the numbers in some bytes. A float of single precision keeps its exact value, and text gives its bytes. */
export function numbersIn(bytes: Uint8Array, datatype: string, isLittle: boolean): Float64Array {
  if (textSize(datatype)) return Float64Array.from(bytes);
  const [view, size = 1] = [viewOf(bytes), numberSize(datatype)];
  const numbers = new Float64Array(Math.floor(bytes.length / size));
  for (let at = 0; at < numbers.length; at++) {
    numbers[at] = datatype === "float32"
      ? view.getFloat32(at * size, isLittle)
      : Number(numberIn(view, at * size, datatype, isLittle));
  }
  return numbers;
}

/** The stored numbers that mean a missing value, as {@link numbersIn} gives them. */
export function missingValuesOf(array: ArrayNode): number[] {
  const { datatype, attributes } = array;
  const stated = ["_FillValue", "missing_value"].flatMap((name) => attributes.get(name) ?? []);
  const hasDefault = (attributes.get("_FillValue") ?? null) === null && !isUnsigned(array);
  const unwritten = hasDefault || datatype.startsWith("float")
    ? DEFAULT_FILLS.get(datatype)
    : undefined;
  // xarray writes the smallest integer for "not a time".
  return [...stated, unwritten, datatype === "int64" ? -(2 ** 63) : undefined]
    .map((value) => value === "" ? NaN : Number(value)).filter((value) => !Number.isNaN(value))
    .map((value) => datatype === "float32" ? Math.fround(value) : value);
}

/** Whether a signed type holds unsigned numbers, as it must in classic NetCDF, which has no others. */
export function isUnsigned({ datatype, attributes }: ArrayNode): boolean {
  return datatype.startsWith("int") && /^true$/i.test(String(attributes.get("_Unsigned")));
}

/** What NetCDF's library leaves in a number that was never written, by its type. */
const DEFAULT_FILLS = new Map<string, Scalar>([
  ["int8", -127],
  ["int16", -32767],
  ["int32", -2147483647],
  ["int64", -9223372036854775806n],
  ["uint16", 65535],
  ["uint32", 4294967295],
  ["uint64", 18446744073709551614n],
  ["float32", 9.96921e36],
  ["float64", 9.969209968386869e36],
]);

/** A NetCDF variable's value, or null where that is its fill value, as in one that only has attributes. */
export function unlessFill(value: Value, { datatype, attributes }: ArrayNode): Value {
  return Object.is(value, attributes.get("_FillValue") ?? DEFAULT_FILLS.get(datatype))
    ? null
    : value;
}
