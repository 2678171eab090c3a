import { Failure } from "../../base/failure.ts";
import type { Note } from "../../base/hint.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import { formatsNamed } from "../../formats/mod.ts";
import type { Query } from "../../scan/query/mod.ts";
import { columnNameOf } from "../stored/cell.ts";
import type { Index } from "../stored/open.ts";

/** What to put in an index. */
export interface IndexRequest extends Pick<Query, "formats" | "shard" | "concurrency"> {
  /** The keywords that get columns of their own. */
  keywords: string[];
  /** An index whose unchanged files need not be read again. */
  previous?: Index;
  /** Whether a file is the one that the index is being written to. */
  isOutput?: (uri: string) => boolean;
  /** Ends the index where it is, marked as partial. */
  signal?: AbortSignal;
  /** Receives what should be said before the end. */
  /** Given the number of files, once it is known. */
  onTotal?: (files: number) => void;
  onWarning?: (note: Note) => void;
  /** Called as the count of files grows. */
  onProgress?: () => void;
}

/** What the user asked for. The keywords are unset where none was given. */
export type GivenRequest = Omit<IndexRequest, "keywords" | "previous"> & Pick<Query, "keywords">;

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
