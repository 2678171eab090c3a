/** Runs `work` on up to `concurrency` items at once, and yields the results in the items' order. */
export async function* mapInOrder<T, R>(
  items: AsyncIterable<T> | Iterable<T>,
  concurrency: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<R> {
  // Finished results may queue behind a slow one, so that one stall does not idle the rest.
  const maxQueued = concurrency * 8;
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
