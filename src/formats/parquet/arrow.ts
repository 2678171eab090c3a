import { type DataType, type Field, tableFromIPC, Type } from "@uwdata/flechette";
import { annotationsFrom, type TableColumn } from "../shared/columns.ts";

const TIME_UNITS = ["s", "ms", "us", "ns"];
const FLOATS = ["halffloat", "float", "double"];
/** A valid schema is decoded in fewer than this many reads of each byte. */
const MAX_READS_PER_BYTE = 16;

/** The columns of an `ARROW:schema`, which is an IPC message in Base64. */
export function arrowColumns(base64: string): TableColumn[] {
  return tableFromIPC(bounded(Uint8Array.fromBase64(base64))).schema.fields.map(columnOf);
}

/** The library trusts every count and offset, so a damaged one could keep it busy for minutes. */
function bounded(bytes: Uint8Array): Uint8Array {
  let looks = MAX_READS_PER_BYTE * bytes.length;
  return new Proxy(bytes, {
    get(target, key) {
      const value: unknown = target[key as unknown as number];
      if (looks-- < 0) throw new RangeError("The schema does not end");
      return typeof value === "function" ? value.bind(target) : value;
    },
  });
}

function columnOf({ name, type, metadata }: Field): TableColumn {
  const said = new Map([...metadata ?? []].map(([key, text]) => [key.toLowerCase(), text]));
  const extension = said.get("arrow:extension:name");
  // A map's keys and values are the fields of its one child.
  const holder = type.typeId === Type.Map ? type.children[0]?.type ?? type : type;
  return {
    name,
    type: "",
    ...annotationsFrom((key) => said.get(key)),
    arrow_type: extension ? `extension<${extension}>` : misleads(type) ? nameOf(type) : undefined,
    children: "children" in holder ? holder.children.map(columnOf) : undefined,
  };
}

/** Whether Parquet stores the type as another. */
function misleads(type: DataType): boolean {
  switch (type.typeId) {
    case Type.Timestamp:
      return type.unit === 0 || !/^(UTC|\+00:00|)$/.test(type.timezone ?? "");
    case Type.Time:
      return type.unit === 0;
    case Type.Date:
      return type.unit !== 0;
    default:
      return [Type.Duration, Type.Dictionary, Type.FixedSizeList, Type.Interval].some((id) =>
        id === type.typeId
      );
  }
}

/** As pyarrow prints it. */
function nameOf(type: DataType): string {
  switch (type.typeId) {
    case Type.Int:
      return `${type.signed ? "" : "u"}int${type.bitWidth}`;
    case Type.Float:
      return FLOATS[type.precision] ?? "float";
    case Type.Utf8:
      return "string";
    case Type.Date:
      return type.unit === 0 ? "date32[day]" : "date64[ms]";
    case Type.Time:
      return `time${type.bitWidth}[${TIME_UNITS[type.unit]}]`;
    case Type.Timestamp:
      return `timestamp[${TIME_UNITS[type.unit]}${type.timezone ? `, tz=${type.timezone}` : ""}]`;
    case Type.Duration:
      return `duration[${TIME_UNITS[type.unit]}]`;
    case Type.Dictionary:
      return `dictionary<values=${nameOf(type.dictionary)}, indices=${nameOf(type.indices)}>`;
    case Type.FixedSizeList:
      return `fixed_size_list<${type.children.map((child) => nameOf(child.type))}>[${type.stride}]`;
    default:
      return Object.entries(Type).find(([, id]) => id === type.typeId)?.[0].toLowerCase() ??
        "unknown";
  }
}
