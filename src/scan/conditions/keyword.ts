/**
 * Tells a keyword from a piece of some other grammar, which no file would ever have as a name.
 * @module
 */
import type { Fail } from "./fail.ts";

const FUNCTION =
  /^(abs|ceil|date|day|floor|len|length|log|log10|lower|month|round|sqrt|strlen|substr|substring|trim|upper|year)\(.+\)$/is;
const ARITHMETIC = /^(@[a-z]+|[A-Z][\w-]*)\s+[+*/]\s+(@[a-z]+|[A-Z][\w-]*|[\d.]+)$/;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)$/;
const MIRRORED: Record<string, string> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** The keyword that stands before an operator. SQL's double quotes around it are left off. */
export function keywordIn(
  written: string,
  operator: string,
  value: string,
  fail: Fail,
): string {
  const quoted = /^"([^"]+)"$/.exec(written)?.[1];
  if (quoted) return quoted;
  const test = operator + value;
  const [, lead, name] = /^(where|and|or|select\s.*\swhere)\s+(.+)$/is.exec(written) ?? [];
  if (lead) throw fail(`Leave out "${lead}", and write ${name}${test}.`);
  const negated = /^(.+?)\s+(?:is\s+)?not$/is.exec(written)?.[1];
  if (negated) throw fail(`Put not first: not ${negated}${test}.`);
  if (written.split("(").length !== written.split(")").length) {
    throw fail(`The parentheses in ${written} do not pair up.`);
  }
  if (FUNCTION.test(written) || ARITHMETIC.test(written)) {
    throw fail(
      "A test compares one keyword with a value, and has no functions or arithmetic. To ignore case, use ~. For a range, use BETWEEN. For a keyword of that name, put it in double quotes.",
    );
  }
  if (NUMBER.test(written) && operator in MIRRORED && /^[@a-z]/i.test(value)) {
    throw fail(`Put the keyword first: ${value}${MIRRORED[operator]}${written}.`);
  }
  return written;
}
