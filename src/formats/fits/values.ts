import type { Value } from "../../base/value.ts";
import { type Card, keywordOf, type OnViolation, parseCards, valuesOf } from "./card.ts";
import type { Values } from "./layout.ts";

const IGNORE: OnViolation = () => {};
const NO_KEYWORDS = ["", "CONTINUE"];

/** A header's cards, each parsed only when its value is asked for. A scan wants a few of hundreds. */
export class LazyValues implements Values {
  /** The index of each keyword's first card. */
  #index?: Map<string, number>;
  #cards?: Card[];
  #all?: Map<string, Value>;

  constructor(private readonly images: string[], private readonly onViolation: OnViolation) {}

  /** Every card, parsed. */
  get cards(): Card[] {
    return this.#cards ??= parseCards(this.images, this.onViolation);
  }

  /** Reports each card that breaks the standard. Parsing does that, once. */
  checkCards(): void {
    this.#cards ??= parseCards(this.images, this.onViolation);
  }

  /** Every value, in the header's order. */
  get all(): Map<string, Value> {
    return this.#all ??= valuesOf(this.cards);
  }

  get(keyword: string): Value | undefined {
    const place = this.#places.get(keyword);
    // These are gathered from several cards: commentary, and records such as DP1.AXIS.1.
    const isGathered = place === undefined
      ? keyword.includes(".") && this.has(keyword.slice(0, keyword.indexOf(".")))
      : keyword === "COMMENT" || keyword === "HISTORY";
    if (this.#all || isGathered) return this.all.get(keyword);
    if (place === undefined) return;
    let end = place + 1;
    while (this.images[end]?.startsWith("CONTINUE")) end++;
    return parseCards(this.images.slice(place, end), IGNORE)[0]?.value;
  }

  /** The comment of a keyword's first card. */
  commentOf(keyword: string): string {
    const place = this.#places.get(keyword);
    if (place === undefined) return "";
    return parseCards(this.images.slice(place, place + 1), IGNORE)[0]?.comment ?? "";
  }

  /** The cards whose keywords pass, repeats included. */
  cardsWhere(passes: (keyword: string) => boolean): Card[] {
    return this.#cards?.filter(({ keyword }) => passes(keyword)) ??
      parseCards(this.images.filter((image) => passes(keywordOf(image))), IGNORE);
  }

  has(keyword: string): boolean {
    return this.#places.has(keyword);
  }

  keys(): Iterable<string> {
    return this.#places.keys();
  }

  get #places(): Map<string, number> {
    if (this.#index) return this.#index;
    const index = new Map<string, number>();
    this.images.forEach((image, place) => {
      const keyword = keywordOf(image);
      if (!index.has(keyword)) index.set(keyword, place);
    });
    for (const keyword of NO_KEYWORDS) index.delete(keyword);
    return this.#index = index;
  }
}
