import { Failure } from "../base/failure.ts";
import { hasWildcard } from "../base/wildcard.ts";
import { formatsNamed } from "../formats/mod.ts";
import type { IndexRequest } from "./build.ts";
import { columnNameOf } from "./cell.ts";
import type { Index } from "./open.ts";

/** What the user asked for. The keywords are unset where none was given. */
export type GivenRequest = Omit<IndexRequest, "keywords" | "previous"> & { keywords?: string[] };

/** A request in which what was not given is as the earlier index had it, if there is one. */
export function completeRequest(given: GivenRequest, previous?: Index): IndexRequest {
  const { keywords: earlier = [], formats = [], has_named_formats, shard } = previous?.summary ??
    {};
  const keywords = [...new Set((given.keywords ?? earlier).map(columnNameOf))];
  const unfit = keywords.find((keyword) => hasWildcard(keyword) || !keyword.trim());
  if (unfit !== undefined) {
    throw new Failure(
      "usage",
      `A column needs one keyword, and cannot be "${unfit}"`,
      "An index keeps every header whole, so a search of it may still use wildcards.",
    );
  }
  return {
    ...given,
    keywords,
    formats: given.formats ?? (has_named_formats ? formats.flatMap(formatsNamed) : undefined),
    // A folder of shards is updated into one file, unless a shard is asked for.
    shard: given.shard ?? (previous?.isSet ? undefined : shard ?? undefined),
    previous,
  };
}
