import { publicError } from "./public_error.ts";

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

  /** Stops the call, which then rejects with this reason as it is. */
  stop(reason: unknown): void {
    this.#controller.abort(reason);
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
      throw publicError(error);
    } finally {
      signal.removeEventListener("abort", reject);
    }
  }

  /** The items of a stream, for each of which it waits as {@link run} does. */
  async *each<T>(stream: AsyncIterable<T>): AsyncGenerator<T, void> {
    const iterator = stream[Symbol.asyncIterator]();
    try {
      for (let next; !(next = await this.run(() => iterator.next())).done;) yield next.value;
    } finally {
      // This is not awaited, since it queues behind a `next` that may have been abandoned.
      iterator.return?.().catch(() => {});
    }
  }

  /** The items of some batches, one by one. */
  async *items<T>(batches: AsyncIterable<T[]>): AsyncGenerator<T, void> {
    for await (const batch of this.each(batches)) {
      for (const item of batch) {
        this.signal.throwIfAborted();
        yield item;
      }
    }
  }

  /** Aborts what the call still has in flight, such as prefetches. */
  [Symbol.dispose](): void {
    for (const signal of this.#outer) signal.removeEventListener("abort", this.#onAbort);
    this.#controller.abort();
  }
}
