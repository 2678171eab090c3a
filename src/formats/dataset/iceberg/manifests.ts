import { corrupt } from "../../../base/failure.ts";
import { jsonIn } from "../../../base/json_value.ts";
import { mapInOrder } from "../../../base/streams.ts";
import { listAt, textAt, type Value } from "../../../base/value.ts";
import type { FolderSource } from "../../folder_source.ts";
import type { LiveFile, LiveFiles } from "../../live_files.ts";
import { fieldsOfStruct } from "../json_schema.ts";
import { partitionReader } from "./partition.ts";
import { DELETES, isKnownVersion, schemaOf, snapshotOf, whyUnknown } from "./table.ts";

const DELETED = 2;
const CONCURRENCY = 16;

/** A row of a manifest list. Early writers put `data_` in the names of the files' counts. */
export interface Manifest extends
  Partial<
    Record<`${"added" | "existing"}_${"files" | "data_files" | "rows"}_count`, number | null>
  > {
  manifest_path: string;
  partition_spec_id?: number;
  /** 1 for a manifest of delete files. */
  content?: number;
}

interface ManifestEntry {
  status: number;
  data_file?: {
    file_path?: string;
    content?: number;
    partition?: object;
    file_size_in_bytes?: number | bigint;
  };
}

/** The files that an Iceberg table counts, by its metadata. */
export async function liveInIceberg(folder: FolderSource, table: Value): Promise<LiveFiles> {
  const unknown = whyUnknown(table);
  if (unknown) return { files: unknown, isDamaged: isKnownVersion(table) };
  const snapshot = snapshotOf(table);
  const manifests = snapshot ? await manifestsOf(folder, table, snapshot) : [];
  const read = async ({ manifest_path, partition_spec_id }: Manifest) => ({
    entries: await recordsAt<ManifestEntry>(folder, table, manifest_path),
    partitionOf: partitionReader(table, partition_spec_id),
  });
  const files = new Map<string, LiveFile>();
  const deleteFiles = new Map<string, LiveFile>();
  let [outside, hasDeletes] = [0, false];
  for await (const { entries, partitionOf } of mapInOrder(manifests, CONCURRENCY, read)) {
    for (const { status, data_file = {} } of entries) {
      if (status === DELETED) continue;
      const { file_path = "", content, partition, file_size_in_bytes: bytes } = data_file;
      const size = bytes === undefined ? undefined : Number(bytes);
      const path = pathIn(folder, table, file_path);
      if (content) {
        hasDeletes = true;
        if (path) deleteFiles.set(path, { size });
      } else if (path) files.set(path, { partition: partitionOf(partition ?? {}, path), size });
      else outside++;
    }
  }
  const mapping = textAt(table, "properties", "schema.name-mapping.default");
  const aliases = mapping ? listAt(jsonIn("The table's name mapping", mapping)) : [];
  const fields = fieldsOfStruct(schemaOf(table), aliases);
  return { files, deleteFiles, fields, outside, whyRowsDiffer: hasDeletes ? DELETES : undefined };
}

/** The rows of a snapshot's manifest list. */
export function manifestsOf(
  folder: FolderSource,
  table: Value,
  snapshot: Value,
): Promise<Manifest[]> {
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
    import("../avro.ts"),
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
