import { viewOf } from "../../base/bytes.ts";
import { listAt, numberAt, shortestFloat, textAt, type Value, valueAt } from "../../base/value.ts";
import type { ArrayNode } from "../shared/arrays/model.ts";

type Type = Pick<ArrayNode, "datatype" | "fields">;

const NUMBERS = new Map([["i", "int"], ["u", "uint"], ["f", "float"], ["c", "complex"]]);
const OTHERS = new Map([["b", "bool"], ["O", "object"], ["M", "datetime64"], ["m", "timedelta64"]]);
/** Version 3's types of a fixed length, with NumPy's letter and the bytes in a character. */
const SIZED = new Map<string, [letter: string, width: number]>([
  ["fixed_length_utf32", ["U", 4]],
  ["null_terminated_bytes", ["S", 1]],
  ["raw_bytes", ["V", 1]],
]);
const VARIABLE = new Map([["string", "str"], ["bytes", "object"], [
  "variable_length_bytes",
  "object",
]]);

/** The type that version 2's `dtype` stands for. */
export function typeOfV2(dtype: Value | undefined): Type {
  if (typeof dtype !== "string") return compound(listAt(dtype), typeOfV2);
  const [, kind = "", size, unit = ""] = /^[<>|=]?(\w)(\d*)(\[.*\])?$/.exec(dtype) ?? [];
  const [number, other] = [NUMBERS.get(kind), OTHERS.get(kind)];
  if (number) return { datatype: number + 8 * Number(size) };
  return { datatype: other ? other + unit : dtype.replace(/^[<>|=]/, "") };
}

/** The type that version 3's `data_type` stands for, under the name that version 2 would give it. */
export function typeOfV3(type: Value | undefined): Type {
  const name = (textAt(type) ?? textAt(type, "name") ?? "").replace(/^numpy\./, "");
  const details = valueAt(type, "configuration");
  if (/^struct(ured)?$/.test(name)) return compound(listAt(details, "fields"), typeOfV3);
  const [letter, width = 1] = SIZED.get(name) ?? [];
  if (letter) return { datatype: letter + (numberAt(details, "length_bytes") ?? 0) / width };
  if (/^r\d+$/.test(name)) return { datatype: `V${Number(name.slice(1)) / 8}` };
  const unit = textAt(details, "unit") ?? "generic";
  const scale = numberAt(details, "scale_factor") ?? 1;
  if (unit === "generic") return { datatype: VARIABLE.get(name) ?? name };
  return { datatype: `${name}[${scale === 1 ? "" : scale}${unit.replace("μ", "u")}]` };
}

/** A fill value as NetCDF would have it. xarray writes a float of version 3 as a double in Base64. */
export function fillValueOf(written: Value, datatype: string): Value {
  if (datatype.startsWith("complex") && Array.isArray(written)) {
    const part = `float${Number(datatype.slice("complex".length)) / 2}`;
    return new Map(["r", "i"].map((name, at) => [name, fillValueOf(written[at] ?? null, part)]));
  }
  const text = textAt(written) ?? "";
  if (/^S\d/.test(datatype)) {
    return typeof written === "string" && isBase64(text)
      ? atob(text).replaceAll("\0", "")
      : written;
  }
  if (!datatype.startsWith("float")) return written;
  const isPacked = /^[^=]{11}=$/.test(text) && isBase64(text);
  const number = isPacked
    ? viewOf(Uint8Array.fromBase64(text)).getFloat64(0, true)
    : Number(text || NaN);
  if (Number.isNaN(number) && !isPacked && text !== "NaN") return written;
  return datatype === "float32" && Number.isFinite(number)
    ? shortestFloat(Math.fround(number))
    : number;
}

function isBase64(text: string): boolean {
  return text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text);
}

function compound(fields: Value[], typeOf: (type: Value | undefined) => Type): Type {
  const entries = fields.map((field): [string, string] => [
    textAt(field, "0") ?? textAt(field, "name") ?? "",
    typeOf(valueAt(field, "1") ?? valueAt(field, "data_type")).datatype,
  ]);
  return { datatype: "compound", fields: new Map(entries) };
}
