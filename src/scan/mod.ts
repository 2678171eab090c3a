import { hasWildcard } from "../base/wildcard.ts";
import type { Location } from "../store/location.ts";
import type { ScanNotes } from "./notes/mod.ts";
import type { ScanPlan } from "./query/plan.ts";
import { limited, onePerFile, sorted } from "./rows/arrange.ts";
import type { ScanRow } from "./rows/row.ts";
import type { RowSource } from "./rows/source.ts";
import type { KeywordTally } from "./rows/tally.ts";
import type { Input } from "./select/input.ts";

/** Counts, sorts, limits and tallies the rows that a source gives. */
export class Scanner<Source extends RowSource = RowSource> {
  /** What was skipped, missed or could not be compared so far. */
  readonly notes: ScanNotes;
  /** The files so far. `unshown` are those that failed, and have no row to say so. */
  readonly count = { read: 0, matched: 0, failed: 0, unshown: 0 };
  private readonly options: ScanPlan["options"];

  constructor({ options }: ScanPlan, readonly source: Source) {
    this.options = options;
    this.notes = options.notes;
  }

  /** The keywords that each row has. */
  get keywords(): string[] {
    return this.options.keywords;
  }

  /** The rows. In key order they come while the listing is still running. */
  scan(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    return this.#limited(this.#sorted(this.#rows(inputs, piped)));
  }

  /** A row for each file that matches, and none for a file that could not be read. */
  files(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    return this.#limited(onePerFile(this.#sorted(this.#withoutErrors(this.#rows(inputs, piped)))));
  }

  /** The rows, but for those of files that could not be read. */
  soundRows(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    return this.#limited(this.#sorted(this.#withoutErrors(this.#rows(inputs, piped))));
  }

  /** The values of each keyword, counted over the files that match. */
  async tally(inputs: Input[], piped?: AsyncGenerator<Location>): Promise<KeywordTally[]> {
    const { Tally } = await import("./rows/tally.ts");
    const tally = new Tally(this.keywords.filter((name) => !hasWildcard(name)), this.notes);
    for await (const rows of this.soundRows(inputs, piped)) {
      for (const row of rows) if (row.matches) tally.add(row);
    }
    return tally.finish(this.options.adds === "everything");
  }

  async *#rows(inputs: Input[], piped?: AsyncGenerator<Location>): AsyncGenerator<ScanRow[]> {
    const { options, count } = this;
    for await (const { rows, dropped = 0 } of this.source.batches(inputs, piped)) {
      count.read += dropped;
      rows.forEach(({ uri, error, matches }, at) => {
        // A file's error is in its last row, and a file with several rows matches in each.
        if (rows[at + 1]?.uri === uri) return;
        count.read++;
        if (error !== null) count.failed++;
        else if (matches) count.matched++;
      });
      yield rows;
      options.onProgress?.();
    }
    this.notes.missed?.end({
      isFiltered: options.filters.length > 0,
      isShard: (options.shard?.count ?? 1) > 1,
      hasFailures: count.failed > 0,
    });
  }

  #sorted(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    const { sort, reverse } = this.options;
    return sort !== undefined || reverse ? sorted(batches, this.options, this.notes) : batches;
  }

  #limited(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    const { limit } = this.options;
    return limit === undefined ? batches : limited(batches, limit, (row) => this.leaveOut(row));
  }

  async *#withoutErrors(batches: AsyncGenerator<ScanRow[]>): AsyncGenerator<ScanRow[]> {
    for await (const rows of batches) {
      for (const row of rows) this.leaveOut(row);
      yield rows.filter(({ error }) => error === null);
    }
  }

  /** An error that gets no row is said in the notes. */
  leaveOut({ uri, error }: ScanRow): void {
    if (error === null) return;
    this.count.unshown++;
    const cause = typeof error === "string" ? error : error.oneLine;
    this.notes.tally("Left out # that could not be read", uri, { detail: cause });
  }
}
