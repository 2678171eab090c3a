import { Failure } from "./failure.ts";
import { mapInOrder } from "./streams.ts";

const CONCURRENCY = 32;
/** Streams that are in order for this many items are trusted to stay so, which bounds memory. */
const MAX_REMEMBERED = 50_000;

/**
 * Merges sorted streams of batches into one, with each `idOf` once. Streams that turn out not to be
 * sorted give a merge that is not, but that is still whole and has no repeats.
 */
export function mergeSorted<T>(
  streams: AsyncGenerator<T[]>[],
  compare: (a: T, b: T) => number,
  idOf: (item: T) => string,
): AsyncGenerator<T[]> {
  const [only] = streams;
  return streams.length === 1 && only ? only : mergeMany(streams, compare, idOf);
}

async function* mergeMany<T>(
  streams: AsyncGenerator<T[]>[],
  compare: (a: T, b: T) => number,
  idOf: (item: T) => string,
): AsyncGenerator<T[]> {
  let heads = streams.map((stream) => ({
    stream,
    batch: [] as T[],
    last: undefined as T | undefined,
  }));
  const sent = new Set<string>();
  let isOrdered = true;
  let hasForgotten = false;
  const refill = async (head: (typeof heads)[number]) => {
    while (head.batch.length === 0) {
      const next = await head.stream.next();
      if (next.done) return;
      head.batch = next.value.toSorted(compare);
    }
    const [first] = head.batch;
    if (first !== undefined && head.last !== undefined && compare(first, head.last) < 0) {
      if (hasForgotten) throw outOfOrder();
      isOrdered = false;
    }
    head.last = head.batch.at(-1);
  };
  try {
    while (heads.length > 0) {
      await Array.fromAsync(
        mapInOrder(heads.filter(({ batch }) => batch.length === 0), CONCURRENCY, refill),
      );
      heads = heads.filter(({ batch }) => batch.length > 0);
      // Nothing still to come can sort before the lowest of the batches' last items.
      const [limit] = heads.flatMap(({ batch }) => batch.slice(-1)).sort(compare);
      if (limit === undefined) return;
      const items = heads.flatMap(({ batch }) => {
        const beyond = batch.findIndex((item) => compare(item, limit) > 0);
        return batch.splice(0, beyond < 0 ? batch.length : beyond);
      }).sort(compare);
      yield items.filter((item) => {
        const id = idOf(item);
        if (sent.has(id)) return false;
        sent.add(id);
        return true;
      });
      hasForgotten ||= isOrdered && sent.size > MAX_REMEMBERED;
      if (hasForgotten) sent.clear();
    }
  } finally {
    await Promise.all(streams.map((stream) => stream.return(undefined)));
  }
}

/** The failure for keys that come out of order too late for repeats and gaps to be corrected. */
export function outOfOrder(): Failure {
  return new Failure(
    "refused",
    "The listing is incomplete",
    "Its keys stopped coming in order, so some could be lost or repeated. List smaller folders, one at a time.",
  );
}
