/**
 * How much of a header a scan needs. The first card of a keyword is the one that counts, so cards
 * past it can change nothing. Whatever is missing so far could still come, so it settles nothing.
 * @module
 */
import { hasWildcard } from "../../../base/wildcard.ts";
import type { HduOptions, ScanEarlyTest, ScanQuery } from "../../options.ts";
import type { Hdu } from "../header/hdu.ts";
import { type CardLookup, firstChoiceOf, lookupCards, mayBeStub } from "./keywords.ts";
import { isAnswered, pathFor } from "./parts.ts";

/** The options of a scan. */
export type SearchOptions = HduOptions & { query: ScanQuery };

/** What the primary header says of a scan's conditions. */
export type Verdict =
  /** They fail, whatever follows. */
  | "fails"
  /** They fail, unless an extension that holds the position has a value of its own. */
  | "fails unless overridden";

/** Undefined where the conditions may hold, or cannot be judged from the primary header. */
export function verdictOf(primary: Hdu, { hdu, query }: SearchOptions): Verdict | undefined {
  const { earlyTest, hdus, sky } = query;
  if (!earlyTest || mayBeStub(primary)) return;
  const lookups = new Map(
    earlyTest.keywords.map((keyword) => [keyword, lookupIn(primary, keyword)]),
  );
  const all = [...lookups.values()];
  if (!all.every(({ matches }) => matches.some(({ value }) => value !== null))) return;
  // A keyword such as 0:FILTER names its own HDU, and so was searched for in none.
  const isFinal = (!hdu && !hdus && !sky) || all.every(({ searched }) => !searched);
  if (!(isFinal || sky) || !earlyTest.fails((keyword) => lookups.get(keyword)?.matches ?? [])) {
    return;
  }
  return isFinal ? "fails" : "fails unless overridden";
}

/** Whether an extension has a card of its own for some condition. */
export function overrides(extension: Hdu, { keywords }: ScanEarlyTest): boolean {
  return keywords.some((keyword) =>
    lookupCards([], { first: extension }, keyword).matches.length > 0
  );
}

/** How many of the primary header's cards its {@link Verdict} rests on. Undefined for all. */
export function cardsForVerdict(primary: Hdu, { keywords }: ScanEarlyTest): number | undefined {
  if (!isPlain(primary)) return;
  return mostOf(keywords.map((keyword) => cardsFor(primary, keyword, lookupIn(primary, keyword))));
}

/** How many cards of the last of these HDUs answer the query, with no HDU after it. Undefined for all. */
export function cardsForAnswer(hdus: Hdu[], options: SearchOptions): number | undefined {
  const { hdu: selector, query: { keywords, fields, summary, sky } } = options;
  const last = hdus.at(-1);
  // A common field has several cards to choose from, and a WCS has many that may be left out.
  if (!last || fields.length > 0 || summary || sky || !isPlain(last)) return;
  if (!isAnswered(hdus, options)) return;
  const path = pathFor(hdus, selector);
  const named = selector && "name" in selector && last.index > 0 ? selector : undefined;
  const names = !named ? [] : named.version === undefined ? ["EXTNAME"] : ["EXTNAME", "EXTVER"];
  return mostOf([
    ...names.map((name) => last.stored.cardsToSettle(name)),
    ...keywords.map((keyword) => {
      const lookup = lookupCards(hdus, path, keyword);
      // One that names its own HDU was first looked for as a plain name, which takes every card.
      if (!lookup.searched) return;
      if (!lookup.searched.includes(last)) return 0;
      return lookup.searched.at(-1) === last ? cardsFor(last, keyword, lookup) : undefined;
    }),
  ]);
}

function lookupIn(primary: Hdu, keyword: string): CardLookup {
  return lookupCards([primary], { first: primary }, keyword);
}

/** A table's late cards may show it to be a compressed image or table, which renames its cards. */
function isPlain({ type }: Hdu): boolean {
  return type === "PrimaryHDU" || type === "ImageHDU";
}

/** A blank value gets a note that other cards bear on. */
function cardsFor({ stored }: Hdu, keyword: string, lookup: CardLookup): number | undefined {
  if (hasWildcard(keyword) || (lookup.matches[0]?.value ?? null) === null) return;
  return stored.cardsToSettle(firstChoiceOf(keyword, lookup));
}

function mostOf(counts: (number | undefined)[]): number | undefined {
  return counts.every((count) => count !== undefined) ? Math.max(0, ...counts) : undefined;
}
