import { MIB } from "../../base/units.ts";
import { type ByteSource, FIRST_READ } from "../../store/byte_source.ts";
import { BLOCK } from "./header.ts";

const MAX_PERIOD = 32;
/** How many HDUs back a period is checked. */
const MAX_COMPARED = 48;
/** HDUs whose sizes differ by more than this are not repeats of each other. */
const MAX_DRIFT = 8 * BLOCK;
/** A period that has held for fewer HDUs than this may be chance. */
const TRUSTED_RUN = 6;
const MAX_AHEAD = 128;
/** All reads, right or wrong, stay within this many times those of a walk without guesses. */
const COST_BOUND = 1.5;
/** The same, once the file's size bears the period out. The walk is then sure to be long. */
const CONFIRMED_COST_BOUND = 5;
/** The size confirms a period if a file of any other layout would fit it no more often than this. */
const MAX_CHANCE = 1 / 25;
const MAX_READ_BYTES = 4 * MIB;

interface Extent {
  header: number;
  /** From this header's start to the next one's. */
  stride: number;
}

/** The expected byte range of the header of HDU `index`, which is `ahead` HDUs past the next one. */
interface Prediction {
  index: number;
  ahead: number;
  start: number;
  end: number;
}

/** A period that has held for the last `run` strides, to within `error` bytes in all. */
interface Repeat {
  period: number;
  run: number;
  error: number;
  /** Lower is better. */
  score: number;
}

/**
 * Cuts the round trips of a walk from header to header. Where HDUs are small, it reads ever more
 * at once. Where they are large and repeat, as in a mosaic, it fetches later headers in parallel.
 */
export class LookAhead {
  /** How much to read at the next header. */
  readSize = FIRST_READ;
  #extents: Extent[] = [];
  /** The range fetched for each HDU that has been guessed at. */
  #guessed = new Map<number, { start: number; end: number }>();
  /** A walk by plain reads, simulated: how many it has made, and where the last one ended. */
  #plain = { reads: 0, end: 0 };
  #denseSince = 0;

  /** HDUs past `lastIndex` will not be read. */
  constructor(private readonly source: ByteSource, private readonly lastIndex: number) {}

