import { parseBox } from "../earth/parse_box.ts";
import type { ExtentQuery } from "./extent.ts";
import { parsePeriod } from "./period.ts";

/** The query for a box and a period as they were typed, if either was. `prefix` starts their names in an error. */
export function parseExtent(
  { bbox, during }: { bbox?: unknown; during?: unknown },
  prefix: string,
): ExtentQuery | undefined {
  if (bbox === undefined && during === undefined) return;
  return {
    box: bbox === undefined ? undefined : parseBox(String(bbox), `${prefix}bbox`),
    period: during === undefined ? undefined : parsePeriod(String(during), `${prefix}during`),
  };
}
