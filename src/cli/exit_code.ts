import type { Failure, FailureKind } from "../base/failure.ts";

const EXIT_CODES: Partial<Record<FailureKind, number>> = { unsupported: 2, corrupt: 3 };

/** The user left `browse --pick` without choosing. That needs no message, only an exit code. */
export class Cancelled extends Error {
  /** As fzf's. */
  readonly exitCode = 130;
}

/** The process's exit code when a failure ends it. Without one it is 0. */
export function exitCodeOf(failure: Failure | null | undefined): number {
  return failure ? EXIT_CODES[failure.kind] ?? 1 : 0;
}
