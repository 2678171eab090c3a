/**
 * What is in some locations, from their whole listing and from their headers or a sample of those.
 * @module
 */
import { Failure, isFailure } from "../base/failure.ts";
import type { Note } from "../base/hint.ts";
import { hasGlob } from "../base/wildcard.ts";
import { ALL_FORMATS, formatByName } from "../formats/mod.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { sumOfTotals, unsizedNote } from "../listing/usage.ts";
import type { Scanner } from "../scan/mod.ts";
import { isFiltering, type Query } from "../scan/query/mod.ts";
import type { ScanRequest } from "../scan/query/plan.ts";
import { Tally } from "../scan/rows/tally.ts";
import { type Input, isNamedAsObject } from "../scan/select/input.ts";
import { shardTest } from "../scan/select/shard.ts";
import { type Location, uriOf } from "../store/location.ts";
import { compareUris, type Stores } from "../store/store.ts";
import { Census } from "./census.ts";
import type { DatasetSummary } from "./datasets.ts";
import { type FolderAccess, measureFolders, withStatedRows } from "./folders.ts";
import { SummaryListing } from "./listing.ts";
import { Places } from "./places.ts";
import type { Summary } from "./record.ts";
import {
  COUNTED_FIELDS,
  READ_FIELDS,
  type Sketch,
  sketchOfCells,
  sketchOfHeaders,
} from "./sketch.ts";

/** Unless all are asked for, no more headers than this are read. */
const SAMPLE_SIZE = 2000;

/** Text tables and archives say nothing of a place or a time, and may take long to read. */
const READ_FORMATS = ALL_FORMATS.filter(({ isScanned, states, folder }) =>
  isScanned || states || folder
);

/** Which files to sum up, and how the work is watched and stopped. */
export interface SummaryRequest {
  query: Query;
  /** Reads every header. */
  all?: boolean;
  signal?: AbortSignal;
  onWarning?(note: Note): void;
  /** `total` is set once the listing has ended. */
  onProgress?(progress: { listed: number; read: number; total?: number }): void;
}

/** What a summary needs of its session. */
export interface Surroundings extends FolderAccess {
  scanner(request: ScanRequest): Promise<Scanner>;
}

/** What the files' sketches are added to. */
interface Gathered {
  census: Census;
  places: Places;
  tally: Tally;
}

