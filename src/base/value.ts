/** A leaf of a header. Integers that a double cannot hold are bigints. */
export type Scalar = null | boolean | number | bigint | string;

/** Plain data. Mappings are Maps, since objects reorder numeric keys and mistake `__proto__`. */
export type Value = Scalar | Value[] | Map<string, Value>;

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** An integer as a number, where that loses no digit. */
export function exactInteger(integer: bigint): number | bigint {
  const number = Number(integer);
  return Number.isSafeInteger(number) ? number : integer;
}

/** The value of decimal digits with an optional sign. */
export function parseInteger(digits: string): number | bigint {
  // Adding zero turns -0 into 0.
  return digits.length < 16 ? Number(digits) + 0 : exactInteger(BigInt(digits));
}

/** Whether a value is a leaf. */
export function isScalar(value: Value): value is Scalar {
  return value === null || typeof value !== "object";
}

/** A mapping's entries, or a list's items under their indexes. */
export function childrenOf(value: Value): [string, Value][] {
  if (isScalar(value)) return [];
  return value instanceof Map ? [...value] : value.map((item, index) => [String(index), item]);
}

/** What lies below a value, by keys or indexes. */
export function valueAt(value: Value | undefined, ...keys: string[]): Value | undefined {
  for (const key of keys) {
    if (value instanceof Map) value = value.get(key);
    else value = Array.isArray(value) && /^\d+$/.test(key) ? value[Number(key)] : undefined;
  }
  return value;
}

/** The JSON pointer of a child. */
export function childPointer(parent: string, key: string): string {
  return `${parent}/${/[~/]/.test(key) ? key.replaceAll("~", "~0").replaceAll("/", "~1") : key}`;
}

/** The keys that a JSON pointer leads through. */
export function keysOfPointer(pointer: string): string[] {
  return pointer.split("/").slice(1).map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** The shortest decimal that is this 32-bit float: 0.1, not 0.10000000149011612. */
export function shortestFloat(float: number): number {
  const exponent = Math.floor(Math.log10(Math.abs(float)));
  // Arithmetic is far quicker than text, and exact while the power of ten is. Six digits give any shorter form.
  const isUsual = exponent > -14 && exponent < 6;
  for (let digits = isUsual ? 6 : 1; digits < 10 && float !== 0; digits++) {
    const scale = POWERS_OF_TEN[digits - 1 - exponent] ?? 1;
    const isTie = Math.abs(float * scale % 1) === 0.5;
    const short = isUsual && !isTie
      ? Math.round(float * scale) / scale
      : Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

/** The text at a path of keys. Undefined where there is none. */
export function textAt(value: Value | undefined, ...keys: string[]): string | undefined {
  const found = valueAt(value, ...keys) ?? null;
  return found !== null && isScalar(found) ? String(found) : undefined;
}

/** The number at a path of keys, even if it is written as text. */
export function numberAt(value: Value | undefined, ...keys: string[]): number | undefined {
  const number = Number(textAt(value, ...keys) || NaN);
  return Number.isSafeInteger(number) ? number : undefined;
}

/** The list at a path of keys, or an empty one. */
export function listAt(value: Value | undefined, ...keys: string[]): Value[] {
  const found = valueAt(value, ...keys);
  return Array.isArray(found) ? found : [];
}

/** The mapping at a path of keys, or an empty one. */
export function mapAt(value: Value | undefined, ...keys: string[]): Map<string, Value> {
  const found = valueAt(value, ...keys);
  return found instanceof Map ? found : new Map();
}

/** Text that is the same for equal values alone. The number 1 and the text "1" differ. */
export function identityOf(value: Value): string {
  if (isScalar(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(identityOf)}]`;
  return `{${[...value].map(([key, item]) => `${identityOf(key)}:${identityOf(item)}`).sort()}}`;
}
