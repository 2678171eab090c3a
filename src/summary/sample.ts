/**
 * Picks files from all over a listing, in memory that does not grow with its length.
 * @module
 */
import { once } from "../base/once.ts";
import { formatByName } from "../formats/mod.ts";
import type { Candidate } from "../scan/select/candidate.ts";
import { compareUris } from "../store/store.ts";

/** However rare a format is, this many of its files are read. */
const MIN_OF_FORMAT = 50;
/** Multiples of this fall evenly between whole numbers, and never in a cycle. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The files of one format: one of every `stride`, and the last. */
interface Stratum {
  count: number;
  stride: number;
  kept: Candidate[];
  last: Candidate;
}

/** Up to `limit` files. The same listing always gives the same ones. */
export class Sample {
  readonly #strata = new Map<string | undefined, Stratum>();
  /** How many files it was shown. */
  count = 0;

  constructor(private readonly limit: number) {}

  /** Whether it leaves any file out. */
  get isPartial(): boolean {
    return this.count > this.limit;
  }

  add(candidate: Candidate): void {
    const stratum = once(
      this.#strata,
      formatByName(candidate.location.key.replace(/\/$/, ""))?.name,
      (): Stratum => ({ count: 0, stride: 1, kept: [], last: candidate }),
    );
    const { count, stride, kept } = stratum;
    if (count === placeIn(Math.floor(count / stride), stride)) kept.push(candidate);
    stratum.last = candidate;
    stratum.count++;
    this.count++;
    if (kept.length < 4 * this.limit) return;
    stratum.kept = spread(kept, kept.length / 2);
    stratum.stride *= 2;
  }

  /** The files, in key order. Beyond a few of each, the formats have their shares of the listing. */
  files(): Candidate[] {
    const strata = [...this.#strata.values()].sort((a, b) => a.count - b.count);
    let [room, rest] = [Math.min(this.limit, this.count), this.count];
    return strata.flatMap(({ count, kept, last }) => {
      const share = Math.max(Math.min(count, MIN_OF_FORMAT), Math.round(room * count / rest));
      const taken = share >= count ? kept : [...spread(kept, share).slice(0, -1), last];
      room -= taken.length;
      rest -= count;
      return taken;
    }).sort((a, b) => compareUris(a.uri, b.uri));
  }
}

/** One item from each of `count` even runs. */
function spread<T>(items: T[], count: number): T[] {
  const length = items.length / count;
  const places = Array.from({ length: count }, (_, run) => placeIn(run, length));
  return places.flatMap((place) => items[place] ?? []);
}

/** A place in a run. It varies, since every tenth file of a listing may be of one filter. */
function placeIn(run: number, length: number): number {
  const [first, end] = [Math.floor(run * length), Math.floor((run + 1) * length)];
  return first + Math.floor(run * run * GOLDEN % 1 * (end - first));
}
