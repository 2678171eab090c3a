/**
 * The values that a search has tested, to show where none of them matched.
 * @module
 */
import type { Hint, Note } from "../../base/hint.ts";
import { shorten } from "../../base/section.ts";
import { grouped, listText } from "../../base/units.ts";
import { isScalar, type Scalar } from "../../base/value.ts";
import type { Box } from "../../earth/box.ts";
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
  /** Set once some file is known to hold the position that is searched for. */
  isPositionHeld = false;
  readonly #values = new Map<string, { kept: Set<Item>; low: Item; high: Item; hasMore?: true }>();
  readonly #passed = new Set<Comparison>();
  #bounds?: Box;

  constructor(private readonly conditions: Clause[], private readonly isByPosition = false) {}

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

  /** Some file has this box on Earth. Plain extremes do not depend on the order in which files are read. */
  addBox([west, south, east, north]: Box): void {
    if (west > east) [west, east] = [-180, 180];
    const [w, s, e, n] = this.#bounds ?? [west, south, east, north];
    this.#bounds = [Math.min(w, west), Math.min(s, south), Math.max(e, east), Math.max(n, north)];
  }

  /** The note for a search that matched nothing. `explained` are keywords that have a note already. */
  async notes(explained: Set<string>): Promise<Note[]> {
    const unmet = comparisonsOf(this.conditions).filter((test) => !this.#passed.has(test));
    if (this.hasMatch || unmet.some(({ keyword }) => explained.has(keyword))) return [];
    if (this.isByPosition && !this.isPositionHeld && unmet.length === 0) return [];
    const keywords = unmet.length > 0 ? unmet.map(({ keyword }) => keyword) : this.#values.keys();
    const seen = [...new Set(keywords)].flatMap((keyword) => this.#sentenceOn(keyword) ?? []);
    if (this.#bounds && unmet.length === 0) {
      const [west, south, east, north] = this.#bounds;
      seen.push(
        `The data lay within longitudes ${west} to ${east} and latitudes ${south} to ${north}.`,
      );
    }
    if (seen.length === 0) return [];
    const among = this.isByPosition ? " among the files that may hold the position" : "";
    return [{
      text: `Nothing matched${among}. ${seen.join(" ")}`,
      hint: await this.#nearest(unmet),
    }];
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
