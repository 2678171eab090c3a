import { escapeQuoted } from "./escape.ts";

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

function write(value: unknown, newline: string): string {
  if (typeof value === "number") {
    return !Number.isFinite(value) ? `"${value}"` : Object.is(value, -0) ? "-0.0" : String(value);
  }
  if (typeof value === "bigint") return String(value);
  if (typeof value !== "object" || value === null) return JSON.stringify(value ?? null);
  const inner = newline && `${newline}  `;
  const parts: string[] = [];
  if (Array.isArray(value)) {
    for (const item of value) parts.push(write(item, inner));
    const isShort = newline && value.length <= 8 && value.every((item) => typeof item === "number");
    if (isShort) return `[${parts.join(", ")}]`;
  }
  for (const [key, item] of fieldsOf(value) ?? []) {
    if (item !== undefined) {
      parts.push(`${JSON.stringify(key)}:${newline && " "}${write(item, inner)}`);
    }
  }
  const body = parts.length > 0 ? inner + parts.join(`,${inner}`) + newline : "";
  return Array.isArray(value) ? `[${body}]` : `{${body}}`;
}
