import { listAt, numberAt, type Scalar, textAt, type Value, valueAt } from "../../../base/value.ts";
import { partitionOfPath } from "../../partitions.ts";
import { partitionFieldsOf, schemaOf } from "./table.ts";

const HOUR_MS = 3_600_000;

const iso = (ms: number) => new Date(ms).toJSON() ?? "";
const day = (days: number) => iso(days * 24 * HOUR_MS).slice(0, 10);

/** What a count since 1970 stands for, as the names of Iceberg's folders have it. */
const COUNTS = new Map<string, (count: number) => Scalar>([
  ["year", (years) => 1970 + years],
  ["month", (months) => iso(Date.UTC(1970, months)).slice(0, 7)],
  ["day", day],
  ["date", day],
  ["hour", (hours) => iso(hours * HOUR_MS).slice(0, 13).replace("T", "-")],
]);
/** The types whose values a manifest has in a form that needs no decoding. */
const PLAIN = /^(boolean|int|long|float|double|string|bucket\[\d+\])$/;

/** Gives a file's partition values from its manifest's record, for the spec with this id. */
export function partitionReader(
  table: Value,
  specId: number | undefined,
): (record: object, path: string) => Map<string, Scalar> {
  const fields = partitionFieldsOf(table, specId).map((field) => {
    const transform = textAt(field, "transform") ?? "";
    const source = fieldWithId(schemaOf(table), numberAt(field, "source-id"));
    const keepsType = /^(identity|truncate)/.test(transform);
    const stored = textAt(field, "name") ?? "";
    return {
      stored,
      // A column may have been renamed since the spec was made.
      name: transform === "identity" && listAt(schemaOf(table), "fields").includes(source ?? null)
        ? textAt(source, "name") ?? stored
        : stored,
      kind: keepsType ? textAt(source, "type") ?? "" : transform,
    };
  });
  return (record, path) => {
    // Avro may have changed the names, but not their order.
    const values: Scalar[] = Object.values(record);
    const partition = new Map<string, Scalar>();
    for (const [at, { name, stored, kind }] of fields.entries()) {
      const own = values[at];
      const value = own === null || PLAIN.test(kind)
        ? own
        : COUNTS.get(kind)?.(Number(own)) ?? partitionOfPath(path).get(stored);
      if (value !== undefined && kind !== "void") partition.set(name, value);
    }
    return partition;
  };
}

function fieldWithId(struct: Value | undefined, id: number | undefined): Value | undefined {
  for (const field of listAt(struct, "fields")) {
    const found = numberAt(field, "id") === id ? field : fieldWithId(valueAt(field, "type"), id);
    if (found) return found;
  }
}