/** Sums up some locations. The notes say what was skipped or could not be read. */
export async function summarise(
  surroundings: Surroundings,
  request: SummaryRequest,
  given: Input[],
  piped?: AsyncGenerator<Location>,
): Promise<{ summary: Summary; notes: Note[] }> {
  const { index, stores } = surroundings;
  const { query, all, signal, onWarning } = request;
  const inputs = index ? given : await withFolderNamed(stores, given, signal);
  const limit = all ? Infinity : SAMPLE_SIZE;
  let [read, total]: [number, number?] = [0];
  const onProgress = () => request.onProgress?.({ listed: listing.census.objects, read, total });
  const listing = new SummaryListing({
    ...query,
    limit,
    readFormats: query.formats ?? READ_FORMATS,
    isInShard: await shardTest(query.shard),
    mayRepeat: inputs.length > 1 || piped !== undefined,
    onProgress,
  });
  const scanner = await surroundings.scanner({
    ...query,
    signal,
    onWarning,
    consumer: {
      formats: index ? ALL_FORMATS : READ_FORMATS,
      needs: { fields: READ_FIELDS, sky: true },
      skims: (isCompressed) => !all && (isCompressed || listing.sample.isPartial),
      listing,
      onMatch: sketchOfHeaders,
      onCells: sketchOfCells,
    },
  });
  // Where headers decide which files count, the listing cannot.
  const matched = isFiltering(query) ? new Census(query.timeFromName) : undefined;
  const found: Gathered = {
    census: matched ?? listing.census,
    places: new Places(),
    tally: new Tally(COUNTED_FIELDS.map((name) => `@${name}`), scanner.notes),
  };
  let failure: Failure | undefined;
  let formatless = 0;
  for await (const rows of scanner.scan(inputs, piped)) {
    for (const row of rows) {
      const sketch = row.consumed as Sketch | undefined;
      listing.addRead(row, sketch);
      // An object of no format has been counted, which is all that a summary does with it.
      if (isFailure(row.error, "unsupported") && !formatByName(row.uri)) {
        formatless++;
        continue;
      }
      scanner.leaveOut(row);
      if (row.error instanceof Failure) failure ??= row.error;
      if (!sketch) continue;
      matched?.addObject(sketch.uri, sketch, sketch.format, true);
      gather(sketch, found);
    }
    read = scanner.count.read;
    total = Math.min(listing.sample.count, limit);
    onProgress();
  }
  listing.finish();
  if (failure && listing.census.objects + listing.census.folders.size === 0) throw failure;
  matched?.datasets.takeTablesOf(listing.census.datasets);

  const [isSample, isFiltered] = [listing.sample.isPartial, matched !== undefined];
  const isCounted = !(isFiltered && isSample);
  const datasets = isCounted
    ? await datasetsOf(found.census, inputs, surroundings, request, onProgress)
    : [];
  const formats = [...isCounted ? found.census.formats : []]
    .map(([format, sum]) => ({ format, ...sum }))
    .sort((a, b) => b.size_bytes - a.size_bytes || b.objects - a.objects);
  const hasEveryFile = !isSharded(query) && (index?.isWhole ?? true);
  const summary: Summary = {
    total: isCounted ? sumOfTotals(formats) : undefined,
    formats,
    files: {
      read: read - formatless,
      matched: scanner.count.matched,
      failed: scanner.count.unshown,
      readable: listing.sample.count,
    },
    isSample,
    isFiltered,
    indexed: index?.summary.created,
    datasets,
    fields: found.tally.finish(false).filter(({ values }) => values?.length !== 0),
    time: found.census.times.finish({
      names: hasEveryFile && isCounted,
      headers: hasEveryFile && !isSample,
    }),
    sky: found.places.sky(),
    earth: found.places.earth(),
  };
  const notes: Note[] = (await scanner.notes.all()).map((note) =>
    isCounted ? note : { ...note, text: `Of the sample: ${note.text}` }
  );
  const unsized = summary.total && !index && unsizedNote(summary.total);
  return { summary, notes: unsized ? [...notes, { text: unsized }] : notes };
}

function gather(sketch: Sketch, { census, places, tally }: Gathered): void {
  if (sketch.rows !== undefined) census.datasets.addRows(sketch.uri, sketch.rows);
  census.times.addHeader(sketch);
  places.add(sketch);
  // An index has the other formats too, which would count as files that lack each field.
  if (READ_FORMATS.some(({ name }) => name === sketch.format)) tally.add(sketch);
}

/** The tables, and the folders that are one object, whose content this adds to the census. */
async function datasetsOf(
  census: Census,
  inputs: Input[],
  access: FolderAccess,
  { query, all, signal }: SummaryRequest,
  onProgress: () => void,
): Promise<DatasetSummary[]> {
  const bases = inputs.map(({ location }) => uriOf(location));
  // A table's own count of rows is that of all its files.
  const mayAsk = !isFiltering(query) && !isSharded(query) && !bases.some(hasGlob);
  const tables = census.datasets.finish(bases.map(asFolder), !access.index);
  return [
    ...await withStatedRows(tables, access, { mayAsk, all }),
    ...await measureFolders(census, access, signal, onProgress),
  ].sort((a, b) => compareUris(a.s3_uri, b.s3_uri));
}

function isSharded({ shard }: Query): boolean {
  return (shard?.count ?? 1) > 1;
}

/** A dataset is often named as a file is. A scan finds that out only when it reads, too late for a sample. */
async function withFolderNamed(
  stores: Stores,
  inputs: Input[],
  signal?: AbortSignal,
): Promise<Input[]> {
  const [only, other] = inputs;
  if (!only || other || !isNamedAsObject(only)) return inputs;
  const { location } = only;
  const store = await stores.of(location);
  if (!store.canList || location.versionId) return inputs;
  const prefix = asFolder(location.key);
  // Whatever is wrong is for the read to report.
  const isFolder = await store.list({ prefix, recursive: false, pageSize: 1, signal })
    .then(({ entries }) => entries.length > 0, () => false);
  return isFolder ? [{ ...only, location: { ...location, key: prefix } }] : inputs;
}
