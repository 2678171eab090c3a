import type { Hint } from "./hint.ts";

/** What went wrong, in the terms that callers act on. */
export type FailureKind =
  | "usage"
  | "denied"
  | "not-found"
  | "archived"
  | "changed"
  | "network"
  | "refused"
  | "unsupported"
  | "corrupt"
  /** A bug in s3peek. */
  | "internal";

/** An error meant for the user: one sentence, then its cause in `detail`, and perhaps a hint. */
export class Failure extends Error {
  override readonly name: string = "S3PeekError";

  constructor(
    readonly kind: FailureKind,
    sentence: string,
    readonly detail: string = "",
    readonly hint?: Hint,
  ) {
    super(sentence);
  }

  /** The same failure, with the error that led to it as its `cause`. */
  causedBy(error: unknown): this {
    return Object.defineProperty(this, "cause", {
      value: error,
      configurable: true,
      writable: true,
    });
  }

  /** The sentence and its cause on one line, for a JSON field or a table cell. */
  get oneLine(): string {
    return this.detail ? `${this.message}. ${this.detail}` : this.message;
  }
}

/** A web server said no, as some do for a file that is only missing. */
export class Forbidden extends Failure {}

/** A web folder has no index page. `isFile` says that its URL gives something else in place of one. */
export class NoListing extends Failure {
  constructor(uri: string, detail: string, readonly isFile = false) {
    super("denied", `The folder cannot be listed: ${uri}`, detail);
  }
}

/** Whether a store withheld something without saying if it exists. */
export function isWithheld(error: unknown): error is Failure {
  return isFailure(error, "denied") || error instanceof Forbidden;
}

/** Credentials are missing or broken, or the store said no. */
export function denied(detail: string, hint?: Hint): Failure {
  return new Failure("denied", "AWS credentials missing or insufficient permissions", detail, hint);
}

/** Nothing is stored at `uri`. */
export function notFound(uri: string, detail: string, hint?: Hint): Failure {
  return new Failure("not-found", `Object not found: ${uri}`, detail, hint);
}

/** The object is none of the formats that we read. */
export function unsupported(detail: string, hint?: Hint): Failure {
  const sentence = "Format not supported. Supported: fits, asdf, parquet, json";
  return new Failure("unsupported", sentence, detail, hint);
}

const CANNOT_PARSE = "Could not parse header — file may be truncated or corrupt";

/** The object is of a known format, but its bytes break that format's rules. */
export function corrupt(detail: string, hint?: Hint): Failure {
  return new Failure("corrupt", CANNOT_PARSE, detail, hint);
}

/** The object ends too early. */
export class Truncated extends Failure {
  constructor(detail: string) {
    super("corrupt", CANNOT_PARSE, detail);
  }
}

class BeyondReader extends Failure {}

/** The object may be sound, but it is over one of our limits, or needs what we lack, such as a key. */
export function beyondReader(detail: string, hint?: Hint): Failure {
  return new BeyondReader("corrupt", CANNOT_PARSE, detail, hint);
}

/** Whether an error shows that a file's own bytes are wrong. */
export function isDamage(error: unknown): boolean {
  return isFailure(error, "corrupt") && !(error instanceof BeyondReader);
}

/** The same failure with more words on its cause. It still shows damage only if it did before. */
export function withDetail(failure: Failure, detail: string): Failure {
  return (isDamage(failure) ? corrupt : beyondReader)(detail, failure.hint);
}

/** A value is not of the form that `rule` describes. `origin` is what the caller calls it. */
export function invalidValue(origin: string, text: string, rule: string, hint?: Hint): Failure {
  return new Failure(
    "usage",
    `Invalid value for ${origin}`,
    `It is "${text}", and must be ${rule}.`,
    hint,
  );
}

/** Whether `error` is a failure of the given kind. */
export function isFailure(error: unknown, kind: FailureKind): error is Failure {
  return error instanceof Failure && error.kind === kind;
}

/** The message of anything that can be thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Anything thrown, as a failure that can be shown without a stack trace. */
export function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  const advice = "This is a fault in s3peek. Please report it with the command that you ran.";
  return new Failure("internal", `Unexpected error: ${messageOf(error)}`, advice).causedBy(error);
}
