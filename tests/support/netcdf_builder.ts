import { bytesOf, utf8 } from "./content.ts";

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
