import { fieldNamed, isHeaderField } from "../values/fields.ts";
import type { TestedPart } from "./filter.ts";

/** Notes a dropped file that has HDUs in which the keywords that it failed by were not looked for. */
export function noteUnsearchedHdus(
  { values: { part }, uri, notes, standsForFile }: TestedPart,
  failedKeywords: string[],
): void {
  for (const keyword of standsForFile ? failedKeywords : []) {
    const field = fieldNamed(keyword);
    if (field && !isHeaderField(field)) continue;
    const unsearched = part.unsearched?.(field ? { field } : { keyword });
    if (!unsearched) continue;
    const { pattern, isCertain } = unsearched;
    const what = `Left out # that did not match, but ${
      isCertain ? "had" : "may have"
    } other HDUs that were not searched`;
    return notes.tally(what, uri, undefined, { kind: "judge-each-hdu", pattern });
  }
}
