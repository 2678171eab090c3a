/**
 * Hints that give the user's own condition again, with one thing changed.
 * @module
 */
import type { Hint, RetryReason } from "../../base/hint.ts";
import type { Comparison } from "../conditions/comparison.ts";
import type { Condition } from "../conditions/mod.ts";

/** The first condition that tests a keyword, with another in its place, or else that keyword alone. */
export function retryWithKeyword(
  conditions: Condition[],
  keyword: string,
  replacement: string,
  reason: RetryReason,
): Hint {
  const condition = rewritten(
    conditions,
    (comparison) =>
      comparison.keyword === keyword
        ? replacement + comparison.text.slice(keyword.length)
        : undefined,
  );
  if (condition) return { kind: "use-condition", condition, reason };
  return { kind: "use-keyword", keyword: replacement, reason };
}

/** The condition that holds a comparison, with another in its place. */
export function retryWithComparison(
  conditions: Condition[],
  typed: Comparison,
  { text }: Comparison,
): Hint {
  const condition = rewritten(conditions, (comparison) => comparison === typed ? text : undefined);
  return { kind: "use-condition", condition: condition ?? text, reason: "near-miss" };
}

function rewritten(
  conditions: Condition[],
  change: (comparison: Comparison) => string | undefined,
): string | undefined {
  return conditions.find(({ alternatives }) => alternatives.flat().some(change))?.alternatives
    .map((all) => all.map((comparison) => change(comparison) ?? comparison.text).join(" and "))
    .join(" or ");
}
