/**
 * Hints that give the user's own condition again, with one thing changed.
 * @module
 */
import type { Hint, RetryReason } from "../../base/hint.ts";
import { type Clause, clauseText, comparisonsOf } from "../conditions/clause.ts";
import type { Comparison } from "../conditions/comparison.ts";

/** The first condition that tests some keywords, with others in their place, or else one keyword alone. */
export function retryWithKeywords(
  conditions: Clause[],
  replacements: Map<string, string>,
  reason: RetryReason,
): Hint {
  const condition = rewritten(conditions, ({ keyword, operator, written }) => {
    const replacement = replacements.get(keyword);
    return replacement && replacement + operator + written;
  });
  if (condition) return { kind: "use-condition", condition, reason };
  const [keyword = ""] = replacements.values();
  return { kind: "use-keyword", keyword, reason };
}

/** The condition that holds a comparison, with another in its place. */
export function retryWithComparison(
  conditions: Clause[],
  typed: Comparison,
  text: string,
  reason: RetryReason,
): Hint {
  const condition = rewritten(conditions, (comparison) => comparison === typed ? text : undefined);
  return { kind: "use-condition", condition: condition ?? text, reason };
}

function rewritten(
  conditions: Clause[],
  change: (comparison: Comparison) => string | undefined,
): string | undefined {
  const condition = conditions.find((clause) => comparisonsOf([clause]).some(change));
  return condition && clauseText(condition, (comparison) => change(comparison) ?? comparison.text);
}
