import { percentDecoded } from "../base/escapes.ts";
import { parseInteger, type Scalar } from "../base/value.ts";

const NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";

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
