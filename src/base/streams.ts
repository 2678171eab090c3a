/**
 * Runs `work` on up to `concurrency` items at once, and yields the results in the items' order. Up to
 * `maxQueued` may wait behind a slow one, so that one stall does not idle the rest.
 */
export async function* mapInOrder<T, R>(
  items: AsyncIterable<T> | Iterable<T>,
  concurrency: number,
  work: (item: T) => Promise<R>,
  maxQueued = concurrency * 8,
): AsyncGenerator<R> {
  const queue: Promise<R>[] = [];
  let running = 0;
  let isOver = false;
  let changed = Promise.withResolvers<void>();
  const notify = () => {
    changed.resolve();
    changed = Promise.withResolvers();
  };
  const feeding = (async () => {
    for await (const item of items) {
      while (!isOver && (running >= concurrency || queue.length >= maxQueued)) {
        await changed.promise;
      }
      if (isOver) return;
      running++;
      const result = work(item);
      queue.push(result);
      result.catch(() => {}).then(() => {
        running--;
        notify();
      });
      notify();
    }
  })();
  feeding.catch(() => {}).then(() => {
    isOver = true;
    notify();
  });
  try {
    while (!isOver || queue.length > 0) {
      const result = queue.shift();
      if (result) {
        notify();
        yield await result;
      } else await changed.promise;
    }
    await feeding;
  } finally {
    isOver = true;
    notify();
  }
}

/** Starts a stream now. Its first item, or its failure, waits in the stream that is returned. */
export async function started<T>(stream: AsyncGenerator<T>): Promise<AsyncGenerator<T>> {
  const first = await stream.next();
  return (async function* () {
    try {
      if (first.done) return;
      yield first.value;
      yield* stream;
    } finally {
      await stream.return(undefined);
    }
  })();
}

/** A stream that throws the signal's reason at once, even while it waits for an item. */
export async function* untilAborted<T>(
  stream: AsyncGenerator<T>,
  signal: AbortSignal | undefined,
): AsyncGenerator<T> {
  let waiting: PromiseWithResolvers<IteratorResult<T>> | undefined;
  const stop = () => waiting?.reject(signal?.reason);
  signal?.addEventListener("abort", stop);
  try {
    while (true) {
      signal?.throwIfAborted();
      waiting = Promise.withResolvers();
      stream.next().then(waiting.resolve, waiting.reject);
      const next = await waiting.promise;
      if (next.done) return;
      yield next.value;
    }
  } finally {
    signal?.removeEventListener("abort", stop);
    // This is not awaited, since it queues behind a `next` that may never end.
    stream.return(undefined).catch(() => {});
  }
}

/**
 * A stream that ends by itself soon after the signal aborts. From then on it is read to that end
 * whether anyone asks or not, so that it lets go of what it holds. Its last items wait in memory.
 */
export async function* drainedOnAbort<T>(
  stream: AsyncGenerator<T>,
  signal: AbortSignal,
): AsyncGenerator<T> {
  const rest: T[] = [];
  let draining: Promise<void> | undefined;
  const drain = () => {
    draining = (async () => {
      for await (const item of stream) rest.push(item);
    })();
    draining.catch(() => {});
  };
  signal.addEventListener("abort", drain);
  try {
    for (let next; !draining && !(next = await stream.next()).done;) yield next.value;
    await draining?.catch(() => {});
    yield* rest;
    await draining;
  } finally {
    signal.removeEventListener("abort", drain);
    if (!draining) await stream.return(undefined);
  }
}
