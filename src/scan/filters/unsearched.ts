import { Unknown } from "../../formats/part.ts";
import { fieldNamed, isHeaderField } from "../values/fields.ts";
import type { TestedPart } from "./filter.ts";

/**
 * Notes a dropped file that has HDUs in which the keywords that it failed by were not looked for. A
 * keyword that it lacks has a warning of its own.
 */
export function noteUnsearchedHdus(
  { values, uri, notes, standsForFile }: TestedPart,
  failedKeywords: string[],
): void {
  const all = (standsForFile ? failedKeywords : []).flatMap((keyword) => {
    const field = fieldNamed(keyword);
    if (field && !isHeaderField(field)) return [];
    const hdus = values.part.unsearched?.(field ? { field } : { keyword });
    if (!hdus) return [];
    const isMissing = field
      ? values.field(field) instanceof Unknown || (values.field(field) ?? null) === null
      : values.lookup(keyword).every(({ value }) => value === null);
    return [{ ...hdus, isRoutine: hdus.isRoutine || isMissing }];
  });
  const unsearched = all.find(({ isRoutine }) => !isRoutine) ?? all[0];
  if (!unsearched) return;
  const { pattern, isCertain, isRoutine } = unsearched;
  const have = isCertain ? "had" : "may have";
  notes.tally(`Left out # that did not match, but ${have} other HDUs that were not searched`, uri, {
    hint: { kind: "judge-each-hdu", pattern },
    level: isRoutine ? "info" : "warning",
  });
}
