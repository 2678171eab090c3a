import { MAX_OPEN } from "../base/open_files.ts";

/** A host that has answered before is waited for this many stall timeouts: 30 s by default. */
const OUTAGE_TIMEOUTS = 6;
/** Trouble that ends sooner than this is not worth a word. */
const NOTICE_AFTER_MS = 500;
/** The pause when even one request at a time is refused. It doubles while that goes on. */
const PAUSE_MS = { first: 50, max: 1000 };
/** The gap between requests at that point: what a refusal does to it, and what an answer does. */
const GAP = { firstMs: 4, growth: 1.25, decay: 0.98, minMs: 2 };

/** A request that waits for its turn. */
interface Waiter {
  signal?: AbortSignal;
  resolve(): void;
  reject(reason: unknown): void;
}

/**
 * Schedules the requests to one host. Each refusal lowers their number and each answer raises it, so
 * that a stray 503 costs nothing. Below one at a time, it leaves gaps between them.
 */
export class Host {
  /** How long its slowest answer took, where that was more than a stall timeout. */
  slowestMs = 0;
  /** Whether it has ever served a request. */
  hasAnswered = false;
  #limit: number;
  #open = 0;
  #queue: Waiter[] = [];
  #gapMs = 0;
  #pauseMs = 0;
  /** Refusals that come before this are of requests from before the pause. */
  #pauseEnd = 0;
  #notBefore = 0;
  #timer?: ReturnType<typeof setTimeout>;
  /** Answers since the last refusal. */
  #streak = 0;
  /** When the first failure since the last answer came. */
  #troubleSince?: number;
  #said = new Set<string>();

  /** `notice` is told once of each reason why the work is slow. */
  constructor(
    readonly name: string,
    private readonly stallMs: number,
    private readonly notice?: (sentence: string) => void,
    private readonly maxOpen = MAX_OPEN,
  ) {
    this.#limit = maxOpen;
  }

  /** Waits until a request may start. It must end with {@link release}. */
  turn(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ signal, resolve, reject });
      this.#admit();
    });
  }

  release(): void {
    this.#open--;
    this.#admit();
  }

  /** A request was served. */
  answered(): void {
    this.hasAnswered = true;
    this.#troubleSince = undefined;
    this.#pauseMs = 0;
    this.#streak++;
    if (this.#gapMs > 0) this.#gapMs = this.#gapMs < GAP.minMs ? 0 : this.#gapMs * GAP.decay;
    // The step grows while all goes well, so that a short spell of throttling is soon forgotten.
    else this.#limit = Math.min(this.#limit + Math.min(0.2 + this.#streak / 64, 1), this.maxOpen);
  }

  /** The host asked us to slow down, and perhaps to wait. Gives whether to go on trying. */
  throttled(status: number, retryAfterMs = 0): boolean {
    const now = performance.now();
    const isWorthWaiting = this.#isWorthWaiting(now, retryAfterMs);
    this.#notBefore = Math.max(this.#notBefore, now + retryAfterMs);
    // A host that is given up gets full speed, so that the work that is left fails soon.
    if (!isWorthWaiting) [this.#limit, this.#gapMs] = [this.maxOpen, 0];
    else if (this.#limit > 1) this.#lowerLimit();
    else if (now >= this.#pauseEnd) this.#pause(now);
    if (this.#limit <= this.maxOpen / 4 || retryAfterMs >= NOTICE_AFTER_MS) {
      this.#say("throttled", `asked for fewer requests (${status}), so they are slowed down.`);
    }
    return isWorthWaiting;
  }

  /** The host could not be reached. Gives whether to go on trying. */
  failed(reason: string): boolean {
    const now = performance.now();
    if (!this.#isWorthWaiting(now)) return false;
    if (now - (this.#troubleSince ?? now) >= NOTICE_AFTER_MS) {
      const seconds = Number((OUTAGE_TIMEOUTS * this.stallMs / 1000).toFixed(1));
      this.#say(
        "down",
        `stopped answering, so requests wait for it up to ${seconds} s. ${reason}.`,
      );
    }
    return true;
  }

  /** A reply has stalled `times` times. The link may be too narrow for so many. */
  stalled(times: number): void {
    this.#lowerLimit();
    if (times > 1) this.#say("slow", "is slow to answer, so requests are sent again.");
  }

  /** Turns away the requests that are still waiting. */
  close(reason: unknown): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    for (const { reject } of this.#queue.splice(0)) reject(reason);
  }

  #admit(): void {
    for (let next; (next = this.#queue[0]);) {
      if (next.signal?.aborted) next.reject(next.signal.reason);
      else if (this.#open + 1 > this.#limit || this.#mustWait()) return;
      else {
        this.#open++;
        next.resolve();
      }
      this.#queue.shift();
    }
  }

  #mustWait(): boolean {
    const now = performance.now();
    if (now >= this.#notBefore) {
      this.#notBefore = now + this.#gapMs;
      return false;
    }
    // A long pause is cut in pieces, so that requests which were aborted meanwhile are let go.
    this.#timer ??= setTimeout(() => {
      this.#timer = undefined;
      this.#admit();
    }, Math.min(this.#notBefore - now, PAUSE_MS.max));
    return true;
  }

  #lowerLimit(): void {
    this.#streak = 0;
    this.#limit = Math.max(1, this.#limit - Math.max(1, this.#limit / 32));
  }

  #pause(now: number): void {
    this.#streak = 0;
    // Refusals in a row say that the host needs a rest, and not that the gap is many times too short.
    if (this.#pauseMs === 0) this.#gapMs = Math.max(GAP.firstMs, this.#gapMs * GAP.growth);
    this.#pauseMs = Math.min(Math.max(PAUSE_MS.first, 2 * this.#pauseMs), PAUSE_MS.max);
    this.#pauseEnd = now + this.#pauseMs;
    this.#notBefore = Math.max(this.#notBefore, this.#pauseEnd);
  }

  /** The first wait that the host itself asks for does not count against it. */
  #isWorthWaiting(now: number, askedMs = 0): boolean {
    this.#troubleSince ??= now + askedMs;
    return this.hasAnswered && now - this.#troubleSince < OUTAGE_TIMEOUTS * this.stallMs;
  }

  #say(topic: string, predicate: string): void {
    if (!this.#said.has(topic)) this.notice?.(`${this.name} ${predicate}`);
    this.#said.add(topic);
  }
}
