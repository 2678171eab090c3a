/** The compact protocol's numbers for the types that Parquet uses. */
const TYPE = { true: 1, false: 2, byte: 3, i64: 6, double: 7, binary: 8, list: 9, struct: 12 };
/** A field's head, and a list's, holds a number up to this. A larger one follows as a varint. */
const NIBBLE = 15;

/** A field of a footer, not yet decoded. */
export interface RawField {
  type: number;
  value: Uint8Array;
}

/**
 * A footer's fields by number. Passing over a field is ten times as quick as decoding it, and row
 * groups are nearly all of a footer. Undefined for a damaged one: the decoder will say why.
 */
export function splitFooter(footer: Uint8Array): Map<number, RawField> | undefined {
  const fields = new Map<number, RawField>();
  try {
    for (let at = 0, id = 0, head; (head = byteAt(footer, at++)) & NIBBLE;) {
      id = head >> 4 ? id + (head >> 4) : varintAt(footer, at) / 2;
      const start = head >> 4 ? at : pastVarint(footer, at);
      const type = head & NIBBLE;
      at = type > TYPE.false ? pastValue(footer, start, type) : start;
      fields.set(id, { type, value: footer.subarray(start, at) });
    }
  } catch {
    return;
  }
  return fields;
}

/** A footer that has this field alone. Its number must be below 16. */
export function footerWith(id: number, { type, value }: RawField): Uint8Array {
  const footer = new Uint8Array(value.length + 2);
  footer[0] = id << 4 | type;
  footer.set(value, 1);
  return footer;
}

/** The items of a field from {@link splitFooter}, not yet decoded. It has none unless it is a list of structs. */
export function structsIn(field: RawField | undefined): Uint8Array[] {
  if (field?.type !== TYPE.list) return [];
  const { value } = field;
  const head = byteAt(value, 0);
  if ((head & NIBBLE) !== TYPE.struct) return [];
  const items: Uint8Array[] = [];
  for (let at = head >> 4 === NIBBLE ? pastVarint(value, 1) : 1; at < value.length;) {
    const end = pastValue(value, at, TYPE.struct);
    items.push(value.subarray(at, end));
    at = end;
  }
  return items;
}

function pastValue(bytes: Uint8Array, at: number, type: number): number {
  if (type > TYPE.byte && type <= TYPE.i64) return pastVarint(bytes, at);
  if (type === TYPE.binary) return pastVarint(bytes, at) + varintAt(bytes, at);
  if (type >= TYPE.true && type <= TYPE.byte) return at + 1;
  if (type === TYPE.double) return at + 8;
  if (type === TYPE.struct) {
    for (let head; (head = byteAt(bytes, at++)) & NIBBLE;) {
      if (head <= NIBBLE) at = pastVarint(bytes, at);
      if ((head & NIBBLE) > TYPE.false) at = pastValue(bytes, at, head & NIBBLE);
    }
    return at;
  }
  if (type !== TYPE.list) throw new RangeError("no such type");
  const head = byteAt(bytes, at++);
  let left = head >> 4;
  if (left === NIBBLE) {
    left = varintAt(bytes, at);
    at = pastVarint(bytes, at);
  }
  // Each item takes a byte at least, so a false count cannot keep us here.
  if (!(left <= bytes.length - at)) throw new RangeError("past the end");
  while (left-- > 0) at = pastValue(bytes, at, head & NIBBLE);
  return at;
}

function pastVarint(bytes: Uint8Array, at: number): number {
  while (byteAt(bytes, at) > 127) at++;
  return at + 1;
}

function varintAt(bytes: Uint8Array, at: number): number {
  for (let value = 0, scale = 1;; scale *= 128) {
    const next = byteAt(bytes, at++);
    value += (next & 127) * scale;
    if (next < 128) return value;
  }
}

function byteAt(bytes: Uint8Array, at: number): number {
  const value = bytes[at];
  if (value === undefined) throw new RangeError("past the end");
  return value;
}
