/**
 * Reads a condition. A value needs no quotes, so `and`, `or` and parentheses may be a part of one.
 * They count as grammar only where they join or enclose whole tests.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import { type Clause, inverse, joined } from "./clause.ts";
import { parseComparison } from "./comparison.ts";
import type { Fail } from "./fail.ts";
import { parseSql, startsAsSql } from "./sql.ts";

const MAX_DEPTH = 100;
const OPERATOR = /[<>=~]/;
const NOT = /^(?:not(?=\s*\(|\s+[^<>=!~\s])|!(?=\s*\())/i;
/** Beside a parenthesis, a word needs no blank. */
const JOINER = /(?:\s+|(?<=\)))(and|or)(?:\s+|(?=\())|\s*(&&|\|\|)\s*/iy;
const ANY_JOINER = /\s+(?:and|or)\s+|&&|\|\|/i;

/** Reads `EXPTIME>500`, `OBJECT~NGC*` or `(A=1 or B=2) and not C=3`. Nothing in it is ever run as code. */
export function parseCondition(text: string, origin: string): Clause {
  const fail = (detail: string) => new Failure("usage", `Invalid ${origin}: ${text}`, detail);
  return new Parser(text, fail).whole();
}

/** Whether some text is meant as a condition, though it may not be a valid one. */
export function isMeantAsCondition(text: string): boolean {
  return OPERATOR.test(text) || startsAsSql(text);
}

class Parser {
  #at = 0;
  #nesting = 0;

  constructor(private readonly text: string, private readonly fail: Fail) {}

  whole(): Clause {
    const clause = this.#alternatives(false);
    const rest = this.#rest.trim();
    if (rest.startsWith(")")) throw this.fail("A ) has no ( before it.");
    if (rest) throw this.fail(`After a ), join the next test with and or with or: ${rest}`);
    return clause;
  }

  get #rest(): string {
    return this.text.slice(this.#at);
  }

  #alternatives(isInGroup: boolean): Clause {
    return this.#run("or", () => this.#run("and", () => this.#term(isInGroup)));
  }

  #run(word: "and" | "or", next: () => Clause): Clause {
    const clauses = [next()];
    for (let joiner; (joiner = this.#joinerAt(this.#at)) && joiner.word === word;) {
      this.#at = joiner.end;
      clauses.push(next());
    }
    return joined(word, clauses);
  }

  #term(isInGroup: boolean): Clause {
    this.#skipBlanks();
    const not = NOT.exec(this.#rest)?.[0];
    if (!not && !opensGroup(this.#rest)) return this.#test(isInGroup);
    if (++this.#nesting > MAX_DEPTH) throw this.fail(`It is over ${MAX_DEPTH} levels deep.`);
    this.#at += not?.length ?? 1;
    const clause = not ? inverse(this.#term(isInGroup)) : this.#alternatives(true);
    this.#nesting--;
    if (not) return clause;
    this.#skipBlanks();
    if (this.text[this.#at++] !== ")") throw this.fail("A ( has no ) after its tests.");
    return clause;
  }

  #test(isInGroup: boolean): Clause {
    const start = this.#at;
    this.#at = this.#endOfTest(isInGroup);
    const test = this.text.slice(start, this.#at).trim();
    return parseSql(test, this.fail) ?? parseComparison(test, this.fail);
  }

  /** A quote opens only where a value starts, so that `OBJECT=Barnard's` has none. */
  #endOfTest(isInGroup: boolean): number {
    const { text } = this;
    const isSql = startsAsSql(this.#rest);
    let [depth, last] = [0, ""];
    for (let at = this.#at; at < text.length; at++) {
      const character = text.charAt(at);
      const joiner = this.#joinerAt(at);
      if (joiner && startsTest(text.slice(joiner.end))) return at;
      if (character === "(") depth++;
      if (character === ")" && depth-- === 0 && isInGroup) return at;
      const startsValue = OPERATOR.test(last) || (isSql && /[\s(,']/.test(text.charAt(at - 1)));
      if (startsValue && /['"]/.test(character)) {
        at = text.indexOf(character, at + 1);
        if (at < 0) break;
      }
      if (character.trim()) last = character;
    }
    return text.length;
  }

  #joinerAt(at: number): { word: "and" | "or"; end: number } | undefined {
    JOINER.lastIndex = at;
    const [, word, sign] = JOINER.exec(this.text) ?? [];
    const written = (word ?? sign)?.toLowerCase();
    if (!written) return;
    return { word: written === "and" || written === "&&" ? "and" : "or", end: JOINER.lastIndex };
  }

  #skipBlanks(): void {
    this.#at = this.text.length - this.#rest.trimStart().length;
  }
}

function startsTest(text: string): boolean {
  return isMeantAsCondition(text.split(ANY_JOINER, 1)[0] ?? "");
}

/** A keyword may start with a parenthesis too, as `(g-r)>1` does, but it closes before the operator. */
function opensGroup(text: string): boolean {
  if (!text.startsWith("(")) return false;
  let [at, depth] = [0, 0];
  do depth += text[at] === "(" ? 1 : text[at] === ")" ? -1 : 0; while (
    depth > 0 && ++at < text.length
  );
  return depth > 0 || isMeantAsCondition(text.slice(1, at));
}
