import { exactInteger, type Scalar, shortestFloat } from "../../../base/value.ts";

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

/** An attribute's text: UTF-8 where it is that, and else Windows-1252, without the NULs that pad it. */
export function attributeText(bytes: Uint8Array): string {
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes).replaceAll("\0", "");
  } catch {
    return new TextDecoder("windows-1252").decode(bytes).replaceAll("\0", "");
  }
}
