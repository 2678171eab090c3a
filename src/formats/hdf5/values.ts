import { lenientText, viewOf } from "../../base/bytes.ts";
import type { Value } from "../../base/value.ts";
import type { ArrayNode } from "../shared/arrays/model.ts";
import { numberIn } from "../shared/arrays/numbers.ts";
import type { Metadata } from "./h5_types.ts";
import { Hdf5Error } from "./library.ts";
import { REFERENCE_MARK } from "./messages.ts";
import { wideFloat, wideInteger } from "./wide_numbers.ts";

/** HDF5's classes of type. */
const [INTEGER, FLOAT, STRING, BITFIELD, OPAQUE, COMPOUND, REFERENCE, ENUM, VLEN, ARRAY, COMPLEX] =
  [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const [NUL_TERMINATED, SPACE_PADDED] = [0, 2];

/** NumPy's name for a type, with what a compound or an enumeration holds. */
export function typeOf(type: Metadata): Pick<ArrayNode, "datatype" | "fields" | "members"> {
  const datatype = nameOf(type);
  const fields = datatype === "compound" ? type.compound_type?.members : undefined;
  const members = datatype === "bool" ? undefined : type.enum_type?.members;
  return {
    datatype,
    fields: fields && new Map(fields.map((field) => [field.name, nameOf(field)])),
    members: members && new Map(Object.entries(members)),
  };
}

/** Whether a type is one of text. */
export function isString({ type }: Metadata): boolean {
  return type === STRING;
}

function nameOf(type: Metadata): string {
  const { size, signed, compound_type, enum_type, vlen_type, array_type } = type;
  const integer = `${signed ? "" : "u"}int${8 * size}`;
  switch (type.type) {
    case INTEGER:
    case BITFIELD:
      return integer;
    case ENUM:
      return Object.keys(enum_type?.members ?? {}).join() === "FALSE,TRUE" ? "bool" : integer;
    case FLOAT:
      return `float${8 * size}`;
    case COMPLEX:
      return `complex${8 * size}`;
    case STRING:
      return type.vlen ? "str" : `S${size}`;
    case COMPOUND: {
      // This is how h5py stores a complex number.
      const parts = compound_type?.members.map((member) => member.type === FLOAT && member.name);
      return parts?.join() === "r,i" ? `complex${8 * size}` : "compound";
    }
    case REFERENCE:
      return "reference";
    case VLEN:
      return `vlen<${vlen_type && nameOf(vlen_type)}>`;
    case ARRAY:
      return `${array_type && nameOf(array_type)}[${array_type?.shape}]`;
    default:
      return `V${size}`;
  }
}

/** The items that lie at a pointer in HDF5's memory, nested by their shape. */
export function itemsAt(heap: Uint8Array, pointer: number, type: Metadata, shape: number[]): Value {
  const view = viewOf(heap);
  // A type that is big-endian throughout is handed over little-endian. One of mixed order is not turned.
  const isTurned = !hasLittlePart(type);
  const item = (at: number, own: Metadata): Value => {
    const { size, compound_type, vlen_type, array_type } = own;
    const name = nameOf(own);
    if (own.type === STRING) {
      const start = own.vlen ? view.getUint32(at, true) : at;
      const stored = heap.subarray(start, own.vlen ? heap.indexOf(0, start) : at + size);
      // What follows the end of such a string is left over from an earlier value.
      const end = own.strpad === NUL_TERMINATED ? stored.indexOf(0) : -1;
      const text = start === 0 ? "" : lenientText(end < 0 ? stored : stored.subarray(0, end));
      return own.strpad === SPACE_PADDED ? text.trimEnd() : text;
    }
    if (compound_type) {
      return new Map(
        compound_type.members.map((member) => [member.name, item(at + member.offset, member)]),
      );
    }
    if (vlen_type) {
      return nested(view.getUint32(at + 4, true), vlen_type, [view.getUint32(at, true)]);
    }
    if (array_type) return nested(at, array_type, array_type.shape ?? []);
    if (own.type === REFERENCE) {
      return own.ref_type === "object"
        ? REFERENCE_MARK + view.getBigUint64(at, true)
        : "(a reference)";
    }
    if (name === "bool") return heap[at] !== 0;
    const isLittle = own.littleEndian || isTurned;
    if (own.type === COMPLEX) {
      const part = { ...own, type: FLOAT, size: size / 2 };
      return new Map([["r", item(at, part)], ["i", item(at + size / 2, part)]]);
    }
    const bytes = heap.subarray(at, at + size);
    if (own.type === OPAQUE || name.startsWith("V")) return `0x${bytes.toHex()}`;
    const lowFirst = isLittle ? bytes : bytes.toReversed();
    const number = numberIn(view, at, name, isLittle) ??
      (own.type === FLOAT ? wideFloat(lowFirst) : wideInteger(lowFirst, own.signed));
    if (number === undefined) throw new Hdf5Error(`its ${name} has a layout that is not known`);
    return number;
  };
  const nested = (at: number, own: Metadata, [length, ...rest]: number[]): Value => {
    if (length === undefined) return item(at, own);
    const stride = rest.reduce((a, b) => a * b, own.size);
    return Array.from({ length }, (_, index) => nested(at + index * stride, own, rest));
  };
  return nested(pointer, type, shape);
}

function hasLittlePart({ littleEndian, compound_type, vlen_type, array_type }: Metadata): boolean {
  const inner = vlen_type ?? array_type;
  return littleEndian || (compound_type?.members ?? (inner ? [inner] : [])).some(hasLittlePart);
}
