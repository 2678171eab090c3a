/**
 * Tests the conditions that every file must meet.
 * @module
 */
import { shorten } from "../base/section.ts";
import { identityOf, isScalar, type Value } from "../base/value.ts";
import type { Findings } from "../formats/findings.ts";
import type { KeywordMatch } from "../formats/part.ts";
import { failuresIn } from "../scan/conditions/clause.ts";
import { type Comparison, holds } from "../scan/conditions/comparison.ts";
import type { CheckRequest } from "./request.ts";

const MAX_SHOWN = 60;

/** Adds a problem for each requirement that a file's keywords do not meet. */
export function testRequirements(
  { requirements }: CheckRequest,
  lookup: (keyword: string) => KeywordMatch[],
  findings: Findings,
): void {
  for (const { text, clause } of requirements) {
    const failed = failuresIn(clause, (test) => isMet(test, lookup(test.keyword)));
    const causes = new Set(failed.map(({ keyword }) => causeOf(keyword, lookup(keyword))));
    const message = `It fails ${text}: ${[...causes].join(", and ")}.`;
    findings.add("require", failed.length > 0 && { kind: "require", message });
  }
}

/** A value in a sentence. */
export function valueText(value: Value): string {
  return shorten(
    isScalar(value) ? identityOf(value) : identityOf(value).replaceAll(",", ", "),
    MAX_SHOWN,
  );
}

/** A scan keeps a table if any row may pass. A requirement of a column is one of every row. */
function isMet(test: Comparison, matches: KeywordMatch[]): boolean {
  const columns = matches.flatMap(({ column }) => column ?? []);
  if (columns.length === 0) return holds(test, matches);
  if (test.isNullTest) {
    const wantsNulls = test.isNegated === (test.isInverted ?? false);
    return columns.every(({ bounds }) => wantsNulls ? bounds.hasOnlyNulls : bounds.hasNoNulls);
  }
  return !holds({ ...test, isInverted: !test.isInverted }, matches);
}

function causeOf(keyword: string, [match]: KeywordMatch[]): string {
  if (!match || match.value === null) return `it has no ${keyword}`;
  const { name, value, amount, column } = match;
  if (!column || !(value instanceof Map)) return `${name} is ${valueText(amount ?? value)}`;
  const [min = null, max = null, nulls = null] = ["min", "max", "null_count"].map((key) =>
    value.get(key)
  );
  if (min === null || max === null) {
    return `the column ${keyword} has no statistics that would prove it`;
  }
  const missing = nulls === 0
    ? ""
    : nulls === null
    ? ", and may have nulls"
    : `, with ${nulls} null`;
  return `the column ${keyword} runs from ${valueText(min)} to ${valueText(max)}${missing}`;
}
