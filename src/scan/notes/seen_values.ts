/**
 * The values that a search has tested, to show where none of them matched.
 * @module
 */
import type { Hint, Note } from "../../base/hint.ts";
import { shorten } from "../../base/section.ts";
import { grouped, listText } from "../../base/units.ts";
import { isScalar, type Scalar } from "../../base/value.ts";
import type { KeywordMatch } from "../../formats/part.ts";
import { type Clause, comparisonsOf } from "../conditions/clause.ts";
import type { Comparison } from "../conditions/comparison.ts";
import { amountOf, order } from "../values/readings.ts";
import { nearestTest } from "./nearest.ts";
import { retryWithComparison } from "./suggestions.ts";

const MAX_KEPT = 1000;
const MAX_LISTED = 6;

type Item = NonNullable<Scalar>;

/** Gathers each tested keyword's values, until some file passes. */
export class SeenValues {
  /** Set once a file has passed, after which there is nothing to explain. */
  hasMatch = false;
  readonly #values = new Map<string, { kept: Set<Item>; low: Item; high: Item; hasMore?: true }>();
  readonly #passed = new Set<Comparison>();

  constructor(private readonly conditions: Clause[]) {}

  /** A keyword has these values in some file. */
  add(keyword: string, matches: KeywordMatch[]): void {
    for (const match of this.hasMatch ? [] : matches) {
      // A filter's elements and bands would only repeat the filter.
      const amount = typeof match.value === "string" ? match.value : amountOf(match)[0];
      for (const item of Array.isArray(amount) ? amount : [amount]) {
        if (item !== null && isScalar(item) && !Number.isNaN(item)) this.#add(keyword, item);
      }
    }
  }

  /** Some file's values pass this comparison. */
  addPassed(comparison: Comparison): void {
    if (!this.hasMatch) this.#passed.add(comparison);
  }

  /** The note for a search that matched nothing. `explained` are keywords that have a note already. */
  async notes(explained: Set<string>): Promise<Note[]> {
    const unmet = comparisonsOf(this.conditions).filter((test) => !this.#passed.has(test));
    if (this.hasMatch || unmet.some(({ keyword }) => explained.has(keyword))) return [];
    const keywords = unmet.length > 0 ? unmet.map(({ keyword }) => keyword) : this.#values.keys();
    const seen = [...new Set(keywords)].flatMap((keyword) => this.#sentenceOn(keyword) ?? []);
    if (seen.length === 0) return [];
    return [{ text: `Nothing matched. ${seen.join(" ")}`, hint: await this.#nearest(unmet) }];
  }

  #add(keyword: string, item: Item): void {
    const values = this.#values.get(keyword) ?? { kept: new Set(), low: item, high: item };
    this.#values.set(keyword, values);
    if (values.kept.size < MAX_KEPT) values.kept.add(item);
    else if (!values.kept.has(item)) values.hasMore = true;
    if (inOrder(item, values.low) < 0) values.low = item;
    if (inOrder(item, values.high) > 0) values.high = item;
  }

  #sentenceOn(keyword: string): string | undefined {
    const values = this.#values.get(keyword);
    if (!values) return;
    const { kept, low, high, hasMore } = values;
    const shown = (item: Item) => shorten(String(item), 40);
    if (kept.size <= MAX_LISTED) {
      return `${keyword} was ${listText([...kept].sort(inOrder).map(shown), "or")}.`;
    }
    const count = `${hasMore ? "over " : ""}${grouped(kept.size)}`;
    return `${keyword} had ${count} values, from ${shown(low)} to ${shown(high)}.`;
  }

  async #nearest(unmet: Comparison[]): Promise<Hint | undefined> {
    for (const typed of unmet) {
      const values = this.#values.get(typed.keyword);
      const all = values ? [...values.kept, values.low, values.high].sort(inOrder) : [];
      const text = await nearestTest(typed, all);
      if (text) return retryWithComparison(this.conditions, typed, text, "nearest");
    }
  }
}

/** Numbers come before text. */
function inOrder(a: Item, b: Item): number {
  return order(typeof a === "string", typeof b === "string") || order(a, b);
}
