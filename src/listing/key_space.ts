import { compareKeys, sharedLength } from "../store/store.ts";

const DIGITS = "0123456789";
const LOWER = "abcdefghijklmnopqrstuvwxyz";
const UPPER = LOWER.toUpperCase();

/** Every this many keys of a page is enough to see where keys differ. */
const SAMPLE_STEP = 8;
/** Places of precision past the one where a page's first and last key differ. */
const EXTRA_PLACES = 3;
/** A range estimated at more pages than this is likely to be mostly empty. */
const TRUSTED_PAGES = 256;
/** A split costs a request, so a part should be worth a few. */
const MIN_PAGES = 2;

/** The rest of a range of keys, just after a full page from it. */
export interface Remainder {
  /** The page's first and last key, which tell how dense the keys are here. */
  first: string;
  last: string;
  /** The range's last possible key. Unset where it has no bound. */
  until?: string;
}

/**
 * Guesses where to split a range of keys. It reads a key as a number whose places are the
 * characters that vary, so `obs_0412.fits` counts in four decimal places, and a hash in sixteen.
 */
export class KeySpace {
  /** By place: the characters that neighbouring keys were seen to differ in. */
  #varying = new Map<number, Set<string>>();

  constructor(private readonly prefix: string) {}

  /** Learns from a page of keys, in order. */
  learn(entries: readonly { key: string }[]): void {
    for (let i = 0; i < entries.length - 1; i += SAMPLE_STEP) {
      const a = entries[i]?.key ?? "";
      const b = entries[Math.min(i + SAMPLE_STEP, entries.length - 1)]?.key ?? "";
      const place = sharedLength(a, b);
      const seen = this.#varying.get(place) ?? new Set();
      this.#varying.set(place, seen.add(a.charAt(place)).add(b.charAt(place)));
    }
  }

  /** Up to `max` keys, in order and strictly inside the remainder. None if it looks small. */
  split({ first, last, until }: Remainder, max: number): string[] {
    const alphabets = this.#alphabets(first, last, until ?? "");
    const valueOf = (key: string) =>
      alphabets.reduce((value, alphabet, place) => {
        return value * BigInt(alphabet.length) +
          BigInt(Math.max(0, alphabet.indexOf(key.charAt(place))));
      }, 0n);
    const from = valueOf(last);
    const top = alphabets.reduce((value, alphabet) => value * BigInt(alphabet.length), 1n) - 1n;
    const pageSpan = Math.max(1, Number(from - valueOf(first)));
    const pages = Math.min(Number((until ? valueOf(until) : top) - from) / pageSpan, 1e30);
    const values = pageOffsets(pages, until ? max : max - 1)
      .map((offset) => offset * pageSpan).filter(Number.isFinite)
      .map((distance) => from + BigInt(Math.round(distance)));
    // Keys of another pattern, such as the next folder's, lie above all that this one can count.
    if (!until) values.push(top);
    const points: string[] = [];
    for (const point of values.map((value) => keyOf(value, alphabets))) {
      const isInside = compareKeys(point, points.at(-1) ?? last) > 0 &&
        (!until || compareKeys(point, until) < 0);
      if (isInside && point.isWellFormed()) points.push(point);
    }
    return points;
  }

  #alphabets(first: string, last: string, until: string): string[][] {
    const length = Math.min(sharedLength(first, last) + 1 + EXTRA_PLACES, last.length);
    const untilDiffersAt = sharedLength(last, until);
    return Array.from({ length }, (_, place) => {
      const own = last.charAt(place);
      if (place < this.prefix.length) return [own];
      const seen = new Set([own, first.charAt(place), ...this.#varying.get(place) ?? []]);
      if (place === untilDiffersAt) seen.add(until.charAt(place));
      const text = [...seen].join("");
      const letters = (all: string, some: RegExp, beyondHex: RegExp) => {
        if (text.length < 2 || !some.test(text)) return "";
        return /\d/.test(text) && !beyondHex.test(text) ? all.slice(0, 6) : all;
      };
      const filled = text + (/\d/.test(text) ? DIGITS : "") + letters(LOWER, /[a-z]/, /[g-z]/) +
        letters(UPPER, /[A-Z]/, /[G-Z]/);
      return [...new Set(filled.split(""))].sort(compareKeys);
    });
  }
}

/** Where to cut, in pages from the start: evenly, or by growing leaps where the end is uncertain. */
function pageOffsets(pages: number, max: number): number[] {
  const count = Math.max(0, Math.min(max, Math.floor(pages / MIN_PAGES) - 1));
  if (pages <= TRUSTED_PAGES) {
    return Array.from({ length: count }, (_, i) => pages * (i + 1) / (count + 1));
  }
  const ratio = Math.max(4, pages ** (1 / (count + 1)));
  return Array.from({ length: count }, (_, i) => ratio ** (i + 1)).filter((offset) =>
    offset < pages
  );
}

function keyOf(value: bigint, alphabets: string[][]): string {
  return alphabets.reduceRight((key, alphabet) => {
    const radix = BigInt(alphabet.length);
    const character = alphabet[Number(value % radix)];
    value /= radix;
    return character + key;
  }, "");
}
