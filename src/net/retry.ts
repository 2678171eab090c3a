import { Failure } from "../base/failure.ts";

/** Why a try failed, where the next one may do better. */
export class TransientError extends Error {
  constructor(
    readonly kind: "stalled" | "unreachable" | "broken",
    readonly host: string,
    reason: string,
  ) {
    super(reason);
  }
}

// Four stalls wait 1 + 2 + 3 + 4 times the stall timeout: 50 s by default.
const MAX_ATTEMPTS = { stalled: 4, unreachable: 3, broken: 10 };
const FIRST_DELAY_MS = 40;
const MAX_DELAY_MS = 1000;

const ADVICE = {
  stalled: "Check the endpoint and any proxy, or raise S3PEEK_STALL_TIMEOUT for a slow store.",
  unreachable: "Check the endpoint's name and port, your network and any proxy.",
  broken: "The store may be overloaded: try again later.",
};

/** Counts the failed tries of one piece of work, and waits between them. */
export class Backoff {
  #failed = { stalled: 0, unreachable: 0, broken: 0 };

  constructor(private readonly signal?: AbortSignal) {}

  /** Grows with each stall, so that a hiccup is cut short and a slow store still gets its time. */
  get timeoutMultiplier(): number {
    return this.#failed.stalled + 1;
  }

  /** Returns when it is time for another try. Throws if there should be none. */
  async after(error: unknown): Promise<void> {
    this.signal?.throwIfAborted();
    if (!(error instanceof TransientError)) throw error;
    const { kind, host, message } = error;
    const failures = ++this.#failed[kind];
    if (failures >= MAX_ATTEMPTS[kind]) {
      const sentence = kind === "broken"
        ? `Requests to ${host} keep failing`
        : `Cannot reach ${host}`;
      throw new Failure("network", sentence, `${message} (${failures} tries). ${ADVICE[kind]}`);
    }
    const delay = Math.min(FIRST_DELAY_MS * 2 ** (failures - 1), MAX_DELAY_MS);
    await new Promise((resolve) => setTimeout(resolve, delay * (0.5 + Math.random() / 2)));
    this.signal?.throwIfAborted();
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
