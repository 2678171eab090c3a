import { Fzf } from "fzf";
import type { Entry } from "../../store/store.ts";

/** fzf's scoring takes about 10 µs a name. More matches than this are ranked by a cheaper rule. */
const MAX_SCORED = 2000;
const OPTIONS = { casing: "case-insensitive", normalize: false, sort: false } as const;

/** One word of a filter, in lower case. As in fzf, any of `'`, `!`, `^` and `$` makes it exact. */
interface Term {
  text: string;
  isExact: boolean;
  isNegated: boolean;
  isAtStart: boolean;
  isAtEnd: boolean;
}

/** The entries whose name passes each word of the query, best first. A plain word is fuzzy. */
export function filterEntries<T extends Entry>(
  entries: T[],
  query: string,
  nameStart: number,
): T[] {
  const terms = termsOf(query);
  if (terms.length === 0) return entries;
  const exact = terms.filter(({ isExact }) => isExact);
  const words = terms.filter(({ isExact }) => !isExact).map(({ text }) => text);
  const letters = words.map((word) => [...word]);
  const whole: T[] = [];
  const scattered: T[] = [];
  for (const entry of entries) {
    const name = entry.key.slice(nameStart).toLowerCase();
    if (!exact.every((term) => placeIn(name, term) < 0 === term.isNegated)) continue;
    if (words.every((word) => name.includes(word))) whole.push(entry);
    else if (letters.every((word) => hasInOrder(name, word))) scattered.push(entry);
  }
  const ranked = (matches: T[]) =>
    matches.length > MAX_SCORED ? matches : byScore(matches, words, nameStart);
  return ranked(whole).concat(ranked(scattered));
}

/** Which characters of a name the query matches, counted in code points. */
export function matchedPlaces(name: string, query: string): Set<number> {
  // The library counts UTF-16 units, so a wide character stands in as one that matches nothing.
  const narrow = name.replace(/[^\0-\uffff]/gu, "\ufffd");
  const finder = new Fzf([narrow], OPTIONS);
  return new Set(
    termsOf(query).filter(({ isNegated }) => !isNegated).flatMap((term) => {
      if (!term.isExact) return [...finder.find(term.text)[0]?.positions ?? []];
      const start = placeIn(narrow.toLowerCase(), term);
      return start < 0 ? [] : Array.from(term.text, (_, at) => start + at);
    }),
  );
}

/** A sign with no text yet is left out, so that the list does not go blank while it is typed. */
function termsOf(query: string): Term[] {
  return query.toLowerCase().split(" ").flatMap((word) => {
    const [, not, lead, text = "", end] = /^(!?)(['^]?)(.*?)(\$?)$/s.exec(word) ?? [];
    const signs = { isNegated: !!not, isAtStart: lead === "^", isAtEnd: !!end };
    return text ? [{ text, isExact: text !== word, ...signs }] : [];
  });
}

/** Where an exact term is in a name, or -1. A folder's name ends before its slash too. */
function placeIn(name: string, { text, isAtStart, isAtEnd }: Term): number {
  if (!isAtEnd) return !isAtStart ? name.indexOf(text) : name.startsWith(text) ? 0 : -1;
  const end = name.endsWith("/") && !text.endsWith("/") ? name.length - 1 : name.length;
  const start = end - text.length;
  return name.endsWith(text, end) && (!isAtStart || start === 0) ? start : -1;
}

function hasInOrder(name: string, letters: string[]): boolean {
  let from = 0;
  return letters.every((letter) => (from = name.indexOf(letter, from) + 1) > 0);
}

function byScore<T extends Entry>(entries: T[], words: string[], nameStart: number): T[] {
  const finder = new Fzf<Entry[]>(entries, {
    ...OPTIONS,
    selector: ({ key }) => key.slice(nameStart),
  });
  const scores = new Map<Entry, number>();
  for (const { item, score } of words.flatMap((word) => finder.find(word))) {
    scores.set(item, (scores.get(item) ?? 0) + score);
  }
  return entries.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
}
