import { hasWildcard } from "../../base/wildcard.ts";
import { type KeywordMatch, NO_PART, type Part } from "../../formats/part.ts";
import { type Clause, comparisonsOf, failuresIn, isMet } from "../conditions/clause.ts";
import { type Comparison, holds, nearMissOf, type OnCaveat } from "../conditions/comparison.ts";
import type { ScanNotes } from "../notes/mod.ts";
import type { NamedFile } from "../select/candidate.ts";
import { fieldNamed } from "../values/fields.ts";
import type { Filter, ValueTest } from "./filter.ts";
import { PartValues } from "./part_values.ts";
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
    rulesOut: (file, named, notes) =>
      (named !== NO_PART || testsName) && failsByName(file, named, conditions, notes),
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

/** Whether what a file's key tells fails the conditions, whatever the file itself holds. */
function failsByName(
  file: NamedFile,
  part: Part,
  conditions: Clause[],
  notes: ScanNotes,
): boolean {
  const values = new PartValues(part, file, () => undefined, notes);
  const isKnown = ({ keyword }: Comparison) => {
    const field = fieldNamed(keyword);
    if (field === "name") return !file.isUnchecked;
    if (field) return typeof values.field(field) === "string";
    return !hasWildcard(keyword) && part.lookup(keyword).length > 0;
  };
  const mayHold = (test: Comparison) =>
    !isKnown(test) || passesWithNotes(test, values, file.uri, notes);
  if (conditions.flatMap((clause) => failuresIn(clause, mayHold)).length === 0) return false;
  notes.keywords.recordUnread(
    comparisonsOf(conditions).filter(isKnown).map(({ keyword }) => keyword),
  );
  return true;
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
