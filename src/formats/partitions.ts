import { percentDecoded } from "../base/escapes.ts";
import { parseInteger, type Scalar } from "../base/value.ts";

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

/** Whether a key is that of a `name=value` folder. */
export function isPartitionFolder(key: string): boolean {
  return /(^|\/)[^/=]+=[^/]*\/$/.test(key);
}

/** The values that a path's `name=value` folders give, as Hive writes them. */
export function partitionOfPath(path: string): Map<string, Scalar> {
  return new Map(
    path.matchAll(/(?<=^|\/)([^/=]+)=([^/]*)\//g).map(([, name = "", value = ""]) => [
      percentDecoded(name),
      value === NULL_PARTITION
        ? null
        : /^-?\d{1,18}$/.test(value)
        ? parseInteger(value)
        : percentDecoded(value),
    ]),
  );
}
