/**
 * What a check of one file has shown.
 * @module
 */
import { type Failure, type FailureKind, isDamage, Truncated } from "../base/failure.ts";

/** The ways in which a file can fail a check. */
export type FaultKind =
  | "empty"
  | "format"
  | "truncated"
  | "corrupt"
  | "checksum"
  | "missing"
  | "extra"
  | "size"
  | "require"
  | "same";

/** What is wrong with a file, or else what kept it from being fetched. */
export interface Problem {
  kind: FaultKind | FailureKind;
  message: string;
}

/** What is said of a compressed file that a check has not read to its end. */
export const END_UNSEEN = "It is compressed, so only a check of its data would reach its end.";

/** A file that is damaged all through gets no more than this many problems of one kind. */
const MAX_OF_A_KIND = 10;

/** The checks that were made of a file, and what they found. */
export class Findings {
  /** The names of the checks, whether they passed or not. */
  readonly checked = new Set<string>();
  readonly problems: Problem[] = [];
  /** Sentences on what could not be checked. */
  readonly skipped = new Set<string>();
  /** Set where some checksum covers a part of the data. */
  hasChecksum = false;

  /** Records a check, with its problem if it has one. */
  add(check: string, problem?: Problem | false): void {
    this.checked.add(check);
    if (!problem) return;
    const { length } = this.problems.filter(({ kind }) => kind === problem.kind);
    if (length < MAX_OF_A_KIND) this.problems.push(problem);
  }

  /** Records all that another pass over the file has found. */
  addAll({ checked, problems, skipped, hasChecksum }: Findings): void {
    for (const check of checked) this.checked.add(check);
    for (const sentence of skipped) this.skipped.add(sentence);
    this.problems.push(...problems);
    this.hasChecksum ||= hasChecksum;
  }

  /** Records that data were compared with a checksum. `mismatch` is the sentence for when they differ. */
  addChecksum(check: string, holds: boolean, mismatch: string): void {
    this.hasChecksum = true;
    this.add(check, !holds && { kind: "checksum", message: mismatch });
  }

  /** Records what stopped a reader. Unless it is damage, it only limits what was checked. */
  addFailure(check: string, failure: Failure): void {
    const message = failure.detail;
    if (!isDamage(failure)) return void this.skipped.add(message);
    if (this.problems.some((known) => known.message === message)) return;
    this.add(check, { kind: failure instanceof Truncated ? "truncated" : "corrupt", message });
  }
}
