import type { Value } from "../../base/value.ts";
import { type Card, type Complain, keywordOf, parseCards, valuesOf } from "./card.ts";
import type { Values } from "./layout.ts";

const IGNORE: Complain = () => {};
const NO_KEYWORDS = ["", "CONTINUE"];
const MOST_SEARCHES = 32;
const ANY_INITIAL = 0;

/** A header's cards, each parsed only when its value is asked for. A scan wants a few of hundreds. */
export class LazyValues implements Values {
  /** Where each keyword first comes, once enough have been asked for to pay for that. */
  #places?: Map<string, number>;
  #searches = 0;
  #asked = new Map<string, Value | undefined>();
  #initials?: number[];
  #cards?: Card[];
  #all?: Map<string, Value>;

  constructor(private readonly images: string[], private readonly complain: Complain) {}

  /** Every card, parsed. */
  get cards(): Card[] {
    return this.#cards ??= parseCards(this.images, this.complain);
  }

  /** Every value, in the header's order. */
  get all(): Map<string, Value> {
    return this.#all ??= valuesOf(this.cards);
  }

  get(keyword: string): Value | undefined {
    if (!this.#asked.has(keyword)) this.#asked.set(keyword, this.#valueOf(keyword));
    return this.#asked.get(keyword);
  }

  #valueOf(keyword: string): Value | undefined {
    const place = this.#placeOf(keyword);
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

  /** The cards whose keywords pass, repeats included. */
  cardsWhere(passes: (keyword: string) => boolean): Card[] {
    return this.#cards?.filter(({ keyword }) => passes(keyword)) ??
      parseCards(this.images.filter((image) => passes(keywordOf(image))), IGNORE);
  }

  has(keyword: string): boolean {
    return this.#placeOf(keyword) !== undefined;
  }

  *keys(): Iterable<string> {
    const seen = new Set(NO_KEYWORDS);
    for (const image of this.images) {
      const keyword = keywordOf(image);
      if (!seen.has(keyword)) yield keyword;
      seen.add(keyword);
    }
  }

  #placeOf(keyword: string): number | undefined {
    if (NO_KEYWORDS.includes(keyword)) return;
    if (this.#searches++ >= MOST_SEARCHES) {
      this.#places ??= new Map(
        this.images.map((image, place) => [keywordOf(image), place] as const).reverse(),
      );
      return this.#places.get(keyword);
    }
    const initial = keyword.charCodeAt(0);
    const initials = this.#initials ??= this.images.map(initialOf);
    for (let place = 0; place < initials.length; place++) {
      const mayBe = initials[place] === initial || initials[place] === ANY_INITIAL;
      if (mayBe && keywordOf(this.images[place] ?? "") === keyword) return place;
    }
  }
}

/** A card that starts with a capital has a keyword that does, unless it is HIERARCH's H. */
function initialOf(image: string): number {
  const first = image.charCodeAt(0);
  return first < 65 || first > 90 || first === 72 ? ANY_INITIAL : first;
}
