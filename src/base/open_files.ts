import { Failure, messageOf } from "./failure.ts";

/**
 * The most requests and files that are open at once. The compiled program cannot raise macOS's limit
 * of 256 descriptors, and the runtime and overdue requests need the rest.
 */
export const MAX_OPEN = 160;

const MIN_OPEN = 2;
const FEW_FILES = 8;
const SHORTAGE_WAIT_MS = 50;
const MAX_SHORTAGE_WAITS = 100;
/** A shortage may have been the work of a program that uses the library, so its lesson expires. */
const SHORTAGE_MEMORY_MS = 60_000;

/** Whether the process or the system has no file descriptor left. */
export function isOutOfFiles(error: unknown): boolean {
  return /\bE[MN]FILE\b|\(os error 2[34]\)/.test(messageOf(error));
}

/** Hands out the right to hold a file descriptor, in the order of asking. */
export class OpenFiles {
  /** Each is called in a shortage, to close connections that are idle. */
  readonly onShortage = new Set<() => void>();
  #limit = MAX_OPEN;
  #open = 0;
  #queue: (() => void)[] = [];
  #lastShortage = -Infinity;
  #isPrepared = false;

  /** Waits for a place, which must be given back with {@link release}. */
  take(): Promise<void> | undefined {
    if (this.#open >= this.#limit) return new Promise((resolve) => this.#queue.push(resolve));
    if (++this.#open > FEW_FILES && !this.#isPrepared) this.#prepareRuntime();
  }

  release(): void {
    if (--this.#open === 0 && performance.now() - this.#lastShortage > SHORTAGE_MEMORY_MS) {
      this.#limit = MAX_OPEN;
    }
    while (this.#open < this.#limit && this.#queue.length > 0) {
      this.#open++;
      this.#queue.shift()?.();
    }
  }

  /**
   * Lowers the limit after an EMFILE, and returns when it is time for another try. The caller has
   * given its place back, and has waited `waits` times before.
   */
  async afterShortage(waits: number): Promise<void> {
    if (waits >= MAX_SHORTAGE_WAITS) {
      const advice = "No file descriptor became free. Raise the limit with ulimit -n.";
      throw new Failure("refused", "Too many open files", advice);
    }
    // Many requests fail in one shortage, and closed connections take a moment to free their files.
    if (performance.now() - this.#lastShortage >= 2 * SHORTAGE_WAIT_MS) {
      this.#lastShortage = performance.now();
      this.#limit = Math.max(MIN_OPEN, Math.floor(Math.min(this.#limit, this.#open) * 2 / 3));
      for (const closeIdle of this.onShortage) closeIdle();
    }
    await new Promise((resolve) => setTimeout(resolve, SHORTAGE_WAIT_MS));
  }

  /** Deno sets up its handling of signals late, and panics if it then finds no descriptor free. */
  #prepareRuntime(): void {
    this.#isPrepared = true;
    const ignore = () => {};
    // A worker has no signals.
    Deno.addSignalListener?.("SIGURG", ignore);
    Deno.removeSignalListener?.("SIGURG", ignore);
  }
}

/** Descriptors belong to the process, so every client shares this. */
export const OPEN_FILES: OpenFiles = new OpenFiles();
