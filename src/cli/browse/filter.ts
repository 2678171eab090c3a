import { Fzf } from "fzf";
import type { Entry } from "../../store/store.ts";

/** fzf's scoring takes about 10 µs a name. More matches than this are ranked by a cheaper rule. */
const MAX_SCORED = 2000;
const OPTIONS = { casing: "case-insensitive", normalize: false, sort: false } as const;

/** The entries whose name has the letters of each word of the query in order, best first. */
export function filterEntries(entries: Entry[], query: string, nameStart: number): Entry[] {
  const words = wordsOf(query);
  if (words.length === 0) return entries;
  const letters = words.map((word) => [...word]);
  const whole: Entry[] = [];
  const scattered: Entry[] = [];
  for (const entry of entries) {
    const name = entry.key.slice(nameStart).toLowerCase();
    if (words.every((word) => name.includes(word))) whole.push(entry);
    else if (letters.every((word) => hasInOrder(name, word))) scattered.push(entry);
  }
  const ranked = (matches: Entry[]) =>
    matches.length > MAX_SCORED ? matches : byScore(matches, words, nameStart);
  return ranked(whole).concat(ranked(scattered));
}

/** Which characters of a name the query matches, counted in code points. */
export function matchedPlaces(name: string, query: string): Set<number> {
  // The library counts UTF-16 units, so a wide character stands in as one that matches nothing.
  const finder = new Fzf([name.replace(/[^\0-\uffff]/gu, "\ufffd")], OPTIONS);
  return new Set(wordsOf(query).flatMap((word) => [...finder.find(word)[0]?.positions ?? []]));
}

function wordsOf(query: string): string[] {
  return query.toLowerCase().split(" ").filter(Boolean);
}

function hasInOrder(name: string, letters: string[]): boolean {
  let from = 0;
  return letters.every((letter) => (from = name.indexOf(letter, from) + 1) > 0);
}

function byScore(entries: Entry[], words: string[], nameStart: number): Entry[] {
  const finder = new Fzf(entries, {
    ...OPTIONS,
    selector: ({ key }: Entry) => key.slice(nameStart),
  });
  const scores = new Map<Entry, number>();
  for (const { item, score } of words.flatMap((word) => finder.find(word))) {
    scores.set(item, (scores.get(item) ?? 0) + score);
  }
  return entries.sort((a, b) => (scores.get(b) ?? 0) - (scores.get(a) ?? 0));
}
