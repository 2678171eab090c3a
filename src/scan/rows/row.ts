import { Failure } from "../../base/failure.ts";
import type { Value } from "../../base/value.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import type { Footprint } from "../../earth/footprint.ts";
import type { HduName, KeywordMatch } from "../../formats/part.ts";
import type { Cover } from "../../sky/footprint.ts";
import type { Outline } from "../../sky/outlines.ts";
import type { Target } from "../../sky/targets.ts";
import type { RowOptions } from "../query/plan.ts";
import type { NamedFile } from "../select/candidate.ts";

/** The values of one file, or of one HDU. */
export interface ScanRow {
  uri: string;
  /** Set where a pattern picks HDUs. It is null for a file that has none, and for an error. */
  hdu?: HduName | null;
  /** Set in a search for a list of targets. It is null for a file that could not be read. */
  target?: Target | null;
  values: Map<string, Value>;
  /** For a table's cells: what those values that are quantities or times come to. */
  amounts?: Map<string, Value>;
  /** Set in a search by position. */
  covers?: (Cover & { version?: number })[];
  /** Set where outlines on the sky are wanted. `hdu` tells those of one file apart. */
  skyOutlines?: {
    hdu?: string;
    outline: Extract<Outline, { polygon: unknown } | { disc: unknown }>;
  }[];
  /** The same for the Earth. */
  footprint?: Footprint;
  /** The value to sort by. */
  sortValue?: KeywordMatch;
  /** In a scan that has a consumer: what that made of the file. */
  consumed?: unknown;
  /** Why it could not be read, or what is missing from the file itself. */
  error: Failure | string | null;
  /** Whether it meets the conditions. A file with an error does, so that it is never hidden. */
  matches: boolean;
}

/** The row of a file that could not be read at all. */
export function failedRow(
  { uri }: NamedFile,
  error: Failure | string,
  options: RowOptions,
): ScanRow {
  const { keywords, area, isByHdu, isByTarget } = options;
  const values = new Map(keywords.filter((name) => !hasWildcard(name)).map((name) => [name, null]));
  const hdu = isByHdu ? null : undefined;
  const target = isByTarget ? null : undefined;
  return { uri, hdu, target, values, covers: area && [], error, matches: true };
}

/** The row of a file that does not meet the conditions. */
export function droppedRow({ uri }: NamedFile): ScanRow {
  return { uri, values: new Map(), error: null, matches: false };
}
