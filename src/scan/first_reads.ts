import { KIB } from "../base/units.ts";
import type { FormatKind } from "../formats/format.ts";

const LEAST = 16 * KIB;
const MOST = 1024 * KIB;
/** How many times the longest header so far is read, before and after the files have proved alike. */
const SLACK = { wary: 2, trusting: 1.25 };
/** So many files in a row with no longer header are that proof. */
const PROOF_OF_LIKENESS = 32;

/** Sizes each file's first read from what earlier files of its format needed. */
export class FirstReads {
  #seen = new Map<FormatKind | undefined, { longest: number; streak: number }>();

  /** Undefined while nothing is known. */
  sizeFor(kind: FormatKind | undefined): number | undefined {
    const seen = this.#seen.get(kind);
    if (!seen) return;
    const slack = seen.streak < PROOF_OF_LIKENESS ? SLACK.wary : SLACK.trusting;
    return Math.min(Math.max(Math.ceil(slack * seen.longest), LEAST), MOST);
  }

  /** A file needed this many bytes. One that no first read would have served teaches nothing. */
  learn(kind: FormatKind, needed = Infinity): void {
    if (needed > MOST) return;
    const seen = this.#seen.get(kind);
    if (seen && needed <= seen.longest) seen.streak++;
    else this.#seen.set(kind, { longest: needed, streak: 0 });
  }
}
