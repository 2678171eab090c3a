import { asFailure, Failure } from "../base/failure.ts";
import type { Value } from "../base/value.ts";
import { hasWildcard } from "../base/wildcard.ts";
import type { HduOptions, ReadOptions } from "../formats/format.ts";
import {
  type Coverage,
  type FieldValue,
  type HduName,
  type KeywordMatch,
  type Part,
  wholeCoverage,
} from "../formats/part.ts";
import type { HeaderResult, Outcome } from "../quicklook/result.ts";
import { areaOf, type SkyArea } from "../sky/area.ts";
import { type Circle, type Cover, WHOLE_FILE } from "../sky/footprint.ts";
import type { Condition } from "./condition.ts";
import { type ExtentQuery, isInExtent, overlapInTime } from "./extent.ts";
import type { ObjectField } from "./fields.ts";
import { failedComparisons, noteUnsearchedHdus } from "./judge.ts";
import type { ScanNotes } from "./notes.ts";
import { objectFieldOf, PartValues } from "./part_values.ts";
import { withPartition } from "./partition.ts";
import type { Target } from "./target.ts";

/** The values of one file, or of one HDU. */
export interface ScanRow {
  uri: string;
  /** Set where a pattern picks HDUs. It is null for a file that has none, and for an error. */
  hdu?: HduName | null;
  values: Map<string, Value>;
  /** For a table's cells: what those values that are quantities or times come to. */
  amounts?: Map<string, Value>;
  /** Set in a search by position. */
  covers?: (Cover & { version?: number })[];
  /** The value to sort by. */
  sortValue?: KeywordMatch;
  /** Why it could not be read, or what is missing from the file itself. */
  error: Failure | string | null;
  /** Whether it meets the conditions. A file with an error does, so that it is never hidden. */
  matches: boolean;
}

/** What a row should hold, and which rows to keep. */
export interface RowOptions {
  keywords: string[];
  conditions: Condition[];
  /** Adds the format's summary, or every keyword that the file has, before the keywords. */
  adds?: "summary" | "everything";
  circle?: Circle;
  extent?: ExtentQuery;
  /** The keyword to sort by. */
  sort?: string;
  /** Set where each HDU that a pattern matches is a row. */
  isByHdu: boolean;
  notes: ScanNotes;
}

/** What a row needs to know of a file, beside its parts. */
export interface FileFacts
  extends Pick<HeaderResult, "failure" | "omissions" | "caveats" | "copiedFrom"> {
  /** The keywords that say what it is. */
  summary: string[];
  field(name: ObjectField): FieldValue;
}

/** A part that is judged, and where it holds the position. */
interface Candidate {
  values: PartValues;
  cover?: Cover;
}

/** The row of a file that could not be read at all. */
export function failedRow({ uri }: Target, error: Failure | string, options: RowOptions): ScanRow {
  const { keywords, circle, isByHdu } = options;
  const values = new Map(keywords.filter((name) => !hasWildcard(name)).map((name) => [name, null]));
  const hdu = isByHdu ? null : undefined;
  return { uri, hdu, values, covers: circle && [], error, matches: true };
}

/** The row of a file that does not meet the conditions. */
export function droppedRow({ uri }: Target): ScanRow {
  return { uri, values: new Map(), error: null, matches: false };
}

/** The row of a catalog's partition, where nothing is wanted of it but that it holds the position. */
export function coveringRow({ uri }: Target, { isByHdu }: RowOptions): ScanRow {
  const hdu = isByHdu ? null : undefined;
  return { uri, hdu, values: new Map(), covers: [WHOLE_FILE], error: null, matches: true };
}

/** The rows of a file that was read with the options in `read`, or failed to be. There is at least one. */
export async function rowsOfOutcome(
  target: Target,
  outcome: Outcome,
  read: ReadOptions,
  options: RowOptions,
): Promise<ScanRow[]> {
  if (outcome instanceof Failure) return [failedRow(target, outcome, options)];
  try {
    return await rowsOfResult(target, outcome, read, options);
  } catch (error) {
    return [failedRow(target, asFailure(error), options)];
  }
}

async function rowsOfResult(
  target: Target,
  result: HeaderResult,
  read: ReadOptions,
  options: RowOptions,
): Promise<ScanRow[]> {
  const { format, headers, failure, omissions, caveats, copiedFrom, ruledOutBy } = result;
  const { circle, notes } = options;
  const field = (name: ObjectField) => objectFieldOf(result, name);
  if (ruledOutBy) {
    const values = new PartValues(withPartition(ruledOutBy, target), target.uri, field, notes);
    noteRuledOut(values, target.uri, read, options);
    return [droppedRow(target)];
  }
  const parts = format.parts(headers, read);
  const coverage = circle && parts[0] &&
    (target.isCovering
      ? wholeCoverage(parts[0], true)
      : await coverageOf(result, parts[0], areaOf(circle), read));
  const file = { failure, omissions, caveats, copiedFrom, summary: format.summary, field };
  return rowsOfParts(target, file, parts, coverage, options);
}

/** The parts of a file that overlap an area. `whole` is its first part. */
export async function coverageOf(
  { format, headers, kind }: HeaderResult,
  whole: Part,
  area: SkyArea,
  read: ReadOptions,
): Promise<Coverage> {
  return await format.covers?.(headers, area, read) ??
    wholeCoverage(whole, `${kind.label} has no footprint`);
}

