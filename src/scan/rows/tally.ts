/**
 * Counts each keyword's values over many files, in memory that does not grow with their number.
 * @module
 */
import { createHash } from "node:crypto";
import { grouped } from "../../base/units.ts";
import { identityOf, type Value } from "../../base/value.ts";
import type { ScanNotes } from "../notes/mod.ts";
import { compareSortKeys, sortKeysOf } from "../values/sort_keys.ts";
import { type Bin, Histogram } from "./histogram.ts";
import type { ScanRow } from "./row.ts";

/** With more values than this, a keyword has only their number and their range. */
const MAX_LISTED = 20;
/** To count distinct values, this many are remembered for a keyword, and this many in all. */
const MAX_REMEMBERED = { each: 50_000, all: 250_000 };
/** A longer value is remembered by its digest. */
const MAX_REMEMBERED_LENGTH = 48;
const MAX_KEYWORDS = 50_000;

/** One value of a keyword, under its JSON names. */
export interface ValueCount {
  value: Value;
  files: number;
  /** The first file that has it. */
  example: string;
}

/** One keyword's values, under its JSON names. It has either `values` or the three after it. */
export interface KeywordTally {
  keyword: string;
  /** The most frequent first. */
  values?: ValueCount[];
  /** Null where there were too many to count. */
  distinct?: number | null;
  min?: Value;
  max?: Value;
  /** The files that lack it. */
  missing: number;
  /** The first of those. For text output alone. */
  missingExample?: string;
  /** For numbers that are too many to list. For text output alone. */
  bins?: Bin[];
}

/** Takes rows in key order, and gives a tally for each keyword. */
export class Tally {
  readonly #counters = new Map<string, ValueCounter>();
  /** The counters that every file so far has added to. */
  readonly #complete = new Set<ValueCounter>();
  readonly #budget = { room: MAX_REMEMBERED.all };
  #files = 0;
  #firstUri?: string;
  #uri?: string;

  constructor(keywords: string[], private readonly notes: ScanNotes) {
    for (const keyword of keywords) this.#counterFor(keyword);
  }

  /** Counts a row. The rows of one file count each value once. */
  add({ uri, values }: Pick<ScanRow, "uri" | "values">): void {
    if (uri !== this.#uri) {
      this.#closeFile();
      this.#files++;
      this.#firstUri ??= uri;
      this.#uri = uri;
    }
    for (const [keyword, value] of values) {
      if (value !== null) this.#counterFor(keyword)?.add(value, uri);
    }
  }

  /** The tallies. `onlyDiffering` leaves out the uniform ones, and puts the rarest differences first. */
  finish(onlyDiffering: boolean): KeywordTally[] {
    this.#closeFile();
    const tallies = [...this.#counters.values()].map((counter) => counter.result(this.#files));
    for (const { keyword } of tallies.filter(({ distinct }) => distinct === null)) {
      this.notes.remark(`${keyword} has too many values to count, so their number is unknown.`);
    }
    if (!onlyDiffering) return tallies;
    const oddFiles = ({ values, missing }: KeywordTally) =>
      values ? this.#files - Math.max(values[0]?.files ?? 0, missing) : this.#files;
    return tallies.filter(({ values, missing }) => values?.length !== 1 || missing > 0)
      .sort((a, b) => oddFiles(a) - oddFiles(b));
  }

  #counterFor(keyword: string): ValueCounter | undefined {
    const known = this.#counters.get(keyword);
    if (known) return known;
    if (this.#counters.size >= MAX_KEYWORDS) {
      const what = `In #, keywords past the first ${grouped(MAX_KEYWORDS)} were not counted`;
      this.notes.tally(what, this.#uri ?? "");
      return;
    }
    const counter = new ValueCounter(keyword, this.#budget);
    this.#counters.set(keyword, counter);
    if (this.#files > 1) counter.missingExample = this.#firstUri;
    else this.#complete.add(counter);
    return counter;
  }

  #closeFile(): void {
    for (const counter of this.#complete) {
      if (counter.lastUri === this.#uri) continue;
      counter.missingExample = this.#uri;
      this.#complete.delete(counter);
    }
  }
}

class ValueCounter {
  lastUri?: string;
  missingExample?: string;
  #files = 0;
  /** Unset once there are too many to list. */
  #listed? = new Map<string, ValueCount & { lastUri: string }>();
  /** Unset once there are too many to count. */
  #seen? = new Set<string>();
  /** Set while all of those are numbers. */
  #histogram?: Histogram;
  #min: Value = null;
  #max: Value = null;

  constructor(private readonly keyword: string, private readonly budget: { room: number }) {}

  add(value: Value, uri: string): void {
    if (uri !== this.lastUri) this.#files++;
    this.lastUri = uri;
    const identity = identityOf(value);
    if (!this.#listed) return this.#addUnlisted(value, identity);
    const count = this.#listed.get(identity) ?? { value, files: 0, example: uri, lastUri: "" };
    if (count.lastUri !== uri) count.files++;
    count.lastUri = uri;
    if (this.#listed.set(identity, count).size <= MAX_LISTED) return;
    this.#histogram = new Histogram();
    for (const [identity, { value, files }] of this.#listed) {
      this.#addUnlisted(value, identity, files);
    }
    this.#listed = undefined;
  }

  result(files: number): KeywordTally {
    const { keyword, missingExample } = this;
    const missing = files - this.#files;
    if (!this.#listed) {
      const distinct = this.#seen?.size ?? null;
      const bins = this.#histogram?.bins();
      return { keyword, distinct, min: this.#min, max: this.#max, missing, missingExample, bins };
    }
    const values = [...this.#listed.values()].sort((a, b) => b.files - a.files)
      .map(({ value, files, example }) => ({ value, files, example }));
    return { keyword, values, missing, missingExample };
  }

  #addUnlisted(value: Value, identity: string, times = 1): void {
    this.#widenRange(value);
    const number = typeof value === "bigint" ? Number(value) : value;
    if (typeof number === "number" && Number.isFinite(number)) this.#histogram?.add(number, times);
    else this.#histogram = undefined;
    const seen = this.#seen;
    if (!seen) return;
    const before = seen.size;
    this.budget.room -= seen.add(shortened(identity)).size - before;
    if (seen.size <= MAX_REMEMBERED.each && this.budget.room >= 0) return;
    this.budget.room += seen.size;
    this.#seen = undefined;
  }

  #widenRange(value: Value): void {
    const candidates = [value, this.#min, this.#max];
    const [key, min, max] = sortKeysOf(candidates.map((value) => ({ name: this.keyword, value })));
    if (!key) return;
    if (compareSortKeys(key, min) < 0) this.#min = value;
    if (compareSortKeys(key, max, -1) < 0) this.#max = value;
  }
}

function shortened(identity: string): string {
  if (identity.length <= MAX_REMEMBERED_LENGTH) return identity;
  return createHash("sha256").update(identity).digest("base64");
}
