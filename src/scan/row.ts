import type { Failure } from "../base/failure.ts";
import type { Value } from "../base/value.ts";
import { hasWildcard } from "../base/wildcard.ts";
import type { KeywordMatch, ReadOptions } from "../formats/format.ts";
import type { HeaderResult } from "../quicklook/result.ts";
import { type Circle, type Cover, WHOLE_FILE } from "../sky/footprint.ts";
import type { Target } from "./choose.ts";
import type { Comparison, Condition } from "./condition.ts";
import type { ScanNotes } from "./notes.ts";

/** One file's values. */
export interface ScanRow {
  uri: string;
  values: Map<string, Value>;
  /** For a table's cells: what those values that are quantities or times come to. */
  amounts?: Map<string, Value>;
  /** Set in a search by position. */
  covers?: Cover[];
  /** Why it could not be read, or what is missing from the file itself. */
  error: Failure | string | null;
  /** Whether it meets the conditions. A file with an error does, so that it is never hidden. */
  matches: boolean;
}

/** What a row should hold, and which rows to keep. */
export interface RowOptions {
  keywords: string[];
  conditions: Condition[];
  /** Whether the values are the format's summary, in place of keywords. */
  summarises?: boolean;
  circle?: Circle;
  notes: ScanNotes;
}

/** The row of a file that could not be read at all. */
export function failedRow(
  { uri }: Target,
  error: Failure,
  { keywords, circle }: RowOptions,
): ScanRow {
  const values = new Map(keywords.filter((name) => !hasWildcard(name)).map((name) => [name, null]));
  return { uri, values, covers: circle && [], error, matches: true };
}

/** The row of a file whose headers were read with the options in `read`. */
export async function rowOf(
  target: Target,
  result: HeaderResult,
  read: ReadOptions,
  options: RowOptions,
): Promise<ScanRow> {
  const { uri } = target;
  const { keywords, conditions, circle, notes } = options;
  const { format, headers } = result;
  const known = new Map<string, KeywordMatch[]>();
  const lookup = (keyword: string) => {
    const matches = known.get(keyword) ?? format.lookup(headers, keyword, read);
    known.set(keyword, matches);
    return matches;
  };
  // An omission with no cap is the file's own fault.
  const error = result.failure ?? result.omissions.find(({ cap }) => !cap)?.what ??
    null;
  if (!error) notes.read((keyword) => lookup(keyword).length > 0, () => format.names(headers));
  for (const { what } of error ? [] : result.omissions) {
    notes.tally("Only a part of # was read, so values may be missing", uri, what);
  }
  for (const caveat of result.caveats ?? []) {
    notes.tally("In #, something had to be guessed or is unknown", uri, caveat);
  }
  const shown = keywords.flatMap((keyword): KeywordMatch[] =>
    hasWildcard(keyword) ? lookup(keyword) : [{ value: null, ...lookup(keyword)[0], name: keyword }]
  );
  const holds = ({ text, keyword, passes }: Comparison) => {
    const matches = lookup(keyword);
    let doubted: [Value, string] | undefined;
    const result = matches.length === 0
      ? passes(null)
      : matches.some(({ name, value }) => passes(value, name, (...caveat) => doubted ??= caveat));
    if (doubted) notes.doubted(text, uri, ...doubted);
    return result;
  };
  // Every comparison is tried, so that none of their caveats hides behind another's "no".
  const meets = conditions.map((condition) => condition.map(holds).includes(true)).every(Boolean);
  const covers = circle && (meets ? await coversOf(target, result, read, circle, notes) : []);
  return {
    uri,
    values: options.summarises
      ? format.summary(headers)
      : new Map(shown.map(({ name, value }) => [name, value])),
    amounts: new Map(
      shown.flatMap(({ name, amount }) => amount === undefined ? [] : [[name, amount]]),
    ),
    covers,
    error,
    matches: error !== null || (meets && covers?.length !== 0),
  };
}

/** The row of a catalog's partition, where nothing is wanted of it but that it holds the position. */
export function coveringRow({ uri }: Target): ScanRow {
  return { uri, values: new Map(), covers: [WHOLE_FILE], error: null, matches: true };
}

async function coversOf(
  { uri, isCovering }: Target,
  { format, headers, kind, failure }: HeaderResult,
  read: ReadOptions,
  circle: Circle,
  notes: ScanNotes,
): Promise<Cover[]> {
  if (isCovering) return [WHOLE_FILE];
  const { covers, unjudged, caveats } = await format.covers?.(headers, circle, read) ??
    { covers: [], unjudged: [`${kind.label} has no footprint`], caveats: [] };
  for (const reason of failure ? [] : new Set(unjudged)) {
    notes.tally(`Cannot tell for # whether the position is covered: ${reason}`, uri);
  }
  for (const caveat of new Set(caveats)) notes.tally(`In #, ${caveat}`, uri);
  return covers;
}
