import { corrupt, isFailure } from "../../../base/failure.ts";
import { mapInOrder } from "../../../base/streams.ts";
import { listAt, mapAt, numberAt, textAt, type Value, valueAt } from "../../../base/value.ts";
import type { FolderSource } from "../../folder_source.ts";
import type { LiveFiles } from "../../format.ts";
import { addCaveat, addDataset, type DatasetContext, totalOf } from "../dataset.ts";
import { columnsOfStruct } from "../json_schema.ts";
import { type CurrentFile, metadataIn } from "./metadata_file.ts";

const MAX_FORMAT_VERSION = 3;
const DELETED = 2;
const CONCURRENCY = 16;
const DELETES = "It has delete files, and only their content says how many rows they remove.";

/** A row of a manifest list. Early writers put `data_` in the names of the files' counts. */
interface Manifest extends
  Partial<
    Record<`${"added" | "existing"}_${"files" | "data_files" | "rows"}_count`, number | null>
  > {
  manifest_path: string;
  /** 1 for a manifest of delete files. */
  content?: number;
}

interface ManifestEntry {
  status: number;
  data_file?: { file_path?: string; content?: number };
}

/** Reads an Iceberg table from its metadata. */
export async function readIceberg(context: DatasetContext, current: CurrentFile): Promise<void> {
  const table = await metadataIn(context.folder, current.path);
  const schema = chosen(table, "schemas", "schema-id", "current-schema-id") ??
    valueAt(table, "schema");
  if (!schema) throw corrupt(`${current.path} has no current schema.`);
  const spec = chosen(table, "partition-specs", "spec-id", "default-spec-id");
  const partition_columns = (spec ? listAt(spec, "fields") : listAt(table, "partition-spec"))
    .filter((field) => textAt(field, "transform") !== "void").map((field) =>
      textAt(field, "name") ?? ""
    );
  const snapshot = snapshotOf(table);
  const metadata = new Map(mapAt(table, "properties")).set(
    "format-version",
    valueAt(table, "format-version") ?? null,
  );
  if (snapshot) metadata.set("snapshot-id", valueAt(snapshot, "snapshot-id") ?? null);
  const known = { layout: "iceberg", version: current.version, partition_columns } as const;
  const dataset = addDataset(context, known, columnsOfStruct(schema), metadata);
  if (current.caveat) addCaveat(context, current.caveat);
  const unknown = whyUnknown(table);
  if (unknown) return addCaveat(context, `${unknown} So its files and rows are not counted.`);
  if (!snapshot) {
    Object.assign(dataset, { num_rows: 0, num_files: 0, size_bytes: 0 });
    return;
  }
  const total = (name: string) => numberAt(snapshot, "summary", `total-${name}`) ?? null;
  let [files, rows, deletes] = [total("data-files"), total("records"), total("delete-files")];
  if (numberAt(table, "format-version") === 1) deletes = 0;
  deletes ??= totalOf([total("position-deletes"), total("equality-deletes")]);
  if (files === null || rows === null || deletes === null) {
    const manifests = await manifestsOf(context.folder, table, snapshot).catch((error) => {
      if (!isFailure(error, "corrupt")) throw error;
      addCaveat(context, `Its summary lacks some totals. ${error.detail}`);
    });
    if (!manifests) {
      dataset.num_files = files;
      return;
    }
    const data = manifests.filter(({ content }) => !content);
    files = totalOf(data.flatMap(fileCounts));
    rows = totalOf(
      data.flatMap((manifest) => [manifest.added_rows_count, manifest.existing_rows_count]),
    );
    deletes = totalOf(manifests.filter(({ content }) => content).flatMap(fileCounts));
    if (files === null || rows === null) {
      addCaveat(context, "Neither its summary nor its manifest list has all the totals.");
    }
  }
  dataset.num_files = files;
  if (deletes !== 0) return addCaveat(context, `${DELETES} So its rows are not counted.`);
  dataset.num_rows = rows;
  dataset.size_bytes = total("files-size");
}

