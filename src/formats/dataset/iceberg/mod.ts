import { corrupt, isFailure } from "../../../base/failure.ts";
import { mapAt, numberAt, textAt, valueAt } from "../../../base/value.ts";
import { addCaveat, addDataset, type DatasetContext, totalOf } from "../dataset.ts";
import { columnsOfStruct } from "../json_schema.ts";
import { checkFiles } from "../missing_files.ts";
import { liveInIceberg, type Manifest, manifestsOf } from "./manifests.ts";
import type { CurrentFile } from "./metadata_file.ts";
import { DELETES, partitionFieldsOf, schemaOf, snapshotOf, whyUnknown } from "./table.ts";

/** Reads an Iceberg table from its metadata. */
export async function readIceberg(context: DatasetContext, current: CurrentFile): Promise<void> {
  const { table } = current;
  const schema = schemaOf(table);
  if (!schema) throw corrupt(`${current.path} has no current schema.`);
  const partition_columns = partitionFieldsOf(table)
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
  if (deletes !== 0) addCaveat(context, `${DELETES} So its rows are not counted.`);
  else Object.assign(dataset, { num_rows: rows, size_bytes: total("files-size") });
  await checkFiles(context, null, () => liveInIceberg(context.folder, table));
}

function fileCounts(manifest: Manifest): (number | null | undefined)[] {
  return [
    manifest.added_files_count ?? manifest.added_data_files_count,
    manifest.existing_files_count ?? manifest.existing_data_files_count,
  ];
}
