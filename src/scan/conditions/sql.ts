/**
 * SQL's `IN`, `BETWEEN`, `LIKE` and `IS`, each as the comparisons that it stands for.
 * @module
 */
import { type Clause, inverse, joined } from "./clause.ts";
import { MAX_ALTERNATIVES, parseComparison } from "./comparison.ts";
import type { Fail } from "./fail.ts";

/** A bare value may hold these words too, so each counts only before what SQL would put there. */
const START =
  /^([^<>=!~&|]+?)\s+(not\s+)?(in(?=\s*\()|between(?=\s+[-+.\d'"])|i?like(?=\s*['"]|\s+\S*%)|is(?=\s+(?:not\s+)?(?:null|true|false)\b(?!\s*[<>=!~])))/i;
const LITERAL = String.raw`'(?:[^']|'')*'|"[^"]*"|[^'",()<>=~\s][^,()<>=~]*?`;
const ONE = new RegExp(`^(?:${LITERAL})$`, "s");
const RANGE = new RegExp(String.raw`^(${LITERAL})\s+and\s+(${LITERAL})$`, "is");
const ITEM = new RegExp(String.raw`\s*(${LITERAL})\s*(?:,|$)`, "gsy");

/** Whether some text starts with a keyword and one of SQL's words. */
export function startsAsSql(text: string): boolean {
  return startOf(text) !== undefined;
}

/** The clause for a test in SQL's words. Undefined for any other text. */
export function parseSql(text: string, fail: Fail): Clause | undefined {
  const start = startOf(text);
  if (!start) return;
  const [whole, keyword = "", not, word = ""] = start;
  const rest = text.slice(whole.length).trim();
  const compare = (operator: string, literal: string) =>
    parseComparison(keyword + operator + unescaped(literal), fail);
  const refuse = (form: string) => fail(`Write it as ${keyword} ${not ? "NOT " : ""}${form}.`);
  switch (word.toLowerCase()) {
    case "in": {
      const inside = /^\((.*)\)$/s.exec(rest)?.[1] ?? "";
      const items = [...inside.matchAll(ITEM)];
      const isAll = items.length > 0 && items.map(([item]) => item).join("") === inside;
      if (!isAll) throw refuse("IN ('a', 'b')");
      if (items.length > MAX_ALTERNATIVES) throw fail(`It has over ${MAX_ALTERNATIVES} items.`);
      const tests = items.map(([, item = ""]) => compare(not ? "!=" : "=", item));
      return joined(not ? "and" : "or", tests);
    }
    case "between": {
      const [, low, high] = RANGE.exec(rest) ?? [];
      if (!low || !high) throw refuse("BETWEEN 1 AND 2");
      const within = joined("and", [compare(">=", low), compare("<=", high)]);
      return not ? inverse(within) : within;
    }
    case "is": {
      const [, isNot, value] = /^(not\s+)?(null|true|false)$/i.exec(rest) ?? [];
      if (!value || not) throw fail(`Write it as ${keyword} IS NULL or ${keyword} IS NOT NULL.`);
      return compare(isNot ? "!=" : "=", value.toLowerCase());
    }
    default:
      if (!ONE.test(rest)) throw refuse("LIKE 'NGC%'");
      if (/[*?[{\\]/.test(rest)) {
        throw fail(`LIKE takes only % and _. For * and ?, write it as ${keyword}~NGC*.`);
      }
      return compare(not ? "!~" : "~", rest.replaceAll("%", "*").replaceAll("_", "?"));
  }
}

function startOf(text: string): RegExpExecArray | undefined {
  const start = START.exec(text);
  if (!start || /\s(and|or)\s/i.test(start[1] ?? "")) return;
  // A keyword such as "flux in (Jy)" has its operator further on.
  const isKeyword = /^\s*\([^()]*\)[^<>=!~\s()&|]*\s*[<>=!~]/.test(text.slice(start[0].length));
  return isKeyword ? undefined : start;
}

/** SQL doubles a quote that is part of the text. */
function unescaped(literal: string): string {
  return literal.startsWith("'") ? `'${literal.slice(1, -1).replaceAll("''", "'")}'` : literal;
}
