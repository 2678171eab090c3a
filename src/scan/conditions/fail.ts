import type { Failure } from "../../base/failure.ts";

/** Makes the error for a condition, from a sentence that says what to write. */
export type Fail = (detail: string) => Failure;
