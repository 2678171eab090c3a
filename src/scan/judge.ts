/**
 * Whether a part meets the conditions, and what may have kept it out unfairly.
 * @module
 */
import type { ScanFilter } from "../formats/format.ts";
import type { KeywordMatch } from "../formats/part.ts";
import type { Comparison, NearMiss, OnCaveat } from "./comparison.ts";
import { comparisonsOf, type Condition } from "./condition.ts";
import { fieldNamed, isHeaderField } from "./fields.ts";
import type { ScanNotes } from "./notes.ts";
import type { PartValues } from "./part_values.ts";

/** The comparisons that keep a part out. There are none if it meets every condition. */
export function failedComparisons(
  values: PartValues,
  conditions: Condition[],
  uri: string,
  notes: ScanNotes,
): Comparison[] {
  const fails = (comparison: Comparison) => {
    const doubt: OnCaveat = (...caveat) => notes.doubted(comparison.text, uri, ...caveat);
    const matches = values.lookup(comparison.keyword);
    const passes = holds(comparison, matches, doubt);
    const miss = nearMissOf(comparison, matches, passes);
    if (miss) notes.nearlyMatched(comparison, miss, uri, matches[0]?.value ?? null);
    return !passes;
  };
  // Every comparison is tried, so that none of their caveats hides behind another's "no".
  return conditions.flatMap(({ alternatives }) => {
    const failures = alternatives.map((comparisons) => comparisons.filter(fails));
    return failures.some(({ length }) => length === 0) ? [] : failures.flat();
  });
}

/** The conditions as a reader can use them. Undefined where they test a common field, or nothing. */
export function filterOf(
  conditions: Condition[],
  seeksKeyword: () => boolean,
): ScanFilter | undefined {
  const keywords = [...new Set(comparisonsOf(conditions).map(({ keyword }) => keyword))];
  if (keywords.length === 0 || keywords.some((keyword) => fieldNamed(keyword))) return;
  const fails: ScanFilter["fails"] = (lookup) => {
    const mayHold = ({ keyword, passes }: Comparison) =>
      [...lookup(keyword), { name: keyword, value: null }].some((match) => passes(match));
    return conditions.some(({ alternatives }) => !alternatives.some((all) => all.every(mayHold)));
  };
  return { keywords, fails, seeksKeyword };
}

/** Notes a dropped file that has HDUs in which its failed comparisons were not tried. */
export function noteUnsearchedHdus(
  { part }: PartValues,
  failed: Pick<Comparison, "keyword">[],
  uri: string,
  notes: ScanNotes,
): void {
  for (const { keyword } of failed) {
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

/** Whether some values pass a comparison. Undefined where that would give rise to a note. */
export function plainVerdict(comparison: Comparison, matches: KeywordMatch[]): boolean | undefined {
  let isDoubted = false;
  const passes = holds(comparison, matches, () => isDoubted = true);
  return isDoubted || nearMissOf(comparison, matches, passes) ? undefined : passes;
}

function holds(
  { keyword, passes }: Comparison,
  matches: KeywordMatch[],
  onCaveat?: OnCaveat,
): boolean {
  if (matches.length === 0) return passes({ name: keyword, value: null });
  return matches.some((match) => passes(match, onCaveat));
}

function nearMissOf(
  { isNegated, nearMisses }: Comparison,
  matches: KeywordMatch[],
  passes: boolean,
): NearMiss | undefined {
  // With `!=`, it is a file that is kept that the user may have meant to drop.
  if (passes !== isNegated) return;
  return nearMisses.find(({ comparison }) => holds(comparison, matches) !== passes);
}
