import { escapeQuoted } from "./escape.ts";

const PIECE_LENGTH = 65_536;
const MAX_SPLIT_DEPTH = 12;
/** A value of up to this many nodes is written at once, which is quicker. */
const FEW_NODES = 200;

/** The entries of a Map or a plain object. Null for anything else. Unset ones are not to be shown. */
export function fieldsOf(value: unknown): Iterable<[string, unknown]> | null {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return null;
  return value instanceof Map ? value : Object.entries(value);
}

/**
 * Data as JSON. Maps are objects, bigints keep every digit, and numbers that JSON lacks are the
 * strings "NaN", "Infinity" and "-Infinity".
 */
export function toJson(data: unknown, layout: "indented" | "one line" = "indented"): string {
  return escapeQuoted(write(data, layout === "indented" ? "\n" : ""));
}

/** The same text as {@link toJson} gives, in pieces, so that a large document is never held whole. */
export function* jsonPieces(data: unknown, layout: "indented" | "one line"): Generator<string> {
  let held = "";
  for (const piece of pieces(data, layout === "indented" ? "\n" : "", 0)) {
    if ((held += piece).length < PIECE_LENGTH) continue;
    yield escapeQuoted(held);
    held = "";
  }
  yield escapeQuoted(held);
}

function* pieces(value: unknown, newline: string, depth: number): Generator<string> {
  const isList = Array.isArray(value);
  const fields: Iterable<[unknown, unknown]> | null = isList ? value.entries() : fieldsOf(value);
  if (!fields || depth > MAX_SPLIT_DEPTH || (isList && isShortList(value))) {
    return yield write(value, newline);
  }
  const inner = newline && `${newline}  `;
  let count = 0;
  yield isList ? "[" : "{";
  for (const [key, item] of fields) {
    if (item === undefined && !isList) continue;
    const lead = `${count++ > 0 ? "," : ""}${inner}${
      isList ? "" : `${JSON.stringify(key)}:${newline && " "}`
    }`;
    if (roomAfter(item, FEW_NODES) > 0) yield lead + write(item, inner);
    else {
      yield lead;
      yield* pieces(item, inner, depth + 1);
    }
  }
  yield (count > 0 ? newline : "") + (isList ? "]" : "}");
}

/** What is left of `room` after a value's nodes. It stops counting at none. */
function roomAfter(value: unknown, room: number): number {
  if (typeof value !== "object" || value === null) return room - 1;
  const items = value instanceof Map
    ? value.values()
    : Array.isArray(value)
    ? value
    : Object.values(value);
  room--;
  for (const item of items) {
    if (room <= 0) break;
    room = roomAfter(item, room);
  }
  return room;
}

function isShortList(list: unknown[]): boolean {
  return list.length <= 8 && list.every((item) => typeof item === "number");
}

function write(value: unknown, newline: string): string {
  if (typeof value === "number") {
    return !Number.isFinite(value) ? `"${value}"` : Object.is(value, -0) ? "-0.0" : String(value);
  }
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const inner = newline && `${newline}  `;
  let body = "";
  if (Array.isArray(value)) {
    if (newline && isShortList(value)) {
      return `[${value.map((item) => write(item, "")).join(", ")}]`;
    }
    for (const item of value) body += (body && ",") + inner + write(item, inner);
    return `[${body}${body && newline}]`;
  }
  const colon = newline ? ": " : ":";
  const add = (item: unknown, key: string) => {
    if (item !== undefined) {
      body += (body && ",") + inner + JSON.stringify(key) + colon + write(item, inner);
    }
  };
  if (value instanceof Map) value.forEach(add);
  else for (const key in value) add((value as Record<string, unknown>)[key], key);
  return `{${body}${body && newline}}`;
}
