import { after } from "../base/timer.ts";

/** The waits are checked at least this many times in one stall timeout. */
const MIN_STALL_TICKS = 5;
/** A pending tick keeps the process alive, so none is longer than this. */
const MAX_TICK_MS = 1000;

/** A wait has outlasted its {@link StallClock}. */
export class Stalled extends Error {}

/** The time that has been spent in waiting for a sign of life, over one wait or several. */
export interface StallClock {
  ticks: number;
  /** How many stall timeouts may pass. */
  timeouts: number;
  signal?: AbortSignal;
}

interface Wait {
  clock: StallClock;
  reject(error: unknown): void;
}

/**
 * Ends waits that take too long. Only waiting counts, so a slow reader of ours, as in `cat | less`,
 * is no stall. It counts ticks, so that time in which we were busy is not held against the server.
 */
export class Watchdog {
  #waits = new Set<Wait>();
  #stopTicking?: () => void;
  #watched = new WeakSet<AbortSignal>();

  constructor(private readonly stallMs: number) {}

  /** What `work` gives, unless the clock runs out or its signal aborts first. */
  wait<T>(work: Promise<T>, clock: StallClock): Promise<T> {
    const { signal } = clock;
    if (!this.#stopTicking) this.#tick();
    if (signal) this.#watch(signal);
    return new Promise((resolve, reject) => {
      const wait = { clock, reject };
      this.#waits.add(wait);
      work.then((value) => {
        this.#waits.delete(wait);
        resolve(value);
      }, (error) => this.#stop(wait, error));
      if (signal?.aborted) this.#stop(wait, signal.reason);
    });
  }

  /** Ends every wait. */
  close(reason: unknown): void {
    for (const wait of this.#waits) this.#stop(wait, reason);
    this.#stopTicking?.();
    this.#stopTicking = undefined;
  }

  #stop(wait: Wait, error: unknown): void {
    this.#waits.delete(wait);
    wait.reject(error);
  }

  #tick(): void {
    const ticksInTimeout = Math.max(MIN_STALL_TICKS, Math.ceil(this.stallMs / MAX_TICK_MS));
    this.#stopTicking = after(Math.ceil(this.stallMs / ticksInTimeout), () => {
      for (const wait of this.#waits) {
        const { clock } = wait;
        if (++clock.ticks > ticksInTimeout * clock.timeouts) this.#stop(wait, new Stalled());
      }
      if (this.#waits.size > 0) this.#tick();
      else this.#stopTicking = undefined;
    });
  }

  #watch(signal: AbortSignal): void {
    if (this.#watched.has(signal)) return;
    this.#watched.add(signal);
    signal.addEventListener("abort", () => {
      for (const wait of this.#waits) {
        if (wait.clock.signal === signal) this.#stop(wait, signal.reason);
      }
    });
  }
}
