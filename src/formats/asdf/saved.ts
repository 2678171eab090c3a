import type { Value } from "../../base/value.ts";
import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import type { AsdfHeader } from "./read.ts";

/** A tree as an index keeps it. */
interface SavedTree {
  asdf_version: string | null;
  file_format_version: string | null;
  tree: Value;
  tags: Map<string, string>;
  /** The arrays of its WCS by their JSON pointers, or why they are missing. */
  coefficients?: Map<string, number[]> | string;
}

/** How an index keeps an ASDF file's tree. */
export const SAVING: HeaderSaving<AsdfHeader> = savingBy(
  asItIs<Omit<AsdfHeader, "wcs">, SavedTree>(),
);
