import { listAt, textAt, type Value, valueAt } from "../../base/value.ts";
import { parseTree } from "../asdf/tree.ts";
import { annotationsFrom, type TableColumn } from "../shared/columns.ts";

/** What astropy's YAML says of a table, in ECSV and in Parquet alike. */
export interface AstropyHeader {
  columns: TableColumn[];
  metadata: Map<string, Value>;
  delimiter: string;
}

/** Reads that YAML. It throws a `YamlError` where it is none. */
export function parseAstropyHeader(yaml: string): AstropyHeader {
  const { tree } = parseTree(yaml, "The YAML header");
  const columns = listAt(tree, "datatype").map((column) => ({
    name: textAt(column, "name") ?? "",
    type: textAt(column, "datatype") ?? "",
    subtype: textAt(column, "subtype"),
    ...annotationsFrom((key) =>
      valueAt(column, key) ?? mappingOf(valueAt(column, "meta")).get(key)
    ),
  }));
  const metadata = mappingOf(valueAt(tree, "meta"));
  // This only tells astropy which classes to make of the columns.
  metadata.delete("__serialized_columns__");
  return { columns, metadata, delimiter: textAt(tree, "delimiter") || " " };
}

/** An ordered mapping is written as a list of mappings with one key each. */
function mappingOf(value: Value | undefined): Map<string, Value> {
  const parts = Array.isArray(value) ? value : [value];
  return new Map(parts.flatMap((part) => part instanceof Map ? [...part] : []));
}
