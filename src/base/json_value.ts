import { corrupt, messageOf } from "./failure.ts";
import { parseInteger, type Value } from "./value.ts";

const MAX_DEPTH = 1000;
/** Python writes these bare. They are quoted behind a mark that no text would start with. */
const BARE_NUMBER = /"(?:[^"\\]|\\.)*"|(-?Infinity|NaN)/g;
const MARK = "\uffff";

/** JSON as plain data, with every digit of its integers. Throws where the text is not JSON. */
export function parseJsonValue(text: string): Value {
  const quoted = /Infinity|NaN/.test(text)
    ? text.replace(BARE_NUMBER, (all, bare) => bare ? `"${MARK}${bare}"` : all)
    : text;
  // A reviver makes parsing several times slower.
  return plain(JSON.parse(quoted, /[:,[\s]-?\d{16,}\s*[,\]}]/.test(text) ? exactly : undefined), 0);
}

function exactly(_: string, value: unknown, { source = "" }: { source?: string } = {}): unknown {
  return typeof value === "number" && /^-?\d{16,40}$/.test(source) ? parseInteger(source) : value;
}

function plain(value: unknown, depth: number): Value {
  if (depth > MAX_DEPTH) throw new RangeError(`it is nested deeper than ${MAX_DEPTH} levels`);
  if (typeof value === "string") return value.startsWith(MARK) ? Number(value.slice(1)) : value;
  if (typeof value !== "object" || value === null) return value as Value;
  if (Array.isArray(value)) return value.map((item) => plain(item, depth + 1));
  return new Map(Object.entries(value).map(([key, item]) => [key, plain(item, depth + 1)]));
}

/** The same for one of the files that describe a folder. A fault names the file. */
export function jsonIn(path: string, text: string): Value {
  try {
    return parseJsonValue(text);
  } catch (error) {
    throw corrupt(`${path} is not valid JSON: ${messageOf(error)}.`).causedBy(error);
  }
}
