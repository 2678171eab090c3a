/**
 * Whether a part meets the conditions, and what may have kept it out unfairly.
 * @module
 */
import { hasWildcard } from "../../base/wildcard.ts";
import { type KeywordMatch, NO_PART } from "../../formats/part.ts";
import type { Comparison, NearMiss, OnCaveat } from "../conditions/comparison.ts";
import { comparisonsOf, type Condition } from "../conditions/mod.ts";
import type { ScanNotes } from "../notes/mod.ts";
import type { NamedFile } from "../select/candidate.ts";
import { fieldNamed } from "../values/fields.ts";
import type { Filter, ValueTest } from "./filter.ts";
import { PartValues } from "./part_values.ts";
import { withPartition } from "./partition.ts";
import { noteUnsearchedHdus } from "./unsearched.ts";

/** The filter that keeps the parts which meet all of these conditions. */
export function whereFilter(conditions: Condition[]): Filter {
  const comparisons = comparisonsOf(conditions);
  const keywords = [...new Set(comparisons.map(({ keyword }) => keyword))];
  const valueTests = comparisons.map((comparison): ValueTest => ({
    keyword: comparison.keyword,
    verdict: (matches) => plainVerdict(comparison, matches),
  }));
  return {
    needs: { keywords },
    passes(tested) {
      const failed = failedComparisons(tested.values, conditions, tested.uri, tested.notes);
      noteUnsearchedHdus(tested, failed.map(({ keyword }) => keyword));
      return failed.length === 0;
    },
    rulesOut: (file, notes) => failsByPartition(file, conditions, notes),
    earlyTest: keywords.some((keyword) => fieldNamed(keyword))
      ? undefined
      : { keywords, fails: (lookup) => failsForCertain(conditions, lookup) },
    shortcut: { valueTests },
  };
}

/** The comparisons that keep a part out. There are none if it meets every condition. */
function failedComparisons(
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

/** Whether a file's partition values fail the conditions, whatever the file itself holds. */
function failsByPartition(
  file: NamedFile,
  conditions: Condition[],
  notes: ScanNotes,
): boolean {
  const part = withPartition(NO_PART, file);
  if (part === NO_PART) return false;
  const isKnown = ({ keyword }: { keyword: string }) =>
    !hasWildcard(keyword) && part.lookup(keyword).length > 0;
  const known = conditions.map(({ alternatives }) => ({
    alternatives: alternatives.map((comparisons) => comparisons.filter(isKnown)),
  }));
  const values = new PartValues(part, file.uri, () => undefined, notes);
  return failedComparisons(values, known, file.uri, notes).length > 0;
}

/** Whether the conditions fail with these values, and would also if any of them were missing. */
function failsForCertain(
  conditions: Condition[],
  lookup: (keyword: string) => KeywordMatch[],
): boolean {
  const mayHold = ({ keyword, passes }: Comparison) =>
    [...lookup(keyword), { name: keyword, value: null }].some((match) => passes(match));
  return conditions.some(({ alternatives }) => !alternatives.some((all) => all.every(mayHold)));
}

/** Whether some values pass a comparison. Undefined where that would give rise to a note. */
function plainVerdict(comparison: Comparison, matches: KeywordMatch[]): boolean | undefined {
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
