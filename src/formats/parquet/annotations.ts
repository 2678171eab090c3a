import { parseJsonValue } from "../../base/json_value.ts";
import { listAt, valueAt } from "../../base/value.ts";
import { annotationsFrom, type TableColumn } from "../shared/columns.ts";
import type { KeyValues } from "./key_values.ts";

/** Where writers say what columns mean. Each reader loads only for a file that has its key. A later one overrides an earlier one. */
const WRITERS: [key: string, read: (text: string) => Promise<TableColumn[]>][] = [
  ["org.apache.spark.sql.parquet.row.metadata", (text) => Promise.resolve(sparkColumns(text))],
  ["ARROW:schema", async (text) => (await import("./arrow.ts")).arrowColumns(text)],
  [
    "table_meta_yaml",
    async (text) => (await import("../ecsv/header.ts")).parseAstropyHeader(text).columns,
  ],
  ["IVOA.VOTable-Parquet.content", async (text) => {
    const parser = new (await import("../votable/parser.ts")).VotableParser();
    parser.write(text);
    if (!parser.isClosed) throw new Error("its VOTable is cut short");
    return parser.tables[0]?.fields ?? [];
  }],
];

/** The columns with the units, descriptions, UCDs and Arrow types that the metadata gives them. */
export async function withAnnotations<T extends TableColumn>(
  columns: T[],
  pairs: KeyValues,
  warnings: string[],
): Promise<T[]> {
  for (const [key, read] of columns.length > 0 ? WRITERS : []) {
    const text = pairs.get(key);
    try {
      if (text) columns = merged(columns, await read(text));
    } catch {
      warnings.push(
        `The metadata under ${key} is damaged, so units and descriptions may be missing.`,
      );
    }
  }
  return columns;
}

function merged<T extends TableColumn>(columns: T[], described: TableColumn[]): T[] {
  const byName = new Map(described.map((column) => [column.name, column]));
  const merge = (column: T, path: string, own: Map<string, TableColumn>, isItem: boolean): T => {
    // A list's item has another name in each writer, and a VOTable names a nested field by its path.
    const match = isItem ? own.values().next().value : own.get(column.name) ?? byName.get(path);
    const { children, ...rest } = column;
    const below = new Map(match?.children?.map((child) => [child.name, child]));
    const isList = column.type === "LIST";
    return {
      ...rest,
      ...match && annotationsFrom((key) => Reflect.get(match, key)),
      ...match?.arrow_type && { arrow_type: match.arrow_type },
      children: children?.map((child) =>
        merge(child, isList ? path : `${path}.${child.name}`, below, isList)
      ),
    } as T;
  };
  return columns.map((column) => merge(column, column.name, byName, false));
}

function sparkColumns(text: string): TableColumn[] {
  return listAt(parseJsonValue(text), "fields").map((field) => ({
    name: String(valueAt(field, "name")),
    type: "",
    ...annotationsFrom((key) => valueAt(field, "metadata", key)),
  }));
}
