/**
 * A condition as a tree. A `not` has been moved down to the comparisons, so that more comparisons
 * passing can never make a clause fail.
 * @module
 */
import type { Comparison } from "./comparison.ts";

/** A comparison, or some clauses of which all or any must hold. */
export type Clause = Comparison | { joiner: "and" | "or"; clauses: Clause[] };

/** Some clauses as one. */
export function joined(joiner: "and" | "or", clauses: Clause[]): Clause {
  return clauses.length === 1 && clauses[0] ? clauses[0] : { joiner, clauses };
}

/** The opposite of a clause. As in SQL, a missing value passes neither. */
export function inverse(clause: Clause): Clause {
  if (!("joiner" in clause)) return { ...clause, isInverted: !clause.isInverted };
  return { joiner: clause.joiner === "and" ? "or" : "and", clauses: clause.clauses.map(inverse) };
}

/** The comparisons of some clauses, in the order that they were written. */
export function comparisonsOf(clauses: Clause[]): Comparison[] {
  return clauses.flatMap((clause) => "joiner" in clause ? comparisonsOf(clause.clauses) : [clause]);
}

/** Whether a clause holds, given which of its comparisons do. */
export function isMet(clause: Clause, passes: (comparison: Comparison) => boolean): boolean {
  if (!("joiner" in clause)) return passes(clause);
  const meets = (each: Clause) => isMet(each, passes);
  return clause.joiner === "and" ? clause.clauses.every(meets) : clause.clauses.some(meets);
}

/** The comparisons that keep a clause from holding. `passes` is asked about every one. */
export function failuresIn(
  clause: Clause,
  passes: (comparison: Comparison) => boolean,
): Comparison[] {
  if (!("joiner" in clause)) return passes(clause) ? [] : [clause];
  const failures = clause.clauses.map((each) => failuresIn(each, passes));
  const isOneEnough = clause.joiner === "or" && failures.some(({ length }) => length === 0);
  return isOneEnough ? [] : failures.flat();
}

/** A clause as it could be typed. `textOf` gives the text of each comparison. */
export function clauseText(clause: Clause, textOf: (comparison: Comparison) => string): string {
  if (!("joiner" in clause)) return `${clause.isInverted ? "not " : ""}${textOf(clause)}`;
  return clause.clauses.map((each) => {
    const needsParentheses = clause.joiner === "and" && "joiner" in each && each.joiner === "or";
    return needsParentheses ? `(${clauseText(each, textOf)})` : clauseText(each, textOf);
  }).join(` ${clause.joiner} `);
}
