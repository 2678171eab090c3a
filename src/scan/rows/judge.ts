/**
 * Turns what was read of a file into its rows. A live scan and an index both come through here.
 * @module
 */
import { asFailure, Failure } from "../../base/failure.ts";
import { hasWildcard } from "../../base/wildcard.ts";
import { lazily } from "../../formats/capabilities.ts";
import type { HduOptions, ReadOptions } from "../../formats/options.ts";
import {
  type Coverage,
  HAS_NO_FOOTPRINT,
  type KeywordMatch,
  type Part,
  wholeCoverage,
} from "../../formats/part.ts";
import type { HeaderResult, Outcome } from "../../quicklook/result.ts";
import type { SkyArea } from "../../sky/area.ts";
import { withKey } from "../filters/filter.ts";
import { objectFieldOf, PartValues } from "../filters/part_values.ts";
import type { SearchedFile } from "../notes/missing_keywords.ts";
import type { MatchedFile } from "../query/consumer.ts";
import type { RowOptions } from "../query/plan.ts";
import type { Candidate, NamedFile } from "../select/candidate.ts";
import type { StoredField } from "../values/fields.ts";
import { rowsOfHolders } from "./covers.ts";
import type { FileFacts } from "./file_facts.ts";
import { noteCoverage, noteGaps, noteGuesses, noteUnreadValues } from "./file_notes.ts";
import { addFootprint, addSkyOutlines } from "./outlines.ts";
import { droppedRow, failedRow, type ScanRow } from "./row.ts";

const loadOutlines = lazily(() => import("../../sky/outlines.ts"));

type JudgedFile = NamedFile & Pick<Candidate, "hits">;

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
  const { format, headers, failure, omissions, caveats, warnings, copiedFrom, ruledOutBy, kind } =
    result;
  const { area, notes } = options;
  const field = (name: StoredField) => objectFieldOf(result, name);
  if (ruledOutBy) {
    const values = new PartValues(
      withKey(ruledOutBy, candidate, options),
      candidate,
      field,
      notes,
    );
    const file = { uri: candidate.uri, format: kind.name, isMatch: false };
    if (area) notes.answered("sky", kind.name);
    if (!await isElsewhere(result, ruledOutBy, read, options)) {
      noteRuledOut(values, file, read, options);
    }
    return [droppedRow(candidate)];
  }
  const parts = format.parts(headers, read);
  const coverage = area && parts[0] &&
    (candidate.hits
      ? wholeCoverage(parts[0], candidate.hits)
      : await coverageOf(result, parts[0], area, read));
  const file = {
    failure,
    omissions,
    caveats,
    warnings,
    copiedFrom,
    summary: format.summary,
    field,
  };
  const { consumer } = options;
  const passed: MatchedFile["parts"] = [];
  const facts = { ...file, format: kind.name };
  const rows = rowsOfParts(candidate, facts, parts, coverage, options, consumer && passed);
  const [first] = rows;
  if (first && consumer && passed.length > 0) {
    first.consumed = await consumer.onMatch({ file: candidate, result, read, parts: passed });
  }
  if (options.outlines && parts[0]) await addOutlines(rows, result, parts[0], read, options);
  return rows;
}

async function addOutlines(
  rows: ScanRow[],
  result: HeaderResult,
  whole: Part,
  read: ReadOptions,
  { outlines: where, notes }: RowOptions,
): Promise<void> {
  const drawn = rows.filter(({ matches, error }) => matches && error === null);
  if (!drawn[0]) return;
  const file = { uri: drawn[0].uri, format: result.kind.name, notes };
  if (where === "earth") return addFootprint(drawn, whole, file);
  const outlines = new (await loadOutlines()).Outlines(false);
  addSkyOutlines(drawn, await coverageOf(result, whole, outlines, read), outlines.all, file);
}

/** The parts of a file that overlap an area. `whole` is its first part. */
export async function coverageOf(
  { format, headers, kind }: HeaderResult,
  whole: Part,
  area: SkyArea,
  read: ReadOptions,
): Promise<Coverage> {
  return (await format.sky?.())?.coverageOf(headers, area, read) ??
    wholeCoverage(whole, `${kind.label} ${HAS_NO_FOOTPRINT}`);
}

