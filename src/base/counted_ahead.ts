/** No more items than this are held. A longer stream's length is known once this many are left. */
const MAX_AHEAD = 50_000;

/** A stream's items, taken ahead of their use so that `onTotal` learns early how many there are. */
export function countedAhead<T>(
  items: AsyncGenerator<T>,
  onTotal: ((count: number) => void) | undefined,
): AsyncIterable<T> {
  if (!onTotal) return items;
  let count = 0;
  // A stream that fails drops what it has queued, so a failure waits in the queue for its turn.
  const queue = new ReadableStream<{ item: T } | { error: unknown }>({
    async pull(controller) {
      const next = await items.next().catch((error: unknown) => ({ error }));
      if ("error" in next) {
        controller.enqueue(next);
        return controller.close();
      }
      if (!next.done) {
        count++;
        return controller.enqueue({ item: next.value });
      }
      onTotal(count);
      controller.close();
    },
    // This is not awaited, since it queues behind a page that may still be on its way.
    cancel: () => void items.return(undefined).catch(() => {}),
  }, { highWaterMark: MAX_AHEAD });
  return (async function* () {
    for await (const next of queue) {
      if ("error" in next) throw next.error;
      yield next.item;
    }
  })();
}
