import { corrupt, type Failure } from "../../../base/failure.ts";
import { counted, grouped } from "../../../base/units.ts";
import { folderOf } from "../../../store/location.ts";
import type { Page } from "../../../store/store.ts";
import { withAnnotations } from "../../parquet/annotations.ts";
import { partitionOfPath } from "../../partitions.ts";
import type { TableColumn } from "../../shared/columns.ts";
import { addCaveat, addDataset, type DatasetContext, totalOf } from "../dataset.ts";
import { HUDI_FOLDER } from "../hudi/mod.ts";
import { LogFinder } from "../table_finder.ts";
import { type DataFiles, listDataFiles, MAX_LISTED } from "./files.ts";
import { liveAmong } from "./live.ts";
import { describeDifference, type SchemaGroup, surveyFooters } from "./survey.ts";

const SAMPLE_SIZE = 16;
const PREVIEW_SAMPLE_SIZE = 4;
const MAX_SCHEMAS_DESCRIBED = 5;

/** Reads a folder of Parquet files, with or without Hive partitions. False for any other folder. */
export async function readHive(context: DatasetContext, top: Page): Promise<boolean> {
  const { found, options } = context;
  const finder = new LogFinder(context.folder, true);
  // The logs above are sought during the listing. The finder keeps what it finds, and any failure.
  const listed = await listDataFiles(context, top, () => finder.around("").catch(() => {}));
  const listing = listed && await liveAmong(context, finder, listed);
  if (!listing) {
    if (!top.entries.some(({ key }) => key === HUDI_FOLDER)) return false;
    addDataset(context, { layout: "hudi", partition_columns: [] }, [], new Map());
    addCaveat(
      context,
      "It is a Hudi table with no Parquet file, so its columns and rows are not known.",
    );
    return true;
  }
  const { table, deletedRows } = listing;
  const layout = table && !table.isAbove ? table.layout : "parquet";
  if (listing.files.length === 0 && listing.isWhole) {
    const dataset = addDataset(context, { layout, partition_columns: [] }, [], new Map());
    Object.assign(dataset, { num_rows: deletedRows, num_files: 0, size_bytes: 0 });
    return true;
  }
  const paths = listing.files.map(({ key }) => key);
  const sampleSize = options.isPreview ? PREVIEW_SAMPLE_SIZE : SAMPLE_SIZE;
  // A scan takes no sample, since its columns must not depend on whether it counts rows.
  const sample = options.all || options.query ? paths : spread(paths, sampleSize);
  const { schemas, rows, failures, notParquet } = await surveyFooters({
    ...context,
    options: { ...options, tableFields: table?.fields },
  }, sample);
  const [usual, ...rarer] = schemas;
  const [firstFailure] = failures;
  if (!usual) {
    if (firstFailure) throw firstFailure;
    return false;
  }

  const partitions = partitionColumnsOf(paths);
  const columns = firstOfEachName([
    ...await withAnnotations(usual.footer.columns, usual.footer.pairs, found.warnings),
    ...rarer.flatMap(({ footer }) => footer.columns),
    ...partitions,
  ]);
  const partition_columns = partitions.map(({ name }) => name);
  const dataset = addDataset(
    context,
    { layout, partition_columns },
    columns,
    usual.footer.pairs,
  );

  const readEveryFile = listing.isWhole && sample.length === paths.length;
  const areAllParquet = listing.isWhole && notParquet.length === 0;
  if (typeof table?.files !== "string") {
    if (readEveryFile || areAllParquet) dataset.num_files = paths.length - notParquet.length;
    if (areAllParquet) dataset.size_bytes = totalOf(listing.files.map(({ size }) => size));
  }
  if (readEveryFile && !firstFailure && deletedRows !== null) dataset.num_rows = rows - deletedRows;

  if (!readEveryFile) reportSampling(context, listing, sample.length);
  reportOtherSchemas(context, usual, rarer);
  reportOtherFiles(context, [...listing.others, ...notParquet]);
  if (firstFailure) throw unreadableFiles(firstFailure, failures.length);
  return true;
}

/** So many items, evenly from the first to the last. */
function spread<T>(items: T[], count: number): T[] {
  if (items.length <= count) return items;
  return Array.from(
    { length: count },
    (_, at) => items[Math.round(at * (items.length - 1) / (count - 1))] as T,
  );
}

/** A column for each `name=value` of the paths' folders. */
function partitionColumnsOf(paths: string[]): TableColumn[] {
  const hasText = new Map<string, boolean>();
  for (const [name, value] of new Set(paths.map(folderOf)).values().flatMap(partitionOfPath)) {
    hasText.set(name, hasText.get(name) || typeof value === "string");
  }
  return [...hasText].map(([name, has]) => ({ name, type: has ? "STRING" : "INT64" }));
}

function firstOfEachName(columns: TableColumn[]): TableColumn[] {
  const byName = new Map<string, TableColumn>();
  for (const column of columns) if (!byName.has(column.name)) byName.set(column.name, column);
  return [...byName.values()];
}

function reportSampling(
  { found }: DatasetContext,
  { files, isWhole }: DataFiles,
  sampled: number,
): void {
  const among = isWhole
    ? counted(files.length, "file")
    : `the first ${grouped(Math.min(files.length, MAX_LISTED))} or so files`;
  const what =
    `Only a sample of ${sampled} of ${among} was read, so rows are not counted and other schemas may differ.`;
  found.omissions.push({ what, cap: { kind: "footers" } });
}

function reportOtherSchemas(
  context: DatasetContext,
  usual: SchemaGroup,
  rarer: SchemaGroup[],
): void {
  for (const other of rarer.slice(0, MAX_SCHEMAS_DESCRIBED)) {
    addCaveat(context, describeDifference(usual, other));
  }
  if (rarer.length > MAX_SCHEMAS_DESCRIBED) {
    addCaveat(context, `The files have ${grouped(rarer.length + 1)} different schemas in all.`);
  }
}

function reportOtherFiles({ found }: DatasetContext, paths: string[]): void {
  if (paths.length === 0) return;
  const files = `${counted(paths.length, "file")} that ${paths.length > 1 ? "are" : "is"}`;
  found.warnings.push(`Left out ${files} not Parquet, such as ${paths[0]}.`);
}

function unreadableFiles(first: Failure, count: number): Failure {
  const cause = first.kind === "corrupt" ? first.detail : first.oneLine;
  return corrupt(`${counted(count, "file")} could not be read. ${cause}`, first.hint);
}
