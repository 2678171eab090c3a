import { corrupt, isFailure } from "../../base/failure.ts";
import { cell, facts, type Section } from "../../base/section.ts";
import { byteSize, counted } from "../../base/units.ts";
import type { Page } from "../../store/store.ts";
import type { FolderSource } from "../folder_source.ts";
import type { Format, LiveFiles, TableOptions } from "../format.ts";
import { tableFormat } from "../shared/table.ts";
import type { Dataset, DatasetContext } from "./dataset.ts";
import { DELTA_LOG, segmentOf } from "./delta/segment.ts";
import { partitionsCovering, readHats } from "./hats/mod.ts";
import { currentFileOf, ICEBERG_METADATA } from "./iceberg/metadata_file.ts";

const LABELS = {
  parquet: "Parquet files",
  hats: "HATS catalog",
  delta: "Delta table",
  iceberg: "Iceberg table",
};

/** A folder that is one table: one header. */
export const format: Format<Dataset, TableOptions> = {
  ...tableFormat(lead),
  readFolder: (folder, found, options) => read({ folder, found, options }),
  filesCovering: partitionsCovering,
  liveFiles,
};

async function read(context: DatasetContext): Promise<boolean> {
  const { folder } = context;
  if (await readHats(context)) return true;
  const top = await folder.page("");
  const has = (name: string) =>
    top.next !== undefined || top.entries.some(({ key }) => key === name);
  const [log, metadata] = await Promise.all(
    [DELTA_LOG, ICEBERG_METADATA].map((name) => has(name) ? folder.page(name) : undefined),
  );
  if (log?.entries.some(({ key }) => key !== DELTA_LOG)) {
    const segment = await segmentOf(folder, log);
    if (!segment) throw corrupt(`${DELTA_LOG} holds no commit and no whole checkpoint.`);
    await (await import("./delta/mod.ts")).readDelta(context, segment);
    return true;
  }
  const current = metadata && await currentFileOf(folder, metadata);
  if (!current) return (await import("./hive/mod.ts")).readHive(context, top);
  await (await import("./iceberg/mod.ts")).readIceberg(context, current);
  return true;
}

async function liveFiles(folder: FolderSource): Promise<LiveFiles | undefined> {
  const pageOf = (name: string): Promise<Page> =>
    folder.page(name).catch((error) =>
      isFailure(error, "denied") ? { entries: [] } : Promise.reject(error)
    );
  const [log, metadata] = await Promise.all([pageOf(DELTA_LOG), pageOf(ICEBERG_METADATA)]);
  const unlessUnreadable = (error: unknown) => {
    if (!isFailure(error, "corrupt") && !isFailure(error, "denied")) throw error;
    return { paths: error.detail };
  };
  if (log.entries.some(({ key }) => key !== DELTA_LOG)) {
    const [segment, { liveInDelta }] = await Promise.all([
      segmentOf(folder, log),
      import("./delta/mod.ts"),
    ]);
    const live = segment
      ? await liveInDelta(folder, segment).catch(unlessUnreadable)
      : { paths: "Its log holds no commit." };
    return { what: "a Delta table", ...live };
  }
  const current = await currentFileOf(folder, metadata);
  if (!current) return;
  const { liveInIceberg } = await import("./iceberg/mod.ts");
  return {
    what: "an Iceberg table",
    ...await liveInIceberg(folder, current).catch(unlessUnreadable),
  };
}

function lead(
  { layout, version, num_files, num_partitions, size_bytes, partition_columns }: Dataset,
): Section[] {
  return [facts(
    cell(LABELS[layout]),
    version !== undefined && { label: "version", text: String(version), tone: "number" },
    num_files === null
      ? cell("files not counted", "dim")
      : cell(counted(num_files, "file"), "number"),
    num_files === null && num_partitions !== undefined &&
      cell(counted(num_partitions, "partition"), "number"),
    size_bytes !== null && cell(byteSize(size_bytes)),
    { label: "partitioned by", text: partition_columns.join(", "), tone: "key" },
  )];
}
