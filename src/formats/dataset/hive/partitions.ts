import { percentDecoded } from "../../../base/escapes.ts";
import type { TableColumn } from "../../shared/columns.ts";

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** A column for each `name=value` of the paths' folders. */
export function partitionColumnsOf(paths: string[]): TableColumn[] {
  const isInteger = new Map<string, boolean>();
  for (const path of paths) {
    for (const [, written = "", value = ""] of path.matchAll(/([^/=]+)=([^/]*)\//g)) {
      const name = percentDecoded(written);
      isInteger.set(
        name,
        isInteger.get(name) !== false && (value === NULL_PARTITION || /^-?\d{1,18}$/.test(value)),
      );
    }
  }
  return [...isInteger].map(([name, is]) => ({ name, type: is ? "INT64" : "STRING" }));
}
