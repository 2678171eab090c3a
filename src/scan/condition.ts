import { Failure } from "../base/failure.ts";
import { isScalar, type Scalar, type Value, valueAt } from "../base/value.ts";
import { wildcardTest } from "../base/wildcard.ts";
import { comparer } from "./compare.ts";

/** Called with a value that could not be compared as asked, and why. */
export type OnCaveat = (value: Value, caveat: string) => void;

/** A keyword, an operator and a literal. */
export interface Comparison {
  text: string;
  keyword: string;
  /** A list, such as HISTORY, passes if any item does. A missing value passes `=null` alone. */
  passes(value: Value, name?: string, onCaveat?: OnCaveat): boolean;
  /** What the user may have meant instead. */
  caution?: string;
}

/** A condition: comparisons, of which one must hold. */
export type Condition = Comparison[];

const FORM = /^\s*([^<>=!~]*[^<>=!~\s])\s*(<=|>=|==|!=|!~|=~|[<>=~])\s*([^<>=~\s].*?)\s*$/s;
const MAX_ALTERNATIVES = 1000;

const SIGNS: Record<string, number[]> = { "<": [-1], "<=": [-1, 0], ">": [1], ">=": [0, 1] };

/** Reads `EXPTIME>500`, `OBJECT~NGC*` or `A=1 or B=2`. Nothing in it is ever run as code. */
export function parseCondition(text: string, origin: string): Condition {
  const fail = (detail: string) => new Failure("usage", `Invalid ${origin}: ${text}`, detail);
  return alternativesOf(text).map((part) => parseComparison(part.trim(), origin, fail));
}

/** Splits at each `or` that lies outside quotes and has a comparison after it. */
function alternativesOf(text: string): string[] {
  const parts: string[] = [];
  const pieces = text.split(/(\s+or\s+)/i);
  for (let at = 0; at < pieces.length; at += 2) {
    const piece = pieces[at] ?? "";
    const isInQuotes = /^[^<>=~]*[<>=~]+\s*('[^']*|"[^"]*)$/.test(parts.at(-1) ?? "");
    if (at === 0 || (!isInQuotes && /[<>=~]/.test(piece))) parts.push(piece);
    else parts.push(`${parts.pop()}${pieces[at - 1]}${piece}`);
  }
  return parts;
}

function parseComparison(
  text: string,
  origin: string,
  fail: (detail: string) => Failure,
): Comparison {
  const [, keyword, operator = "", written = ""] = FORM.exec(text) ?? [];
  if (!keyword) {
    throw fail(
      "Give a keyword, one of = != < <= > >= ~ !~, and a value, in quotes: 'EXPTIME>500'.",
    );
  }
  const quoted = /^(['"])((?:(?!\1\s+(?:and|&&|\|\|)\s).)*)\1$/is.exec(written)?.[2];
  if (quoted === undefined && /[<>=]|&&|\|\||\sand\s+\S+~/i.test(written)) {
    throw fail(
      `For both, repeat ${origin}. For either, write 'A=1 or B=2'. A value with < > = needs quotes.`,
    );
  }
  const wanted = quoted ?? written;
  const isNegated = operator.startsWith("!");
  const isEquality = !/[<>]/.test(operator);
  if (isEquality && quoted === undefined && wanted === "null") {
    return { text, keyword, passes: (value) => (value === null) !== isNegated };
  }
  const isGlob = operator.includes("~") ||
    (isEquality && quoted === undefined && /[*?]|\{.*,.*\}/.test(wanted));
  const matches = isGlob ? wildcardTest([wanted, ...expandBraces(wanted, fail)]) : undefined;
  const compare = comparer(wanted, quoted !== undefined);
  const signs = SIGNS[operator] ?? [0];
  return {
    text,
    keyword,
    caution: quoted === undefined && /\sor\s/i.test(wanted)
      ? `In ${text}, "${wanted}" is one value. For either of two, write ${keyword}~{a,b}.`
      : undefined,
    passes(value, name = keyword, onCaveat) {
      // An ASDF quantity or time is compared by its value.
      const amount = valueAt(value, "value") ?? value;
      const all = (Array.isArray(amount) ? amount : [amount]).filter((item) => item !== null);
      const items = all.filter((item): item is NonNullable<Scalar> => isScalar(item));
      if (items.length < all.length) onCaveat?.(value, "it is not a single value");
      const holds = (item: NonNullable<Scalar>) => {
        if (matches) return matches(String(item));
        const result = compare(item, { name, timeFormat: valueAt(value, "format") });
        if (result.caveat && !(isEquality && result.isOnlyAboutOrder)) {
          onCaveat?.(item, result.caveat);
        }
        return signs.includes(result.sign);
      };
      return items.length > 0 && items.some(holds) !== isNegated;
    },
  };
}

/** `F{277,444}W` as its patterns. */
function expandBraces(pattern: string, fail: (detail: string) => Failure): string[] {
  const patterns = [pattern];
  for (let at = 0; at < patterns.length;) {
    const [, before, choices, after] = /^(.*?)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(patterns[at] ?? "") ??
      [];
    if (choices === undefined) at++;
    else patterns.splice(at, 1, ...choices.split(",").map((one) => before + one.trim() + after));
    if (patterns.length > MAX_ALTERNATIVES) {
      throw fail(`It has over ${MAX_ALTERNATIVES} alternatives.`);
    }
  }
  return patterns;
}
