import { KIB } from "../base/units.ts";
import type { FormatKind } from "../formats/format.ts";

const MIN_READ_BYTES = 16 * KIB;
const MAX_READ_BYTES = 1024 * KIB;
/** How many times the longest header so far is read, before and after the size is stable. */
const SLACK = { initial: 2, stable: 1.25 };
/** The size counts as stable after this many files in a row with no longer header. */
const STABLE_AFTER_FILES = 32;

/** Sizes each file's first read from what earlier files of its format needed. */
export class FirstReads {
  #seen = new Map<FormatKind | undefined, { longest: number; streak: number }>();

  /** Undefined while nothing is known. */
  sizeFor(kind: FormatKind | undefined): number | undefined {
    const seen = this.#seen.get(kind);
    if (!seen) return;
    const slack = seen.streak < STABLE_AFTER_FILES ? SLACK.initial : SLACK.stable;
    return Math.min(Math.max(Math.ceil(slack * seen.longest), MIN_READ_BYTES), MAX_READ_BYTES);
  }

  /** A file needed this many bytes. One that no first read would have served teaches nothing. */
  learn(kind: FormatKind, needed = Infinity): void {
    if (needed > MAX_READ_BYTES) return;
    const seen = this.#seen.get(kind);
    if (seen && needed <= seen.longest) seen.streak++;
    else this.#seen.set(kind, { longest: needed, streak: 0 });
  }
}
