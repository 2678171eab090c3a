import { asFailure, Failure, messageOf } from "../base/failure.ts";
import type { Hint } from "../base/hint.ts";
import { redact } from "../base/secrets.ts";

/** A chain of causes is followed no further than this, since it may be a circle. */
const MAX_CAUSES = 8;

/** Anything thrown, as the error that the library's caller gets. It holds no secret, at any depth. */
export function publicError(error: unknown): Failure {
  const { kind, message, detail, hint, cause } = asFailure(error);
  const failure = new Failure(kind, redact(message), redact(detail), hint && publicHint(hint));
  return cause === undefined ? failure : failure.causedBy(copyOf(cause, MAX_CAUSES));
}

/** A hint without secrets. */
export function publicHint(hint: Hint): Hint {
  return "uri" in hint && hint.uri ? { ...hint, uri: redact(hint.uri) } : hint;
}

/** Other libraries hang requests, headers and replies on their errors, so only a few fields are copied. */
function copyOf(cause: unknown, depth: number): Error {
  const copy = new Error(redact(messageOf(cause)));
  if (!(cause instanceof Error)) return copy;
  copy.name = cause.name;
  copy.stack = cause.stack && redact(cause.stack);
  if ("code" in cause && typeof cause.code === "string") {
    Object.assign(copy, { code: redact(cause.code) });
  }
  if (cause.cause !== undefined && depth > 1) copy.cause = copyOf(cause.cause, depth - 1);
  return copy;
}
