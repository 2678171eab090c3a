import { parseJsonValue } from "../../base/json_value.ts";
import type { Value } from "../../base/value.ts";
import { prune } from "../shared/paths.ts";
import type { Struct } from "./footer.ts";

/** A footer's key/value metadata. */
export type KeyValues = Map<string, string | null>;

/** The key/value metadata of a FileMetaData. */
export function keyValuesOf(metadata: Pick<Struct, "structs">): KeyValues {
  return new Map(metadata.structs(5).map((pair) => [pair.text(1) ?? "", pair.text(2) ?? null]));
}

/** The metadata under the key `metadata`, with each value that is JSON as a tree. */
export function parsedMetadata(pairs: KeyValues): Value {
  return new Map([[
    "metadata",
    new Map([...pairs].map(([key, text]) => [key, parsedValue(text)])),
  ]]);
}

/** What those patterns that are paths select of the metadata. */
export function selectedMetadata(
  pairs: KeyValues,
  patterns: string[],
): Map<string, Value> | undefined {
  const paths = patterns.filter((pattern) =>
    pattern.includes(".") || pattern === "metadata" || pairs.has(pattern)
  );
  const values = paths.length > 0 ? prune(parsedMetadata(pairs), paths) : undefined;
  return values?.size ? values : undefined;
}

/** A value of the metadata, as a tree if it is JSON. */
export function parsedValue(text: string | null): Value {
  try {
    return text && /^\s*[[{]/.test(text) ? parseJsonValue(text) : text;
  } catch {
    return text;
  }
}
