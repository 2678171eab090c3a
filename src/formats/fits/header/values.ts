import type { Value } from "../../../base/value.ts";
import { type Card, keywordOf, type OnViolation, parseCards, valuesOf } from "./card.ts";
import type { Values } from "./layout.ts";

const IGNORE: OnViolation = () => {};
const NO_KEYWORDS = ["", "CONTINUE"];

/** A header's cards, each parsed only when its value is asked for. A scan wants a few of hundreds. */
export class LazyValues implements Values {
  #keywords?: string[];
  #cards?: Card[];
  /** The values that have been parsed one by one. */
  readonly #asked = new Map<string, Value | undefined>();
  #all?: Map<string, Value>;

  constructor(readonly images: string[], private readonly onViolation: OnViolation) {}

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
    if (this.#all) return this.#all.get(keyword);
    const known = this.#asked.get(keyword);
    if (known !== undefined) return known;
    const index = this.#indexOf(keyword);
    // These are gathered from several cards: commentary, and records such as DP1.AXIS.1.
    const isGathered = index === undefined
      ? keyword.includes(".") && this.has(keyword.slice(0, keyword.indexOf(".")))
      : keyword === "COMMENT" || keyword === "HISTORY";
    if (isGathered) return this.all.get(keyword);
    if (index === undefined) return;
    const [card] = parseCards(this.images.slice(index, this.#endOfCardAt(index)), IGNORE);
    this.#asked.set(keyword, card?.value);
    return card?.value;
  }

  /** Takes the keyword of each card that another header has in the same place. */
  reuseKeywordsOf(other: LazyValues): void {
    const [images, keywords] = [other.images, other.#keywordOfEachCard()];
    this.#keywords = this.images.map((image, index) =>
      image === images[index] ? keywords[index] ?? "" : keywordOf(image)
    );
  }

  /**
   * How many cards it takes to be sure of a keyword's value: up to its own, and one more that does
   * not continue it. Undefined where the keyword has no one card, or no card follows.
   */
  cardsToSettle(keyword: string): number | undefined {
    const index = this.#indexOf(keyword);
    if (index === undefined || keyword === "COMMENT" || keyword === "HISTORY") return;
    const end = this.#endOfCardAt(index);
    return end < this.images.length ? end + 1 : undefined;
  }

  /** The comment of a keyword's first card. */
  commentOf(keyword: string): string {
    const index = this.#indexOf(keyword);
    if (index === undefined) return "";
    return parseCards(this.images.slice(index, index + 1), IGNORE)[0]?.comment ?? "";
  }

  /** The cards whose keywords pass, repeats included. */
  cardsWhere(passes: (keyword: string) => boolean): Card[] {
    if (this.#cards) return this.#cards.filter(({ keyword }) => passes(keyword));
    const keywords = this.#keywordOfEachCard();
    return parseCards(this.images.filter((_, index) => passes(keywords[index] ?? "")), IGNORE);
  }

  has(keyword: string): boolean {
    return this.#indexOf(keyword) !== undefined;
  }

  *keys(): Iterable<string> {
    const seen = new Set(NO_KEYWORDS);
    for (const keyword of this.#keywordOfEachCard()) {
      if (!seen.has(keyword)) yield keyword;
      seen.add(keyword);
    }
  }

  /** The index of a keyword's first card. */
  #indexOf(keyword: string): number | undefined {
    const index = this.#keywordOfEachCard().indexOf(keyword);
    return index < 0 || NO_KEYWORDS.includes(keyword) ? undefined : index;
  }

  #endOfCardAt(index: number): number {
    let end = index + 1;
    while (this.images[end]?.startsWith("CONTINUE")) end++;
    return end;
  }

  #keywordOfEachCard(): string[] {
    return this.#keywords ??= this.images.map(keywordOf);
  }
}
