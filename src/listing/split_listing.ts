import { isFailure } from "../base/failure.ts";
import {
  bareEntry,
  compareKeys,
  type Entry,
  type Lister,
  type Page,
  type PageRequest,
} from "../store/store.ts";
import { KeySpace } from "./key_space.ts";
import { pagesOf, TokenLog } from "./pages.ts";
import { seeksTruly } from "./seek_proof.ts";

const CONCURRENCY = 24;
const MAX_SPLITS_AT_ONCE = 8;
/**
 * Each split may cost one request more than a plain listing. A listing starts with this many
 * splits to spend and earns one for each full page, which bounds it at twice the plain count plus
 * 64, with room for a round of requests lost to a store that cannot seek.
 */
const FREE_SPLITS = 56;
/** How many pages may be fetched ahead of the reader. This bounds memory. */
const PAGES_AHEAD = 40;

/** The keys above `after`, up to and including `until`. */
interface KeyRange {
  after: string;
  until?: string;
  token?: string;
  /** The last key that the range has given. */
  last?: string;
  /** The ends of the last page, which show how dense the range is. */
  density?: { first: string; last: string };
  pages: Entry[][];
  state: "idle" | "fetching" | "done";
}

/** Sorts after any key below a folder. */
const LAST_CHARACTER = "\u{10ffff}";

/** The store did not start a page where it was asked to, or its keys are not in order. */
export class CannotSeek extends Error {}

/** Whether each entry sorts after the one before it, and the first after `last`. */
export function followsInOrder(entries: Entry[], last?: string): boolean {
  return entries.every(({ key }, at) => {
    const before = entries[at - 1]?.key ?? last;
    return before === undefined || compareKeys(before, key) < 0;
  });
}

/** Lists what follows a first page as ranges that split where they prove dense. */
export class SplitListing {
  #ranges: KeyRange[];
  #keySpace: KeySpace;
  #tokens = new TokenLog();
  #abort = new AbortController();
  #splitsLeft = FREE_SPLITS;
  #fetching = 0;
  #fullPageSize: number;
  #start: string;
  #failure?: { error: unknown };
  #wake = () => {};

  /** With `rollsUp`, it asks for every key, and makes the folders itself. */
  constructor(
    private readonly store: Lister,
    private readonly request: PageRequest,
    private readonly first: Page,
    private readonly rollsUp = false,
  ) {
    const range: KeyRange = { after: "", pages: [], state: "idle" };
    this.#ranges = [range];
    this.#keySpace = new KeySpace(request.prefix);
    this.#fullPageSize = first.entries.length;
    this.#start = first.entries.at(-1)?.key ?? "";
    this.#accept(range, first);
    range.pages = [];
  }

