import type { Failure, FailureKind } from "../base/failure.ts";

const EXIT_CODES: Partial<Record<FailureKind, number>> = { unsupported: 2, corrupt: 3 };

/** The exit code when the user leaves `browse --pick` without choosing, as fzf's is. */
export const CANCELLED = 130;

/** Ends a run that needs no message, only an exit code. */
export class SilentExit extends Error {
  constructor(readonly exitCode: number) {
    super();
  }
}

/** The process's exit code when a failure ends it. Without one it is 0. */
export function exitCodeOf(failure: Failure | null | undefined): number {
  return failure ? EXIT_CODES[failure.kind] ?? 1 : 0;
}