/** What is wrong with a file itself. An omission with no cap is that too. */
export function faultOf(file: Pick<FileFacts, "failure" | "omissions">): Failure | string | null {
  return file.failure ?? file.omissions.find(({ cap }) => !cap)?.what ?? null;
}

/** The rows of a file with these parts. In a search by position, only those in `coverage` are judged. */
export function rowsOfParts(
  target: Target,
  file: FileFacts,
  parts: Part[],
  coverage: Coverage | undefined,
  options: RowOptions,
): ScanRow[] {
  const { uri } = target;
  const { conditions, circle, extent, isByHdu, notes } = options;
  const error = faultOf(file);
  const valuesOf = (part: Part) =>
    new PartValues(withPartition(part, target), uri, file.field, notes);
  const candidates: Candidate[] = coverage
    ? coverage.covering.map(({ part, cover }) => ({ values: valuesOf(part), cover }))
    : parts.map((part) => ({ values: valuesOf(part) }));
  if (coverage) noteCoverage(uri, file, coverage, notes);
  if (!error) noteGaps(uri, file, parts, notes);
  for (const caveat of file.caveats ?? []) {
    notes.tally("In #, something had to be guessed or is unknown", uri, caveat);
  }
  if (file.copiedFrom) {
    notes.tally(`The values of # come from ${file.copiedFrom}, which may be out of date`, uri);
  }
  if (!error) notes.keywords.record(uri, candidates.map(({ values }) => values));

  const passing = candidates.filter(({ values }) => {
    const failed = failedComparisons(values, conditions, uri, notes);
    const standsForFile = !circle && !isByHdu && !error;
    if (standsForFile) noteUnsearchedHdus(values, failed, uri, notes);
    if (failed.length > 0 || !extent) return failed.length === 0;
    // A file with an error is a row anyway, which says more than a note would.
    if ((error && !isByHdu) || isInExtent(values, extent, uri, notes)) return true;
    if (standsForFile && extent.period && overlapInTime(values.part, extent.period) !== true) {
      noteUnsearchedHdus(values, [{ keyword: "@start" }], uri, notes);
    }
    return false;
  });
  const rowOf = (values: PartValues, holders: Candidate[]): ScanRow => ({
    uri,
    hdu: isByHdu ? values.part.hdu ?? null : undefined,
    ...cellsOf(values, file, options),
    covers: circle &&
      holders.flatMap(({ cover, values }) =>
        cover ? [{ ...cover, version: values.part.hdu?.version }] : []
      ),
    error: null,
    matches: true,
  });
  if (isByHdu) {
    const rows = passing.map((candidate) => rowOf(candidate.values, [candidate]));
    if (error) return [...rows, failedRow(target, error, options)];
    return rows.length > 0 ? rows : [droppedRow(target)];
  }
  const shown = passing[0]?.values ?? (error && parts[0] ? valuesOf(parts[0]) : undefined);
  return [shown ? { ...rowOf(shown, passing), error } : droppedRow(target)];
}

function noteRuledOut(
  values: PartValues,
  uri: string,
  read: HduOptions,
  options: RowOptions,
): void {
  const { conditions, circle, isByHdu, notes } = options;
  const failed = failedComparisons(values, conditions, uri, notes);
  // Otherwise a row's keywords come from HDUs that were never picked.
  if (circle || isByHdu || read.hdu) return;
  noteUnsearchedHdus(values, failed, uri, notes);
  notes.keywords.recordRuledOut(values);
}

function cellsOf(
  values: PartValues,
  { summary }: FileFacts,
  { keywords, adds, sort }: RowOptions,
): Pick<ScanRow, "values" | "amounts" | "sortValue"> {
  const named = (keyword: string): [string, KeywordMatch][] => {
    const matches = values.lookup(keyword);
    if (hasWildcard(keyword)) return matches.map((match) => [match.name, match]);
    return [[keyword, matches[0] ?? { name: keyword, value: null }]];
  };
  const added = adds === "summary"
    ? summary.flatMap(named).filter(([, { value }]) => value !== null)
    : adds
    ? [...values.part.keywords()].map((match) => [match.name, match] as const)
    : [];
  const shown = [...added, ...keywords.flatMap(named)];
  return {
    values: new Map(shown.map(([name, { value }]) => [name, value])),
    amounts: new Map(
      shown.flatMap(([name, { amount }]) => amount === undefined ? [] : [[name, amount]]),
    ),
    sortValue: sort === undefined ? undefined : values.lookup(sort)[0],
  };
}

function noteGaps(uri: string, { omissions }: FileFacts, parts: Part[], notes: ScanNotes): void {
  for (const { what } of omissions) {
    notes.tally("Only a part of # was read, so values may be missing", uri, what);
  }
  if (parts.length === 0) notes.tally("In #, no HDU matches the pattern", uri);
}

function noteCoverage(
  uri: string,
  { failure }: FileFacts,
  { unjudged, caveats, needsRadius }: Coverage,
  notes: ScanNotes,
): void {
  for (const reason of failure ? [] : unjudged) {
    const what = `Cannot tell for # whether the position is covered: ${reason}`;
    notes.tally(what, uri, undefined, needsRadius ? { kind: "give-radius" } : undefined);
  }
  for (const caveat of caveats) notes.tally(`In #, ${caveat}`, uri);
}
