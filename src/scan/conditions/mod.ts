import { Failure } from "../../base/failure.ts";
import { type Comparison, parseComparison } from "./comparison.ts";

/** A condition's alternatives. All the comparisons of one of them must hold. */
export interface Condition {
  alternatives: Comparison[][];
}

/** Reads `EXPTIME>500`, `OBJECT~NGC*` or `A=1 and B=2 or C=3`. Nothing in it is ever run as code. */
export function parseCondition(text: string, origin: string): Condition {
  const fail = (detail: string) => new Failure("usage", `Invalid ${origin}: ${text}`, detail);
  const pieces = splitAt("or", text).map((alternative) => splitAt("and", alternative));
  if (pieces.flat().length > 1 && pieces.flat().some((piece) => /^\s*\([^)]*[<>=~]/.test(piece))) {
    throw fail(`There are no parentheses. For (A or B) and C, give C as a second ${origin}.`);
  }
  const alternatives = pieces.map((all) => all.map((piece) => parseComparison(piece.trim(), fail)));
  return { alternatives };
}

/** The comparisons of some conditions. */
export function comparisonsOf(conditions: Condition[]): Comparison[] {
  return conditions.flatMap(({ alternatives }) => alternatives.flat());
}

/** Splits at each such word that lies outside quotes and has a comparison after it. */
function splitAt(word: "and" | "or", text: string): string[] {
  const parts: string[] = [];
  const pieces = text.split(new RegExp(`(\\s+${word}\\s+)`, "i"));
  for (let at = 0; at < pieces.length; at += 2) {
    const piece = pieces[at] ?? "";
    const hasComparison = /[<>=~]/.test(piece.split(/\s+(?:and|or)\s+/i)[0] ?? "");
    if (at === 0 || (hasComparison && !endsInQuotes(parts.at(-1) ?? ""))) parts.push(piece);
    else parts.push(`${parts.pop()}${pieces[at - 1]}${piece}`);
  }
  return parts;
}

/** A quote opens only right after an operator, so that `OBJECT=Barnard's` has none. */
function endsInQuotes(text: string): boolean {
  return /[<>=~]\s*['"]/.test(text.replace(/[<>=~]\s*('[^']*'|"[^"]*")/g, ""));
}
