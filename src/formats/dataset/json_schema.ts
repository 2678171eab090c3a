import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { annotationsFrom, type TableColumn } from "../shared/columns.ts";

/** The columns of a struct, as Delta and Iceberg write it in JSON. */
export function columnsOfStruct(struct: Value | undefined): TableColumn[] {
  return listAt(struct, "fields").map((field) => ({
    ...columnOf(textAt(field, "name") ?? "", valueAt(field, "type")),
    ...annotationsFrom((key) => valueAt(field, key) ?? valueAt(field, "metadata", key)),
  }));
}

function columnOf(name: string, type: Value | undefined): TableColumn {
  if (typeof type === "string") return { name, type };
  const parts = ["element", "key", "value"].flatMap((part) => {
    const inner = valueAt(type, part) ?? valueAt(type, `${part}Type`);
    return inner ? [columnOf(part, inner)] : [];
  });
  return { name, type: textAt(type, "type") ?? "", children: [...parts, ...columnsOfStruct(type)] };
}