/** What is wrong with a file itself. An omission with no cap is that too. */
export function faultOf(file: Pick<FileFacts, "failure" | "omissions">): Failure | string | null {
  return file.failure ?? file.omissions.find(({ cap }) => !cap)?.what ?? null;
}

/**
 * The rows of a file with these parts. In a search by position, only those in `coverage` are judged. With
 * `passed`, the parts of a sound file that pass are added to that, and the file gets one bare row for them all.
 */
export function rowsOfParts(
  candidate: NamedFile,
  file: FileFacts,
  parts: Part[],
  coverage: Coverage | undefined,
  options: RowOptions,
  passed?: MatchedFile["parts"],
): ScanRow[] {
  const { uri } = candidate;
  const { filters, area, isByHdu, notes } = options;
  const { format } = file;
  const error = faultOf(file);
  const valuesOf = (part: Part) =>
    new PartValues(withKey(part, candidate, options), candidate, file.field, notes);
  const judged = (coverage?.covering ?? parts.map((part) => ({ part, hdu: undefined, hits: [] })))
    .map(({ part, hdu, hits }) => ({ values: valuesOf(part), hdu, hits }));
  const standsForFile = !area && !isByHdu && !error;
  const isRowAnyway = error !== null && !isByHdu;
  const passing = judged.filter(({ values }) =>
    filters.every((filter) =>
      filter.passes({ values, uri, format, notes, standsForFile, isRowAnyway })
    )
  );
  const isMatch = passing.length > 0;
  notes.seen.hasMatch ||= isMatch && !error;
  notes.seen.isPositionHeld ||= coverage !== undefined && judged.length > 0;
  if (coverage) noteCoverage(candidate, file, coverage, { whole: parts[0], isMatch }, options);
  noteGuesses(uri, file, notes);
  if (!error) {
    const all = judged.map(({ values }) => values);
    noteGaps(uri, file, parts, notes);
    if (all[0]) noteUnreadValues(uri, file, all[0], options);
    notes.keywords.record({ uri, format, isMatch }, all);
  }
  if (passed && isMatch && !error) {
    for (const { values, hdu, hits } of passing) {
      passed.push({ hdu: (hdu ?? values.part.hdu)?.hdu_index, hits });
    }
    return [{ uri, values: new Map(), error, matches: true }];
  }
  const rowOf = (values: PartValues): ScanRow => ({
    uri,
    hdu: isByHdu ? values.part.hdu ?? null : undefined,
    ...cellsOf(values, file, options),
    error: isByHdu ? null : error,
    matches: true,
  });
  const holderOf = ({ values, hdu, hits }: (typeof passing)[number]) => ({
    hdu,
    hits,
    version: values.part.hdu?.version,
    row: () => rowOf(values),
  });
  const rows = area
    ? rowsOfHolders(passing.map(holderOf), options)
    : passing.slice(0, isByHdu ? undefined : 1).map(({ values }) => rowOf(values));
  if (error && isByHdu) return [...rows, failedRow(candidate, error, options)];
  if (rows.length > 0) return rows;
  if (!error || !parts[0]) return [droppedRow(candidate)];
  return [{ ...failedRow(candidate, error, options), ...rowOf(valuesOf(parts[0])) }];
}

/** Whether a file that is ruled out is known to miss the position, so that its values explain nothing. */
async function isElsewhere(
  result: HeaderResult,
  whole: Part,
  read: ReadOptions,
  { area, notes: { seen } }: RowOptions,
): Promise<boolean> {
  if (!area || !result.keepsFootprints) return false;
  const { covering, unjudged } = await coverageOf(result, whole, area, read);
  seen.isPositionHeld ||= covering.length > 0;
  return covering.length === 0 && unjudged.length === 0;
}

/** The filter by which the reader stopped is run for what it has to note. */
function noteRuledOut(
  values: PartValues,
  file: SearchedFile,
  read: HduOptions,
  options: RowOptions,
): void {
  const { filters, area, isByHdu, notes } = options;
  const standsForFile = !area && !isByHdu && !read.hdu;
  const failed = filters.find(({ earlyTest }) => earlyTest);
  failed?.passes({ ...file, values, notes, standsForFile, isRowAnyway: false });
  notes.keywords.recordRuledOut(file, values, standsForFile);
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
