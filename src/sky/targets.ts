import { Failure } from "../base/failure.ts";
import { grouped } from "../base/units.ts";
import type { Circle } from "./footprint.ts";
import { PointTree } from "./point_tree.ts";
import { type Disc, vectorOf } from "./sphere.ts";

/** A named position in ICRS degrees, under its JSON names. */
export interface Target {
  name: string;
  ra: number;
  dec: number;
}

/** The most targets in one search, and the most characters in all their names. */
export const MAX_TARGETS = { count: 5_000_000, nameCharacters: 200_000_000 };
/** So many names are joined into one string, which frees the lines that they were cut from. */
const NAMES_IN_PAGE = 1024;

/** The targets of a search, each known by its number from 0. */
export class Targets {
  readonly #ras: number[] = [];
  readonly #decs: number[] = [];
  readonly #pages: { text: string; ends: Uint32Array }[] = [];
  #lastNames: string[] = [];
  #characters = 0;
  #south = Infinity;
  #north = -Infinity;
  #tree?: PointTree;

  get count(): number {
    return this.#ras.length;
  }

  /** Adds one. Without a name, it is called by its place in the list, from 1. */
  add(ra: number, dec: number, name = ""): void {
    this.#characters += name.length;
    if (this.count === MAX_TARGETS.count || this.#characters > MAX_TARGETS.nameCharacters) {
      const [count, characters] = [MAX_TARGETS.count, MAX_TARGETS.nameCharacters].map(grouped);
      const limit = `The limit is ${count} targets, with ${characters} characters in their names.`;
      throw new Failure("usage", "Too many targets", `${limit} Split the list.`);
    }
    this.#ras.push(ra);
    this.#decs.push(dec);
    this.#south = Math.min(this.#south, dec);
    this.#north = Math.max(this.#north, dec);
    this.#tree = undefined;
    if (this.#lastNames.push(name) < NAMES_IN_PAGE) return;
    let end = 0;
    const ends = Uint32Array.from(this.#lastNames, ({ length }) => end += length);
    this.#pages.push({ text: this.#lastNames.join(""), ends });
    this.#lastNames = [];
  }

  positionAt(number: number): { ra: number; dec: number } {
    return { ra: this.#ras[number] ?? NaN, dec: this.#decs[number] ?? NaN };
  }

  at(number: number): Target {
    const [page, at] = [this.#pages[Math.floor(number / NAMES_IN_PAGE)], number % NAMES_IN_PAGE];
    const name = page
      ? page.text.slice(page.ends[at - 1] ?? 0, page.ends[at])
      : this.#lastNames[at];
    const { ra, dec } = this.positionAt(number);
    return { name: name || String(number + 1), ra, dec };
  }

  /** Whether a circle holds any target. Most lie too far north or south, which costs far less to tell. */
  anyWithin({ ra, dec, radius }: Circle): boolean {
    if (dec - this.#north > radius || this.#south - dec > radius) return false;
    return this.within({ centre: vectorOf(ra, dec), radius }, 1).length > 0;
  }

  /** The numbers of up to `limit` targets in a disc, in no order. */
  within(disc: Disc, limit?: number): number[] {
    return (this.#tree ??= new PointTree(this.#ras, this.#decs)).within(disc, limit);
  }
}
