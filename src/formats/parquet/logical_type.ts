import { ConvertedTypes } from "hyparquet/src/constants.js";
import type { Struct } from "./footer.ts";

/** What a column's stored values mean. */
export type LogicalType =
  | { name: "DECIMAL"; precision: number; scale: number }
  | { name: "TIME" | "TIMESTAMP"; unit: string; isUtc: boolean }
  | { name: "INT"; bits: number; isSigned: boolean }
  /** A geometry has the name of its reference system, unless that is degrees. */
  | { name: "plain"; label: string; crs?: string };

/** The cases of the LogicalType union that have no parameters worth showing. */
const PLAIN_CASES = new Map([
  [1, "STRING"],
  [2, "MAP"],
  [3, "LIST"],
  [4, "ENUM"],
  [6, "DATE"],
  [11, "NULL"],
  [12, "JSON"],
  [13, "BSON"],
  [14, "UUID"],
  [15, "FLOAT16"],
  [16, "VARIANT"],
  [17, "GEOMETRY"],
  [18, "GEOGRAPHY"],
]);
const TIME_UNITS = [undefined, "MILLIS", "MICROS", "NANOS"];

/** A SchemaElement's `logicalType`, or else its older `converted_type`. */
export function logicalTypeOf(element: Struct): LogicalType | undefined {
  const union = element.struct(10);
  return (union && fromUnion(union)) ?? fromConverted(element);
}

/** `STRING`, `DECIMAL(9, 2)`, `TIMESTAMP(MICROS, UTC)`, `UINT32`. */
export function labelOfType(type: LogicalType): string {
  switch (type.name) {
    case "plain":
      return type.label;
    case "DECIMAL":
      return `DECIMAL(${type.precision}, ${type.scale})`;
    case "INT":
      return `${type.isSigned ? "" : "U"}INT${type.bits}`;
    default:
      return `${type.name}(${type.unit}${type.isUtc ? ", UTC" : ""})`;
  }
}

function fromUnion(union: Struct): LogicalType | undefined {
  const { unionCase } = union;
  const fields = union.struct(unionCase);
  const label = PLAIN_CASES.get(unionCase);
  if (label || !fields) return label ? { name: "plain", label, crs: fields?.text(1) } : undefined;
  const unit = TIME_UNITS[fields.struct(2)?.unionCase ?? 0];
  switch (unionCase) {
    case 5:
      return { name: "DECIMAL", scale: fields.number(1) ?? 0, precision: fields.number(2) ?? 0 };
    case 7:
    case 8:
      if (!unit) return;
      return { name: unionCase === 7 ? "TIME" : "TIMESTAMP", unit, isUtc: fields.flag(1) };
    case 10:
      return { name: "INT", bits: fields.number(1) ?? 0, isSigned: fields.flag(2) };
  }
}

function fromConverted(element: Struct): LogicalType | undefined {
  const converted: string | undefined = ConvertedTypes[element.number(6) ?? -1];
  if (!converted) return;
  const [name, detail = ""] = converted.split("_");
  switch (name) {
    case "DECIMAL":
      return { name, scale: element.number(7) ?? 0, precision: element.number(8) ?? 0 };
    case "TIME":
    case "TIMESTAMP":
      return { name, unit: detail, isUtc: true };
    case "INT":
    case "UINT":
      return { name: "INT", bits: Number(detail), isSigned: name === "INT" };
    default:
      return { name: "plain", label: name === "UTF8" ? "STRING" : converted };
  }
}
