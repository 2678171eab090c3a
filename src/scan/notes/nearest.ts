/**
 * What is nearest to a keyword that no file has, or to a test that no value passes.
 * @module
 */
import { Failure } from "../../base/failure.ts";
import type { Scalar } from "../../base/value.ts";
import { type Comparison, parseComparison } from "../conditions/comparison.ts";

type Item = NonNullable<Scalar>;

/** The nearest test that one of some values passes, if any is near. The values are in order. */
export async function nearestTest(typed: Comparison, values: Item[]): Promise<string | undefined> {
  if (typed.isNegated || typed.isInverted || typed.isNullTest || values.length === 0) return;
  const passesSome = (text: string) => {
    try {
      const { keyword, passes } = parseComparison(text, (detail) => new Failure("usage", detail));
      return values.some((value) => passes({ name: keyword, value }));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
    }
  };
  return (await looserTests(typed, values)).map((test) => typed.keyword + test).find(passesSome);
}

/** The few of some names that a keyword could be a slip for. */
export async function nearestNames(keyword: string, names: string[]): Promise<string[]> {
  const { distance } = await import("fastest-levenshtein");
  const wanted = keyword.slice(keyword.indexOf(":") + 1).toUpperCase().replaceAll(" ", ".");
  const depth = wanted.split(".").length;
  const near = names.map((name) => {
    const whole = name.toUpperCase().replaceAll(" ", ".");
    const edits = Math.min(
      distance(wanted, whole),
      distance(wanted, whole.split(".").slice(-depth).join(".")),
    );
    const isPart = wanted.length > 2 && whole.includes(wanted);
    return { name, edits: isPart ? Math.min(edits, 2) : edits };
  }).filter(({ edits }) => edits <= Math.max(2, wanted.length / 4) && edits < wanted.length)
    .sort((a, b) => a.edits - b.edits || (a.name < b.name ? -1 : 1));
  return near.filter(({ edits }) => edits === near[0]?.edits).slice(0, 3).map(({ name }) => name);
}

async function looserTests({ operator, written }: Comparison, values: Item[]): Promise<string[]> {
  if (operator.startsWith(">")) return [`>=${literalOf(values.at(-1))}`];
  if (operator.startsWith("<")) return [`<=${literalOf(values[0])}`];
  const wanted = written.replace(/^(['"])(.*)\1$/s, "$2");
  const numbers = values.filter((value) => typeof value === "number");
  if (numbers.length > 0 && Number.isFinite(Number(wanted))) {
    const gap = (value: number) => Math.abs(value - Number(wanted));
    return [`=${numbers.reduce((best, value) => gap(value) < gap(best) ? value : best)}`];
  }
  const { distance } = await import("fastest-levenshtein");
  const plain = (text: Item) =>
    String(text).toLowerCase().replace(/[\s_-]+|(?<![\d.])0+(?=\d)/g, "");
  const [near] = values.map((value) => ({ value, edits: distance(plain(wanted), plain(value)) }))
    .filter(({ edits }) => edits <= Math.min(2, wanted.length / 2)).sort((a, b) =>
      a.edits - b.edits
    );
  const part = `~${literalOf(`*${wanted.replaceAll("%", "*")}*`.replace(/\*+/g, "*"))}`;
  const whole = near ? [`=${literalOf(near.value)}`] : [];
  return near?.edits === 0 ? whole : [part, ...whole];
}

/** A value in quotes, where it could otherwise be read as grammar. */
function literalOf(value: Item = ""): string {
  const text = String(value);
  return /^[\w*.:+-]+( (?!and |or )[\w*.:+-]+)*$/i.test(text) && text !== "null"
    ? text
    : `"${text}"`;
}
