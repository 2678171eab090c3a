import { listAt, numberAt, textAt, type Value, valueAt } from "../../../base/value.ts";

const MAX_FORMAT_VERSION = 3;

/** Why a table with delete files has no count of rows. */
export const DELETES =
  "It has delete files, and only their content says how many rows they remove.";

/** The current schema, in a table's metadata. */
export function schemaOf(table: Value): Value | undefined {
  return chosen(table, "schemas", "schema-id", "current-schema-id") ?? valueAt(table, "schema");
}

/** The fields of the partition spec with this id, or of the default one. */
export function partitionFieldsOf(
  table: Value,
  id = numberAt(table, "default-spec-id"),
): Value[] {
  const spec = listAt(table, "partition-specs").find((one) => numberAt(one, "spec-id") === id);
  return spec ? listAt(spec, "fields") : listAt(table, "partition-spec");
}

/** The current snapshot. Undefined for a table that has never been written to. */
export function snapshotOf(table: Value): Value | undefined {
  return chosen(table, "snapshots", "snapshot-id", "current-snapshot-id");
}

/** Whether the metadata is of a version that s3peek reads. */
export function isKnownVersion(table: Value): boolean {
  return (numberAt(table, "format-version") ?? NaN) <= MAX_FORMAT_VERSION;
}

/** Why the metadata cannot be trusted to give the files, if it cannot. */
export function whyUnknown(table: Value): string | undefined {
  if (!isKnownVersion(table)) {
    return `Its format-version is ${
      textAt(table, "format-version") ?? "missing"
    }, and s3peek knows ${MAX_FORMAT_VERSION}.`;
  }
  const id = textAt(table, "current-snapshot-id") ?? "-1";
  if (id !== "-1" && !snapshotOf(table)) {
    return `Its current snapshot ${id} is not in its metadata.`;
  }
}

/** The item of a list whose id is the one that the table names. */
function chosen(table: Value, list: string, id: string, current: string): Value | undefined {
  return listAt(table, list).find((item) => textAt(item, id) === textAt(table, current));
}
