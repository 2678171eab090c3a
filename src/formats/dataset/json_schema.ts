import { listAt, numberAt, textAt, type Value, valueAt } from "../../base/value.ts";
import type { TableField } from "../live_files.ts";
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
  const parts = partsOf(type).map(([part, inner]) => columnOf(part, inner));
  return { name, type: textAt(type, "type") ?? "", children: [...parts, ...columnsOfStruct(type)] };
}

/** The fields of a struct, with what tells each in a data file. `aliases` is Iceberg's name mapping. */
export function fieldsOfStruct(struct: Value | undefined, aliases: Value[] = []): TableField[] {
  return listAt(struct, "fields").map((field) => {
    const name = textAt(field, "name") ?? "";
    const id = numberAt(field, "id") ?? numberAt(field, "metadata", "delta.columnMapping.id");
    const alias = aliases.find((other) => numberAt(other, "field-id") === id);
    const physicalName = textAt(field, "metadata", "delta.columnMapping.physicalName");
    return {
      name,
      id,
      storedNames: alias ? listAt(alias, "names").map(String) : [physicalName ?? name],
      children: fieldsOfType(valueAt(field, "type"), listAt(alias, "fields")),
    };
  });
}

function fieldsOfType(type: Value | undefined, aliases: Value[]): TableField[] {
  const parts = partsOf(type).map(([name, inner]) => {
    const alias = aliases.find((other) => listAt(other, "names").includes(name));
    return { name, storedNames: [name], children: fieldsOfType(inner, listAt(alias, "fields")) };
  });
  return [...parts, ...fieldsOfStruct(type, aliases)];
}

/** The type of a list's item, or those of a map's key and value. */
function partsOf(type: Value | undefined): [string, Value][] {
  return ["element", "key", "value"].flatMap((part) => {
    const inner = valueAt(type, part) ?? valueAt(type, `${part}Type`);
    return inner ? [[part, inner]] : [];
  });
}
