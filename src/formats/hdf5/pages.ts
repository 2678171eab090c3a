import { corrupt } from "../../base/failure.ts";
import { headerLimit, tooLarge } from "../../base/limits.ts";
import { mapInOrder } from "../../base/streams.ts";
import { KIB, MIB } from "../../base/units.ts";
import { type ByteSource, readRange } from "../../store/byte_source.ts";
import type { ReadOptions } from "../options.ts";
import { PAGE, type PassResult } from "./messages.ts";

/** What one round may spend on the bytes after those that are missing, which tend to be wanted next. */
const SPARE = 384 * KIB;
const MAX_AHEAD = 128 * KIB;
const CONCURRENCY = 64;
/** Below the usual limit, since HDF5 itself takes 100 MB beside the pages. */
const MAX_CACHED_BYTES = 48 * MIB;

/** The pages of a file that have been fetched. */
export class Pages {
  readonly held = new Map<number, Uint8Array>();
  #rounds = 0;

  constructor(
    private readonly source: ByteSource,
    private readonly size: number,
    private readonly options: ReadOptions,
  ) {}

  /** Keeps the whole pages in some bytes that start at a page. */
  keep(start: number, bytes: Uint8Array): void {
    // Shared, so that the worker needs no copy.
    const shared = new Uint8Array(new SharedArrayBuffer(bytes.length));
    shared.set(bytes);
    for (let at = 0; at < bytes.length; at += PAGE) {
      const page = shared.subarray(at, at + PAGE);
      if (page.length === PAGE || start + bytes.length === this.size) {
        this.held.set((start + at) / PAGE, page);
      }
    }
  }

  /** Fetches, all at once, what a pass missed and what it guessed. */
  async fetch({ missing, guesses }: PassResult): Promise<void> {
    const hasByteLimit = this.options.maxBytes !== undefined;
    const ranges = new Map([
      ...hasByteLimit ? [] : guesses.map((start) => [start, PAGE / 4] as const),
      ...missing,
    ]);
    // Later rounds get less, so that a long chain of single misses does not add up to the whole file.
    const spare = SPARE / ranges.size / ++this.#rounds;
    const ahead = hasByteLimit ? 0 : Math.max(PAGE, Math.min(spare, MAX_AHEAD));
    const limit = headerLimit(this.options, MAX_CACHED_BYTES);
    const wanted = new Set<number>();
    for (const [start, length] of ranges) {
      const end = Math.min(start + length + ahead, this.size);
      for (let page = Math.floor(start / PAGE); page * PAGE < end; page++) {
        if (!this.held.has(page)) wanted.add(page);
        if ((this.held.size + wanted.size) * PAGE > limit) {
          throw tooLarge("The file's metadata", limit);
        }
      }
    }
    const runs: [first: number, last: number][] = [];
    for (const page of [...wanted].sort((a, b) => a - b)) {
      const run = runs.at(-1);
      if (run && page - run[1] <= (hasByteLimit ? 1 : 3)) run[1] = page;
      else runs.push([page, page]);
    }
    const before = this.held.size;
    const read = async ([first, last]: [number, number]) =>
      this.keep(
        first * PAGE,
        await readRange(this.source, first * PAGE, (last + 1 - first) * PAGE),
      );
    await Array.fromAsync(mapInOrder(runs, CONCURRENCY, read));
    if (this.held.size === before) {
      throw corrupt("HDF5 asks for bytes that the object does not have.");
    }
  }
}
