import { optional, strings } from "../config/checks.ts";
import { PARQUET } from "../formats/mod.ts";
import type { Clause } from "../scan/conditions/clause.ts";
import { parseCondition } from "../scan/conditions/mod.ts";
import { parseQuery, type Query, type QueryOptions } from "../scan/query/mod.ts";
import type { Manifest } from "./manifest.ts";

/** A check as it was given. */
export interface CheckOptions
  extends
    Pick<QueryOptions, "where" | "during" | "timeFromName" | "formats" | "shard" | "concurrency"> {
  data?: boolean;
  require?: string | string[];
  same?: string | string[];
  /** One that has been read already. */
  manifest?: Manifest;
}

/** Which files to check, and against what. */
export interface CheckRequest {
  query: Query;
  /** Whether every byte is read. */
  readsData: boolean;
  /** The conditions that each file must meet, with their texts. */
  requirements: { text: string; clause: Clause }[];
  /** The keywords that must not differ between files. */
  same: string[];
  comparesSchemas: boolean;
  manifest?: Manifest;
}

/** The request that some options make. `nameOf` gives what the user calls an option, for an error. */
export function parseCheck(
  options: CheckOptions,
  nameOf: (option: string) => string = (option) => option,
): CheckRequest {
  const texts = (option: "require" | "same") =>
    optional(strings, options[option] && [options[option]].flat(), nameOf(option)) ?? [];
  const { where, during, timeFromName, formats, shard, concurrency } = options;
  const query = parseQuery({ where, during, timeFromName, formats, shard, concurrency }, nameOf);
  // A dataset is checked file by file.
  query.formats &&= query.formats.map((kind) => kind.folder && !kind.folder.store ? PARQUET : kind);
  const same = [...new Set(texts("same").map((text) => text.trim()))];
  return {
    query,
    readsData: options.data === true,
    requirements: texts("require").map((text) => ({
      text,
      clause: parseCondition(text, nameOf("require")),
    })),
    same: same.filter((keyword) => keyword !== "schema"),
    comparesSchemas: same.includes("schema"),
    manifest: options.manifest,
  };
}