  async *run(): AsyncGenerator<Entry[]> {
    const { signal: outer } = this.request;
    const signal = outer ? AbortSignal.any([outer, this.#abort.signal]) : this.#abort.signal;
    const schedule = () => this.#schedule((range) => this.#fetch(range, signal).then(schedule));
    const maySplit = this.#maySplit(signal).catch(() => false);
    try {
      schedule();
      if (!await maySplit) throw new CannotSeek();
      for (let head = this.#ranges[0]; head; head = this.#ranges[0]) {
        if (this.#failure) throw this.#failure.error;
        const entries = head.pages.shift();
        schedule();
        if (entries) yield entries;
        else if (head.state === "done") this.#ranges.shift();
        else await new Promise<void>((resolve) => this.#wake = resolve);
      }
    } finally {
      this.#abort.abort();
    }
  }

  /** These checks travel with the first ranges, so they cost no round trip. */
  async #maySplit(signal: AbortSignal): Promise<boolean> {
    const { store, request, rollsUp } = this;
    const seek = { ...request, recursive: request.recursive || rollsUp, signal };
    const checks = await Promise.all([
      store.isOrdered || seeksTruly(store, seek, this.first.entries),
      !rollsUp || this.#hasNoFolderBefore(signal),
    ]);
    return checks.every(Boolean);
  }

  /** Whether the pages that came before the split held back no folder. */
  async #hasNoFolderBefore(signal: AbortSignal): Promise<boolean> {
    const { prefix } = this.request;
    for await (
      const { entries } of pagesOf(this.store, { ...this.request, recursive: true, signal })
    ) {
      for (const { key } of entries) {
        if (compareKeys(key, this.#start) >= 0) return true;
        if (key.includes("/", prefix.length)) return false;
      }
    }
    return false;
  }

  /** Starts the earliest idle ranges, and splits them while requests are left over. */
  #schedule(start: (range: KeyRange) => void): void {
    if (this.#failure || this.#abort.signal.aborted) return;
    const ready: KeyRange[] = [];
    const { maxPagesAhead = PAGES_AHEAD } = this.request;
    const concurrency = Math.min(CONCURRENCY, maxPagesAhead);
    let ahead = 0;
    for (const range of this.#ranges) {
      ahead += range.pages.length + (range.state === "done" ? 0 : 1);
      if (ahead > maxPagesAhead) break;
      if (range.state === "idle" && this.#fetching + ready.length < concurrency) ready.push(range);
    }
    let spare = concurrency - this.#fetching - ready.length;
    for (const range of ready) {
      const added = this.#split(range, Math.min(spare, MAX_SPLITS_AT_ONCE, this.#splitsLeft));
      spare -= added.length;
      [range, ...added].forEach(start);
    }
  }

  #split(range: KeyRange, max: number): KeyRange[] {
    const { density, until } = range;
    const points = density && max > 0 ? this.#keySpace.split({ ...density, until }, max) : [];
    const added = points.map((after, i): KeyRange => ({
      after,
      until: points[i + 1] ?? until,
      pages: [],
      state: "idle",
    }));
    range.until = points[0] ?? until;
    this.#splitsLeft -= added.length;
    this.#ranges.splice(this.#ranges.indexOf(range) + 1, 0, ...added);
    return added;
  }

  async #fetch(range: KeyRange, signal: AbortSignal): Promise<void> {
    const { token, after } = range;
    range.state = "fetching";
    this.#fetching++;
    try {
      const startAfter = token === undefined ? after : undefined;
      const recursive = this.request.recursive || this.rollsUp;
      const page = await this.store.list({ ...this.request, recursive, token, startAfter, signal });
      this.#accept(range, page);
    } catch (error) {
      // A policy may allow only listings that have a delimiter.
      const refusedSeek = (token === undefined && isFailure(error, "refused")) ||
        (this.rollsUp && isFailure(error, "denied"));
      this.#failure ??= { error: refusedSeek ? new CannotSeek() : error };
    }
    this.#fetching--;
    this.#wake();
  }

  #accept(range: KeyRange, page: Page): void {
    const { after, until, last } = range;
    const { next } = page;
    if (!followsInOrder(page.entries)) throw new CannotSeek();
    const all = this.rollsUp ? rolledUp(page.entries, this.request.prefix) : page.entries;
    // A page may begin with the folder that `after` lies in, which the range before has listed.
    const start = all[0]?.isFolder && after.startsWith(all[0].key) ? 1 : 0;
    if (all[start] && compareKeys(all[start].key, last ?? after) <= 0) throw new CannotSeek();
    const end = until === undefined
      ? all.length
      : all.findLastIndex(({ key }) => compareKeys(key, until) <= 0) + 1;
    const entries = all.slice(start, end);
    const [low, high] = [entries[0]?.key, entries.at(-1)?.key];
    range.last = high ?? last;
    if (entries.length > 0) range.pages.push(entries);
    range.state = next === undefined || end < all.length ? "done" : "idle";
    if (range.state === "done") return;
    if (!this.rollsUp) this.#tokens.check(next);
    this.#keySpace.learn(entries);
    if (entries.length >= this.#fullPageSize) this.#splitsLeft++;
    range.token = next;
    range.density = low === undefined || high === undefined
      ? undefined
      : { first: low, last: high };
    if (this.rollsUp) this.#seekOn(range, all.at(-1));
  }

  /** A token of the plain listing is no use without its delimiter, and a folder's keys are skipped. */
  #seekOn(range: KeyRange, last: Entry | undefined): void {
    if (!last) return this.#tokens.check(range.token);
    const after = last.isFolder ? last.key + LAST_CHARACTER : last.key;
    if (after === range.after || (last.isFolder && --this.#splitsLeft < 0)) throw new CannotSeek();
    range.token = undefined;
    range.after = after;
    if (last.isFolder) range.density = undefined;
  }
}

/** Keys with those below a further slash as their folder, once. */
function rolledUp(entries: Entry[], prefix: string): Entry[] {
  const rolled: Entry[] = [];
  for (const entry of entries) {
    const end = entry.key.indexOf("/", prefix.length) + 1;
    if (end === 0) rolled.push(entry);
    else if (rolled.at(-1)?.key !== entry.key.slice(0, end)) {
      rolled.push(bareEntry(entry.key.slice(0, end), true));
    }
  }
  return rolled;
}
