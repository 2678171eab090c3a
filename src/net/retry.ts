import { Failure } from "../base/failure.ts";
import { sleep } from "../base/timer.ts";
import { KIB } from "../base/units.ts";
import type { ResponseHead } from "./http.ts";

/** A reply that brings fewer bytes than this in a stall timeout has stalled. */
export const MIN_PROGRESS_BYTES = 4 * KIB;

/** Why a try failed, where the next one may do better. */
export class TransientError extends Error {
  /** Set where the host has answered before and should again, so that many more tries are made. */
  isWaitedOut = false;
  /** What to do about it, where that is not the usual for its kind. */
  advice?: string;

  constructor(
    readonly kind: "stalled" | "unreachable" | "broken",
    readonly host: string,
    reason: string,
  ) {
    super(reason);
  }

  /** The failure to report where no further try is made. */
  asFinal(tries: number): Failure {
    const { kind, host, message } = this;
    const sentence = kind === "broken"
      ? `Requests to ${host} keep failing`
      : `Cannot reach ${host}`;
    const count = tries > 1 ? ` (${tries} tries)` : "";
    const failure = new Failure(
      "network",
      sentence,
      `${message}${count}. ${this.advice ?? ADVICE[kind]}`,
    );
    return this.cause === undefined ? failure : failure.causedBy(this.cause);
  }
}

// Four stalls of a body wait 1 + 2 + 3 + 4 times the stall timeout: 50 s by default.
const MAX_ATTEMPTS = { stalled: 4, unreachable: 3, broken: 10, waitedOut: 100 };
const FIRST_DELAY_MS = 40;
const MAX_DELAY_MS = 1000;

const ADVICE = {
  stalled: "Check the endpoint and any proxy, or raise S3PEEK_STALL_TIMEOUT for a slow store.",
  unreachable: "Check the endpoint's name and port, your network and any proxy.",
  broken: "The store may be overloaded: try again later.",
};

/** Counts the failed tries of one piece of work, and waits between them. */
export class Backoff {
  #failed = { stalled: 0, unreachable: 0, broken: 0, waitedOut: 0 };
  #progress = 0;

  constructor(private readonly signal?: AbortSignal) {}

  /** Grows with each stall, so that a hiccup is cut short and a slow store still gets its time. */
  get timeoutMultiplier(): number {
    return this.#failed.stalled + 1;
  }

  /** Some bytes came, so earlier failures no longer count. Stalls do, as long as it is a trickle. */
  progressed(bytes: number): void {
    const failed = this.#failed;
    failed.unreachable = failed.broken = failed.waitedOut = 0;
    if ((this.#progress += bytes) >= MIN_PROGRESS_BYTES) failed.stalled = 0;
  }

  /** Returns when it is time for another try. Throws if there should be none. */
  async after(error: unknown): Promise<void> {
    this.signal?.throwIfAborted();
    if (!(error instanceof TransientError)) throw error;
    this.#progress = 0;
    const kind = error.isWaitedOut ? "waitedOut" : error.kind;
    const isLast = ++this.#failed[kind] >= MAX_ATTEMPTS[kind];
    const failures = this.#failed[error.kind] + this.#failed.waitedOut;
    if (isLast) throw error.asFinal(failures);
    const delay = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), MAX_DELAY_MS);
    await sleep(delay * (0.5 + Math.random() / 2), this.signal);
  }
}

/** Repeats `attempt` until it works, fails for good, or runs out of tries. */
export async function retrying<T>(
  attempt: (timeoutMultiplier: number) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const backoff = new Backoff(signal);
  while (true) {
    try {
      return await attempt(backoff.timeoutMultiplier);
    } catch (error) {
      await backoff.after(error);
    }
  }
}

/** Whether an HTTP status asks for another try. 501 means "never", unlike its neighbours. */
export function isTransientStatus(status: number): boolean {
  return status === 408 || status === 429 || (status >= 500 && status !== 501);
}

/** The wait that a reply asks for, in seconds or up to a date. It is 0 where it asks for none. */
export function retryAfterMs({ header }: ResponseHead): number {
  const text = header("retry-after")?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(text)) return Number(text) * 1000;
  // The server's own date is used, since our clock may differ from it.
  const now = Date.parse(header("date") ?? "") || Date.now();
  return Math.max(0, Date.parse(text) - now) || 0;
}
