/**
 * Bounds the memory that headers take, however many files are read at once. A file's need is not known
 * before it is read, so the bound is kept while it is: a file that turns out to be large waits for
 * room, and the oldest never waits. Every figure here is an estimate of bytes in memory.
 * @module
 */
import { mapInOrder } from "./streams.ts";
import { MIB } from "./units.ts";

/** No file is begun while this much is held. */
const MAX_HELD = 192 * MIB;
/** Large files are together given this much room. */
const MAX_ROOM = 96 * MIB;
/** A file that needs no more than this never waits once it has begun. */
const SMALL = 2 * MIB;

/** About how much memory a byte of a header takes once it is parsed into a tree. */
export const MEMORY_PER_BYTE = 16;

/** One file's part of the budget. */
export interface MemoryShare {
  /** Larger for a later file. A file must never wait for a later one, which may be waiting for room. */
  readonly order: number;
  /** What it has taken so far. */
  readonly bytes: number;
  /** Takes more. It gives a promise only where the file must wait for room. */
  reserve(bytes: number): Promise<void> | undefined;
}

interface Holder {
  bytes: number;
  /** The room that it has been given as a large file. */
  room: number;
  hasBegun: boolean;
  waiting?: PromiseWithResolvers<void>;
}

class Budget implements Disposable {
  /** The oldest first. */
  readonly #holders = new Set<Holder>();
  #waiting = 0;
  #held = 0;
  #roomGiven = 0;
  /** What the next large file is expected to need, so that it need not stop halfway. */
  #usual = MAX_ROOM / 4;

  /** Adds a file. It must wait for the promise, if there is one, before it begins. */
  add(holder: Holder): Promise<void> | undefined {
    this.#holders.add(holder);
    holder.hasBegun = this.#waiting === 0 && this.#held <= MAX_HELD;
    return holder.hasBegun ? undefined : this.#wait(holder);
  }

  reserve(holder: Holder, bytes: number): Promise<void> | undefined {
    holder.bytes += bytes;
    this.#held += bytes;
    return holder.bytes <= Math.max(SMALL, holder.room) ? undefined : this.#wait(holder);
  }

  release(holder: Holder): void {
    this.#holders.delete(holder);
    this.#held -= holder.bytes;
    this.#roomGiven -= holder.room;
    if (holder.room > 0) this.#usual = 1.125 * holder.bytes;
    this.#wake();
  }

  /** Turns away the files that still wait. */
  [Symbol.dispose](): void {
    const reason = new DOMException("The result is no longer wanted", "AbortError");
    for (const { waiting } of this.#holders) waiting?.reject(reason);
  }

  #wait(holder: Holder): Promise<void> | undefined {
    if (!holder.waiting) this.#waiting++;
    holder.waiting ??= Promise.withResolvers();
    this.#wake();
    return holder.waiting?.promise;
  }

  #wake(): void {
    let isOldest = true;
    for (const holder of this.#holders) {
      if (this.#waiting === 0 || (holder.waiting && !this.#admit(holder, isOldest))) return;
      isOldest = false;
    }
  }

  #admit(holder: Holder, isOldest: boolean): boolean {
    const { bytes, hasBegun } = holder;
    const room = !hasBegun ? 0 : bytes <= this.#usual ? this.#usual : 2 * bytes;
    const fits = hasBegun
      ? this.#roomGiven - holder.room + room <= MAX_ROOM
      : this.#held <= MAX_HELD;
    if (!fits && !isOldest) return false;
    this.#roomGiven += room - holder.room;
    this.#waiting--;
    holder.waiting?.resolve();
    Object.assign(holder, { room, hasBegun: true, waiting: undefined });
    return true;
  }
}

/** Like {@link mapInOrder}, but each item has a share of one budget until its result is taken. */
export async function* mapWithinMemory<T, R>(
  items: AsyncIterable<T> | Iterable<T>,
  concurrency: number,
  work: (item: T, share: MemoryShare) => Promise<R>,
): AsyncGenerator<R> {
  using budget = new Budget();
  let count = 0;
  const run = async (item: T) => {
    const holder: Holder = { bytes: 0, room: 0, hasBegun: false };
    const share: MemoryShare = {
      order: count++,
      get bytes() {
        return holder.bytes;
      },
      reserve: (bytes) => budget.reserve(holder, bytes),
    };
    const turn = budget.add(holder);
    if (turn) await turn;
    return { holder, result: await work(item, share) };
  };
  for await (const { holder, result } of mapInOrder(items, concurrency, run)) {
    budget.release(holder);
    yield result;
  }
}
