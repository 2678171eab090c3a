/**
 * Turns what was read of a file into its rows. A live scan and an index both come through here.
 * @module
 */
import { asFailure, Failure } from "../../base/failure.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import type { Outcome } from "../../quicklook/result.ts";
import type { HduOptions, ReadOptions } from "../../formats/options.ts";
import {
  type Coverage,
  type FieldValue,
  type KeywordMatch,
  type Part,
  wholeCoverage,
} from "../../formats/part.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import { areaOf, type SkyArea } from "../../sky/area.ts";
import type { Cover } from "../../sky/footprint.ts";
import { objectFieldOf, PartValues } from "../filters/part_values.ts";
import { withPartition } from "../filters/partition.ts";
import type { ScanNotes } from "../notes/mod.ts";
import type { RowOptions } from "../query/plan.ts";
import type { Candidate, NamedFile } from "../select/candidate.ts";
import type { ObjectField } from "../values/fields.ts";
import { droppedRow, failedRow, type ScanRow } from "./row.ts";

/** What a row needs to know of a file, beside its parts. */
export interface FileFacts
  extends Pick<HeaderResult, "failure" | "omissions" | "caveats" | "copiedFrom"> {
  /** The keywords that say what it is. */
  summary: string[];
  field(name: ObjectField): FieldValue;
}

type JudgedFile = NamedFile & Pick<Candidate, "isCovering">;

/** A part that is judged, and where it holds the position. */
interface Judged {
  values: PartValues;
  cover?: Cover;
}

/** The rows of a file that was read with the options in `read`, or failed to be. There is at least one. */
export async function rowsOfOutcome(
  candidate: JudgedFile,
  outcome: Outcome,
  read: ReadOptions,
  options: RowOptions,
): Promise<ScanRow[]> {
  if (outcome instanceof Failure) return [failedRow(candidate, outcome, options)];
  try {
    return await rowsOfResult(candidate, outcome, read, options);
  } catch (error) {
    return [failedRow(candidate, asFailure(error), options)];
  }
}

async function rowsOfResult(
  candidate: JudgedFile,
  result: HeaderResult,
  read: ReadOptions,
  options: RowOptions,
): Promise<ScanRow[]> {
  const { format, headers, failure, omissions, caveats, copiedFrom, ruledOutBy } = result;
  const { circle, notes } = options;
  const field = (name: ObjectField) => objectFieldOf(result, name);
  if (ruledOutBy) {
    const values = new PartValues(
      withPartition(ruledOutBy, candidate),
      candidate.uri,
      field,
      notes,
    );
    noteRuledOut(values, candidate.uri, read, options);
    return [droppedRow(candidate)];
  }
  const parts = format.parts(headers, read);
  const coverage = circle && parts[0] &&
    (candidate.isCovering
      ? wholeCoverage(parts[0], true)
      : await coverageOf(result, parts[0], areaOf(circle), read));
  const file = { failure, omissions, caveats, copiedFrom, summary: format.summary, field };
  return rowsOfParts(candidate, file, parts, coverage, options);
}

/** The parts of a file that overlap an area. `whole` is its first part. */
export async function coverageOf(
  { format, headers, kind }: HeaderResult,
  whole: Part,
  area: SkyArea,
  read: ReadOptions,
): Promise<Coverage> {
  return (await format.sky?.())?.coverageOf(headers, area, read) ??
    wholeCoverage(whole, `${kind.label} has no footprint`);
}

/** What is wrong with a file itself. An omission with no cap is that too. */
export function faultOf(file: Pick<FileFacts, "failure" | "omissions">): Failure | string | null {
  return file.failure ?? file.omissions.find(({ cap }) => !cap)?.what ?? null;
}

/** The rows of a file with these parts. In a search by position, only those in `coverage` are judged. */
export function rowsOfParts(
  candidate: NamedFile,
  file: FileFacts,
  parts: Part[],
  coverage: Coverage | undefined,
  options: RowOptions,
): ScanRow[] {
  const { uri } = candidate;
  const { filters, circle, isByHdu, notes } = options;
  const error = faultOf(file);
  const valuesOf = (part: Part) =>
    new PartValues(withPartition(part, candidate), uri, file.field, notes);
  const judged: Judged[] = coverage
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
  if (!error) notes.keywords.record(uri, judged.map(({ values }) => values));

  const standsForFile = !circle && !isByHdu && !error;
  const isRowAnyway = error !== null && !isByHdu;
  const passing = judged.filter(({ values }) =>
    filters.every((filter) => filter.passes({ values, uri, notes, standsForFile, isRowAnyway }))
  );
  const rowOf = (values: PartValues, holders: Judged[]): ScanRow => ({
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
    const rows = passing.map((one) => rowOf(one.values, [one]));
    if (error) return [...rows, failedRow(candidate, error, options)];
    return rows.length > 0 ? rows : [droppedRow(candidate)];
  }
  const shown = passing[0]?.values ?? (error && parts[0] ? valuesOf(parts[0]) : undefined);
  return [shown ? { ...rowOf(shown, passing), error } : droppedRow(candidate)];
}

/** The filter by which the reader stopped is run for what it has to note. */
function noteRuledOut(
  values: PartValues,
  uri: string,
  read: HduOptions,
  options: RowOptions,
): void {
  const { filters, circle, isByHdu, notes } = options;
  // Otherwise a row's keywords come from HDUs that were never picked.
  const standsForFile = !circle && !isByHdu && !read.hdu;
  const failed = filters.find(({ earlyTest }) => earlyTest);
  failed?.passes({ values, uri, notes, standsForFile, isRowAnyway: false });
  if (standsForFile) notes.keywords.recordRuledOut(values);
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
