import type { Value } from "../../base/value.ts";
import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import { type JsonHeader, narrowJson } from "./read.ts";

/** A document as an index keeps it. */
interface SavedDocument {
  type: "object" | "array" | "string" | "number" | "boolean" | "null" | "jsonl";
  keys: string[];
  length: number | null;
  values?: Value;
  sample: Value;
  tree: Value;
}

/** How an index keeps a JSON document. Only a peek ever sets `isKeptWhole`. */
export const SAVING: HeaderSaving<JsonHeader> = savingBy(
  asItIs<Omit<JsonHeader, "isKeptWhole">, SavedDocument>(),
  narrowJson,
);
