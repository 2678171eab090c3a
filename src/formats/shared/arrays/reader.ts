/**
 * The numbers in a file's arrays. Only coordinates are ever read.
 * @module
 */

/** Reads the arrays of one file or store. Reads that are asked for together travel together. */
export interface ArrayReader {
  /** Whether all of an array costs no more requests than its two ends. */
  isCompact(path: string): boolean;
  /** The items from `start` up to `end` along an array's first axis, as they are stored. Text gives its bytes. */
  rows(path: string, start: number, end: number): Promise<Float64Array>;
}

/** An array cannot be read. The message is a clause, such as "its time is compressed with lzf". */
export class Unreadable extends Error {}

/** An array would cost more than a plain peek may spend on it. */
export class TooCostly extends Error {}

/** The round trips that a plain peek may spend on coordinates. */
export const PEEK_ROUND_TRIPS = 2;

/** The most chunks or ranges that one array may take. */
export const MAX_PIECES = 4096;

/** The most numbers in one chunk of a coordinate, all of which must be decompressed to read any. */
const MAX_CHUNK_ITEMS = 8_000_000;

/** A coordinate that lies in one piece of up to this many numbers is read whole. */
export const MAX_COMPACT_ITEMS = 4096;

/** The number of items in an array of some shape. */
export function itemsIn(shape: number[] | null | undefined): number {
  return shape?.reduce((product, length) => product * length, 1) ?? 0;
}

/** The number of chunks in an array of some shape. */
export function chunksIn(shape: number[], chunks: number[]): number {
  return itemsIn(shape.map((length, axis) => Math.ceil(length / (chunks[axis] || 1))));
}

/** Fails where a read would take too many chunks, or chunks of too large a shape. `name` is as "its time". */
export function requireChunksInLimits(name: string, count: number, shape?: number[]): void {
  if (count > MAX_PIECES) {
    throw new Unreadable(`${name} would have to be read whole, from too many chunks`);
  }
  if (itemsIn(shape) > MAX_CHUNK_ITEMS) {
    throw new Unreadable(`${name} is stored in chunks that are too large`);
  }
}

/** A function that gathers the requests which are made together, and has them run as one batch. */
export function batching<T, R>(run: (requests: T[]) => Promise<R[]>): (request: T) => Promise<R> {
  let batch: { requests: T[]; results: Promise<R[]> } | undefined;
  let earlier: Promise<unknown> = Promise.resolve();
  return async (request) => {
    if (!batch) {
      const requests: T[] = [];
      const results = earlier.then(() => {
        batch = undefined;
        return run(requests);
      });
      earlier = results.catch(() => {});
      batch = { requests, results };
    }
    const index = batch.requests.push(request) - 1;
    return (await batch.results)[index] as R;
  };
}
