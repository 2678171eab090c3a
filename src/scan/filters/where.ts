import { hasWildcard } from "../../base/wildcard.ts";
import { type KeywordMatch, NO_PART } from "../../formats/part.ts";
import { type Clause, comparisonsOf, failuresIn, isMet } from "../conditions/clause.ts";
import { type Comparison, holds, nearMissOf, type OnCaveat } from "../conditions/comparison.ts";
import type { ScanNotes } from "../notes/mod.ts";
import type { NamedFile } from "../select/candidate.ts";
import { fieldNamed } from "../values/fields.ts";
import type { Filter, ValueTest } from "./filter.ts";
import { PartValues } from "./part_values.ts";
import { withPartition } from "./partition.ts";
import { noteUnsearchedHdus } from "./unsearched.ts";

/** The filter that keeps the parts which meet all of these conditions. */
export function whereFilter(conditions: Clause[]): Filter {
  const comparisons = comparisonsOf(conditions);
  const keywords = [...new Set(comparisons.map(({ keyword }) => keyword))];
  const valueTests = comparisons.map((comparison): ValueTest => ({
    keyword: comparison.keyword,
    verdict: (matches, notes) => plainVerdict(comparison, matches, notes),
  }));
  const testsName = keywords.some((keyword) => fieldNamed(keyword) === "name");
  return {
    needs: { keywords },
    passes(tested) {
      const { values, uri, notes } = tested;
      const failed = conditions.flatMap((clause) =>
        failuresIn(clause, (comparison) => passesWithNotes(comparison, values, uri, notes))
      );
      noteUnsearchedHdus(tested, failed.map(({ keyword }) => keyword));
      return failed.length === 0;
    },
    rulesOut: (file, notes) => failsByName(file, conditions, testsName, notes),
    earlyTest: keywords.some((keyword) => fieldNamed(keyword))
      ? undefined
      : { keywords, fails: (lookup) => failsForCertain(conditions, lookup) },
    shortcut: { valueTests },
  };
}

function passesWithNotes(
  comparison: Comparison,
  values: PartValues,
  uri: string,
  notes: ScanNotes,
): boolean {
  const doubt: OnCaveat = (...caveat) => notes.doubted(comparison, uri, ...caveat);
  const matches = values.lookup(comparison.keyword);
  const passes = holdsAndIsSeen(comparison, matches, notes, doubt);
  const miss = nearMissOf(comparison, matches);
  if (miss) notes.nearlyMatched(comparison, miss, uri, matches[0]?.value ?? null);
  return passes;
}

/** Whether a file's name or its partition values fail the conditions, whatever the file itself holds. */
function failsByName(
  file: NamedFile,
  conditions: Clause[],
  testsName: boolean,
  notes: ScanNotes,
): boolean {
  const part = withPartition(NO_PART, file);
  if (part === NO_PART && !testsName) return false;
  const values = new PartValues(part, file, () => undefined, notes);
  const isKnown = ({ keyword }: Comparison) =>
    (fieldNamed(keyword) === "name" && !file.isUnchecked) ||
    (!hasWildcard(keyword) && part.lookup(keyword).length > 0);
  const mayHold = (test: Comparison) =>
    !isKnown(test) || passesWithNotes(test, values, file.uri, notes);
  return conditions.flatMap((clause) => failuresIn(clause, mayHold)).length > 0;
}

/** Whether the conditions fail with these values, and would also if any of them were missing. */
function failsForCertain(
  conditions: Clause[],
  lookup: (keyword: string) => KeywordMatch[],
): boolean {
  const mayHold = (test: Comparison) => holds(test, lookup(test.keyword)) || holds(test, []);
  return !conditions.every((clause) => isMet(clause, mayHold));
}

/** Whether some values pass a comparison. Undefined where that would give rise to a note. */
function plainVerdict(
  comparison: Comparison,
  matches: KeywordMatch[],
  notes: ScanNotes,
): boolean | undefined {
  let isDoubted = false;
  const passes = holdsAndIsSeen(comparison, matches, notes, () => isDoubted = true);
  return isDoubted || nearMissOf(comparison, matches) ? undefined : passes;
}

function holdsAndIsSeen(
  comparison: Comparison,
  matches: KeywordMatch[],
  { seen }: ScanNotes,
  onCaveat: OnCaveat,
): boolean {
  const passes = holds(comparison, matches, onCaveat);
  seen.add(comparison.keyword, matches);
  if (passes) seen.addPassed(comparison);
  return passes;
}
