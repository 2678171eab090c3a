import { escapeQuoted } from "./escape.ts";

/** The entries of a Map or a plain object, without those that are unset. Null for anything else. */
export function fieldsOf(value: unknown): [string, unknown][] | null {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return null;
  return (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, field]) => field !== undefined);
}

/**
 * Data as JSON. Maps are objects, bigints keep every digit, and numbers that JSON lacks are the
 * strings "NaN", "Infinity" and "-Infinity".
 */
export function toJson(data: unknown, layout: "indented" | "one line" = "indented"): string {
  return escapeQuoted(write(data, layout === "indented" ? "\n" : ""));
}

function write(value: unknown, newline: string): string {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (Object.is(value, -0)) return "-0.0";
  const inner = newline && `${newline}  `;
  const wrap = (open: string, parts: string[], close: string) =>
    parts.length === 0 ? open + close : open + inner + parts.join(`,${inner}`) + newline + close;
  if (Array.isArray(value)) {
    const parts = value.map((item) => write(item, inner));
    const isShort = newline && value.length <= 8 && value.every((item) => typeof item === "number");
    return isShort ? `[${parts.join(", ")}]` : wrap("[", parts, "]");
  }
  const colon = newline ? ": " : ":";
  const parts = fieldsOf(value)?.map(([key, item]) =>
    JSON.stringify(key) + colon + write(item, inner)
  );
  return parts ? wrap("{", parts, "}") : JSON.stringify(value ?? null);
}
