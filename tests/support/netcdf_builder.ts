import { bytesOf, type Content, sparse, utf8 } from "./content.ts";

type Attributes = Record<string, string | number>;

const TAG = { dimensions: 10, variables: 11, attributes: 12 };
const TYPE = { char: 2, float: 5, double: 6 };
const LENGTH = 3;

function int(value: number): Uint8Array {
  const bytes = new Uint8Array(4);
  new DataView(bytes.buffer).setInt32(0, value);
  return bytes;
}

function text(value: string): Uint8Array {
  const { length } = utf8(value);
  return bytesOf(int(length), value, new Uint8Array(-length & 3));
}

function list(tag: number, items: Uint8Array[]): Uint8Array {
  return bytesOf(int(items.length > 0 ? tag : 0), int(items.length), ...items);
}

function attributeList(attributes: Attributes): Uint8Array {
  const items = Object.entries(attributes).map(([name, value]) => {
    if (typeof value === "string") return bytesOf(text(name), int(TYPE.char), text(value));
    const bytes = new Uint8Array(8);
    new DataView(bytes.buffer).setFloat64(0, value);
    return bytesOf(text(name), int(TYPE.double), int(1), bytes);
  });
  return list(TAG.attributes, items);
}

/** A classic NetCDF file whose variables each hold three floats. */
export function netcdfFile(
  root: Attributes,
  variables: Record<string, Attributes> = {},
): Uint8Array {
  const size = 4 * LENGTH;
  const header = (dataStart: number) => {
    const items = Object.entries(variables).map(([name, attributes], at) => {
      const place = [int(TYPE.float), int(size), int(dataStart + at * size)];
      return bytesOf(text(name), int(1), int(0), attributeList(attributes), ...place);
    });
    const dimensions = list(TAG.dimensions, [bytesOf(text("n"), int(LENGTH))]);
    return bytesOf("CDF\x01", int(0), dimensions, attributeList(root), list(TAG.variables, items));
  };
  return bytesOf(header(header(0).length), new Uint8Array(size * Object.keys(variables).length));
}

/** A classic NetCDF file with a record for each of these hours of 2024, and a field of so many floats in each. */
export function netcdfRecords(hours: number[], floats: number): Content {
  const header = (dataStart: number) => {
    const units = attributeList({ units: "hours since 2024-01-01" });
    const time = bytesOf(text("time"), int(1), int(0), units, int(TYPE.double), int(8));
    const field = bytesOf(text("tas"), int(2), int(0), int(1), attributeList({}), int(TYPE.float));
    const variables = [
      bytesOf(time, int(dataStart)),
      bytesOf(field, int(4 * floats), int(dataStart + 8)),
    ];
    const dimensions = [bytesOf(text("time"), int(0)), bytesOf(text("cell"), int(floats))];
    const lists = [list(TAG.dimensions, dimensions), attributeList({})];
    return bytesOf("CDF\x01", int(hours.length), ...lists, list(TAG.variables, variables));
  };
  const [start, stride] = [header(0).length, 8 + 4 * floats];
  const times = hours.map((hour, at): [number, Uint8Array] => [
    start + at * stride,
    new Uint8Array(Float64Array.of(hour).buffer).reverse(),
  ]);
  return sparse(start + hours.length * stride, [[0, header(start)], ...times]);
}
