import type { Value } from "../../base/value.ts";
import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import type { AsdfHeader } from "./read.ts";

/** A tree as an index keeps it. */
interface SavedTree {
  asdf_version: string | null;
  file_format_version: string | null;
  tree: Value;
  tags: Map<string, string>;
}

/** How an index keeps an ASDF file's tree. */
export const SAVING: HeaderSaving<AsdfHeader> = savingBy(asItIs<AsdfHeader, SavedTree>());