  /** Notes the HDU at `offset`, and starts the reads that it makes likely. */
  passed(offset: number, extent: Extent): void {
    const next = offset + extent.stride;
    this.#guessed.delete(this.#extents.length);
    this.#extents.push(extent);
    if (offset + extent.header > this.#plain.end) {
      this.#plain = {
        reads: this.#plain.reads + 1,
        end: Math.max(offset, this.#plain.end) + Math.max(FIRST_READ, extent.header),
      };
    }
    if (extent.stride >= FIRST_READ) this.#denseSince = next;
    this.readSize = Math.min(Math.max(FIRST_READ, next - this.#denseSince), MAX_READ_BYTES);
    if (next >= this.#plain.end && this.readSize === FIRST_READ) this.#prefetchFrom(next);
  }

  /** Prefetches the headers that follow `next`, if the sizes of the HDUs so far repeat. */
  #prefetchFrom(next: number): void {
    const repeat = findRepeat(this.#extents);
    if (!repeat) return;
    const bytesLeft = (this.source.size ?? 0) - next;
    const confirmedCycle = cycleFilling(bytesLeft, this.#extents, repeat);
    const cycle = confirmedCycle ?? this.#extents.slice(-repeat.period);
    const isExact = confirmedCycle !== undefined && repeat.error === 0;
    const maxReads = this.#readBudget(confirmedCycle, bytesLeft);
    // The walk itself is about to read at `next`, unless an earlier guess holds that header.
    let fetchedUpTo = next + FIRST_READ;
    for (const { index, ahead, start, end } of this.#predictHeaders(next, cycle)) {
      const earlier = this.#guessed.get(index);
      if (earlier && earlier.start <= start && end <= earlier.end) {
        fetchedUpTo = earlier.end;
        continue;
      }
      if (ahead === 0 || end <= fetchedUpTo) continue;
      if (this.source.reads >= maxReads) return;
      const slack = isExact ? 0 : slackOf(repeat, ahead);
      const range = { start: Math.max(next, start - slack), end: end + slack };
      this.#guessed.set(index, range);
      this.source.prefetch?.(range.start, range.end - range.start);
      fetchedUpTo = range.end;
    }
  }

  /** Where the coming headers would lie if `cycle` went on repeating from `next`. */
  *#predictHeaders(next: number, cycle: Extent[]): Generator<Prediction> {
    let position = next;
    for (let ahead = 0; ahead <= MAX_AHEAD; ahead++) {
      const index = this.#extents.length + ahead;
      // A mean stride is not a whole number of blocks, but every header starts at one.
      const start = Math.round(position / BLOCK) * BLOCK;
      if (index > this.lastIndex || start >= (this.source.size ?? 0)) return;
      const { header = 0, stride = 0 } = cycle[ahead % cycle.length] ?? {};
      yield { index, ahead, start, end: start + header };
      position += stride;
    }
  }

  /** The total number of reads at which prefetching stops. */
  #readBudget(confirmedCycle: Extent[] | undefined, bytesLeft: number): number {
    // A walk without guesses would have made these reads, including the one at the next header.
    const certainReads = this.#plain.reads + 1;
    let budget = COST_BOUND * certainReads;
    if (confirmedCycle) {
      const hdusLeft = confirmedCycle.length * bytesLeft / bytesOf(confirmedCycle);
      budget = Math.min(
        CONFIRMED_COST_BOUND * certainReads,
        COST_BOUND * (certainReads + hdusLeft),
      );
    }
    // One read is kept for the next header, since a guess at it may fall short.
    return Math.floor(budget) - 1;
  }
}

function bytesOf(extents: Extent[]): number {
  return extents.reduce((sum, { stride }) => sum + stride, 0);
}

/**
 * The mean cycle, if a whole number of them fills the bytes that are `left`, more nearly than chance
 * would have it. Its strides are stretched to end just where the file does.
 */
function cycleFilling(left: number, extents: Extent[], repeat: Repeat): Extent[] | undefined {
  const { period, run, error } = repeat;
  const seen = extents.slice(-Math.floor((run + period) / period) * period);
  if (seen.length < Math.max(TRUSTED_RUN, 2 * period)) return;
  const cycle = Array.from({ length: period }, (_, place) => {
    const alike = seen.filter((_, index) => index % period === place);
    return {
      header: Math.max(...alike.map(({ header }) => header)),
      stride: bytesOf(alike) / alike.length,
    };
  });
  const bytes = bytesOf(cycle);
  // The file may end at any place in the cycle.
  let [count, filled] = [Math.floor(left / bytes) * period, Math.floor(left / bytes) * bytes];
  for (const { stride } of cycle) {
    if (filled + stride / 2 > left) break;
    [count, filled] = [count + 1, filled + stride];
  }
  const tolerance = BLOCK + count * (error / run) / Math.sqrt(seen.length);
  const chance = 2 * Math.max(tolerance, MAX_DRIFT) / (bytes / period);
  if (count === 0 || chance > MAX_CHANCE || Math.abs(left - filled) > tolerance) return;
  return cycle.map(({ header, stride }) => ({ header, stride: stride * left / filled }));
}

/** The bytes to fetch on each side of a header that is guessed at, some HDUs ahead. */
function slackOf({ run, error }: Repeat, ahead: number): number {
  if (run < TRUSTED_RUN) return MAX_DRIFT;
  // Where headers vary in length, the error grows as a random walk's does.
  return BLOCK * (error === 0 ? 1 : 1 + Math.ceil(Math.sqrt(ahead)));
}

/** The period with which the latest strides repeat best, if any does. */
function findRepeat(extents: Extent[]): Repeat | undefined {
  let best: Repeat | undefined;
  for (let period = 1; period <= MAX_PERIOD; period++) {
    let run = 0;
    let error = 0;
    for (let i = extents.length - 1; i - period > 0 && run < MAX_COMPARED; i--, run++) {
      const drift = Math.abs((extents[i]?.stride ?? 0) - (extents[i - period]?.stride ?? 0));
      if (drift > MAX_DRIFT) break;
      error += drift;
    }
    // The added block favours a long run over a short one that is as exact.
    const score = (error + BLOCK) / run;
    if (score < (best?.score ?? Infinity)) best = { period, run, error, score };
  }
  return best;
}
