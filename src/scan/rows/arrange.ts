/**
 * Sorts and limits a scan's rows.
 * @module
 */
import type { ScanNotes } from "../notes/mod.ts";
import type { Query } from "../query/mod.ts";
import { compareSortKeys, sortKeysOf } from "../values/sort_keys.ts";
import type { ScanRow } from "./row.ts";

/** The rows that match, all at the end. Those with no value or with an error go last, in key order. */
export async function* sorted(
  batches: AsyncIterable<ScanRow[]>,
  { sort, reverse }: Pick<Query, "sort" | "reverse">,
  notes: ScanNotes,
): AsyncGenerator<ScanRow[]> {
  const rows: ScanRow[] = [];
  for await (const batch of batches) for (const row of batch) if (row.matches) rows.push(row);
  if (sort === undefined) return yield rows.reverse();
  const keys = sortKeysOf(rows.map(({ sortValue, error }) => error ? undefined : sortValue));
  const kinds = new Set(keys.flatMap((key) => key?.kind ?? []));
  if (kinds.size > 1) {
    notes.remark(
      `The values of ${sort} are of several kinds. Numbers come first, then times, versions and text.`,
    );
  }
  const keyed = rows.map((row, at) => ({ row, key: keys[at] }));
  for (const { row: { uri, sortValue, error }, key } of keyed) {
    if (key || error || (sortValue?.value ?? null) === null) continue;
    notes.tally(
      `In #, ${sort} is not a single value that can be sorted, so the row comes last`,
      uri,
    );
  }
  keyed.sort((a, b) => compareSortKeys(a.key, b.key, reverse ? -1 : 1));
  yield keyed.map(({ row }) => row);
}

/** The first row that matches of each file. In key order, a file's rows come together. */
export async function* onePerFile(batches: AsyncIterable<ScanRow[]>): AsyncGenerator<ScanRow[]> {
  for await (const rows of batches) {
    const seen = new Set<string>();
    yield rows.filter(({ uri, matches }) => matches && !seen.has(uri) && seen.add(uri));
  }
}

/** The rows up to the limit. It then stops the reads. `onCut` gets each row that was read in vain. */
export async function* limited(
  batches: AsyncIterable<ScanRow[]>,
  limit: number,
  onCut: (row: ScanRow) => void,
): AsyncGenerator<ScanRow[]> {
  let room = limit;
  for await (const rows of batches) {
    const kept: ScanRow[] = [];
    for (const row of rows) {
      if (row.matches && room-- <= 0) onCut(row);
      else kept.push(row);
    }
    yield kept;
    if (room <= 0) return;
  }
}
