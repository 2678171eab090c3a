import { asFailure, Failure } from "../base/failure.ts";
import { redact } from "../base/secrets.ts";

/** One call of the library: it can be stopped at any point, and throws only one class of error. */
export class Call implements Disposable {
  readonly #controller = new AbortController();
  readonly #onAbort = (event: Event) =>
    this.#controller.abort((event.target as AbortSignal).reason);
  readonly #outer: AbortSignal[];

  /** It stops when any of the signals does. */
  constructor(...signals: (AbortSignal | undefined)[]) {
    this.#outer = signals.filter((signal) => signal !== undefined);
    for (const signal of this.#outer) signal.throwIfAborted();
    for (const signal of this.#outer) signal.addEventListener("abort", this.#onAbort);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** Waits for some work, but no longer than until the call is stopped. */
  async run<T>(work: () => Promise<T>): Promise<T> {
    const { signal } = this;
    signal.throwIfAborted();
    const { promise, resolve, reject } = Promise.withResolvers<T>();
    signal.addEventListener("abort", reject);
    try {
      work().then(resolve, reject);
      return await promise;
    } catch (error) {
      signal.throwIfAborted();
      const { kind, message, detail, hint } = asFailure(error);
      throw new Failure(kind, redact(message), redact(detail), hint);
    } finally {
      signal.removeEventListener("abort", reject);
    }
  }

  /** The items of some batches, one by one. */
  async *items<T>(batches: AsyncIterable<T[]>): AsyncGenerator<T, void> {
    const iterator = batches[Symbol.asyncIterator]();
    try {
      while (true) {
        const next = await this.run(() => iterator.next());
        if (next.done) return;
        for (const item of next.value) {
          this.signal.throwIfAborted();
          yield item;
        }
      }
    } finally {
      // This is not awaited, since it queues behind a `next` that may have been abandoned.
      iterator.return?.().catch(() => {});
    }
  }

  /** Aborts what the call still has in flight, such as prefetches. */
  [Symbol.dispose](): void {
    for (const signal of this.#outer) signal.removeEventListener("abort", this.#onAbort);
    this.#controller.abort();
  }
}