/** The files that an Iceberg table counts. */
export async function liveInIceberg(
  folder: FolderSource,
  current: CurrentFile,
): Promise<Omit<LiveFiles, "what">> {
  const table = await metadataIn(folder, current.path);
  const unknown = whyUnknown(table);
  if (unknown) return { paths: unknown };
  const snapshot = snapshotOf(table);
  const paths = new Set<string>();
  const caveats = new Set(current.caveat ? [current.caveat] : []);
  const read = ({ manifest_path }: Manifest) =>
    recordsAt<ManifestEntry>(folder, table, manifest_path);
  for await (
    const entries of mapInOrder(
      snapshot ? await manifestsOf(folder, table, snapshot) : [],
      CONCURRENCY,
      read,
    )
  ) {
    for (const { status, data_file: { file_path = "", content } = {} } of entries) {
      if (status === DELETED) continue;
      const path = pathIn(folder, table, file_path);
      if (content) caveats.add(`${DELETES} A file's own num_rows still counts those.`);
      else if (path) paths.add(path);
      else caveats.add("It also counts files outside its folder, for which there is no row.");
    }
  }
  return { paths, caveat: [...caveats].join(" ") };
}

/** The item of a list whose id is the one that the table names. */
function chosen(table: Value, list: string, id: string, current: string): Value | undefined {
  return listAt(table, list).find((item) => textAt(item, id) === textAt(table, current));
}

function snapshotOf(table: Value): Value | undefined {
  return chosen(table, "snapshots", "snapshot-id", "current-snapshot-id");
}

function whyUnknown(table: Value): string | undefined {
  const version = numberAt(table, "format-version") ?? NaN;
  if (!(version <= MAX_FORMAT_VERSION)) {
    return `Its format-version is ${
      textAt(table, "format-version") ?? "missing"
    }, and s3peek knows ${MAX_FORMAT_VERSION}.`;
  }
  const id = textAt(table, "current-snapshot-id") ?? "-1";
  if (id !== "-1" && !snapshotOf(table)) {
    return `Its current snapshot ${id} is not in its metadata.`;
  }
}

function fileCounts(manifest: Manifest): (number | null | undefined)[] {
  return [
    manifest.added_files_count ?? manifest.added_data_files_count,
    manifest.existing_files_count ?? manifest.existing_data_files_count,
  ];
}

function manifestsOf(folder: FolderSource, table: Value, snapshot: Value): Promise<Manifest[]> {
  const list = textAt(snapshot, "manifest-list");
  if (list) return recordsAt(folder, table, list);
  return Promise.resolve(
    listAt(snapshot, "manifests").map((path) => ({ manifest_path: String(path) })),
  );
}

async function recordsAt<T>(folder: FolderSource, table: Value, uri: string): Promise<T[]> {
  const path = pathIn(folder, table, String(uri));
  const [bytes, { avroRecords }] = await Promise.all([
    path ? folder.file(path) : undefined,
    import("./avro.ts"),
  ]);
  if (!path || !bytes) throw corrupt(`The metadata names ${uri}, which is not in this folder.`);
  folder.forget(path);
  return avroRecords(path, bytes);
}

/** Paths are whole, and a table that has been copied still has those of its first place. */
function pathIn(folder: FolderSource, table: Value, uri: string): string | undefined {
  const bare = (text: string) => text.replace(/^([a-z\d]+:)?\.?\/*|\/+$/gi, "");
  const root = `${bare(textAt(table, "location") ?? "")}/`;
  if (bare(uri).startsWith(root)) return bare(uri).slice(root.length);
  return /:\/|^\//.test(uri)
    ? folder.pathOf(uri)
    : /(?:^|\/)((?:data|metadata)\/.*)$/s.exec(uri)?.[1];
}
