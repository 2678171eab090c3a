import { mapInOrder } from "../../base/streams.ts";
import { formatByName, formatsSharing } from "../../formats/mod.ts";
import { compareSortKeys, sortKeysOf } from "../../scan/order.ts";
import { targetAt } from "../../scan/target.ts";
import { uriOf } from "../../store/location.ts";
import { type Entry, isArchiveClass } from "../../store/store.ts";
import type { Task } from "./services.ts";
import { type Cells, listHeight, placeOf, type SessionState } from "./state.ts";

/** Each batch that arrives sorts the folder again. */
const BATCH = 64;
const CONCURRENCY = 32;

/** The keywords in what was typed: comma-separated if there is a comma, and otherwise space-separated. */
export function keywordsIn(text: string): string[] {
  const words = text.split(/,(?!\d+:)/.test(text) ? /,(?!\d+:)/ : /\s+/).map((word) => word.trim());
  return [...new Set(words.filter(Boolean))];
}

/** Whether an entry has headers that the columns can be read from. */
export function hasHeaders({ key, isFolder, storageClass }: Entry): boolean {
  const isKnown = isFolder
    ? formatByName(key.slice(0, -1))?.markers
    : formatByName(key) ?? formatsSharing(key).find(({ isGuessed }) => !isGuessed);
  return isKnown !== undefined && !isArchiveClass(storageClass);
}

/** Whether the columns may be read here. A bucket that bills is read only where the user asked. */
export function readsColumns(state: SessionState): boolean {
  const { keywords, askedIn } = state.columns;
  return keywords.length > 0 && (!state.folder.requesterPays || askedIn === uriOf(placeOf(state)));
}

/** The next entries whose cells are wanted: those in view, and for a sort by them, all the rest. */
export function unreadEntries(state: SessionState): Entry[] {
  if (!readsColumns(state)) return [];
  const { rows, top, folder, sortColumn } = state;
  const isUnread = (entry: Entry) => !folder.cells.has(entry.key) && hasHeaders(entry);
  const inView = rows.slice(top, top + listHeight(state)).filter(isUnread);
  if (inView.length > 0 || sortColumn === undefined || folder.requesterPays) return inView;
  return rows.values().filter(isUnread).take(BATCH).toArray();
}

/** Reads the keywords of some entries, as `scan` would. */
export function cellsTask(state: SessionState, entries: Entry[]): Task {
  const { keywords } = state.columns;
  const place = placeOf(state);
  return async ({ session }, { emit, signal }) => {
    const scanner = await session.scanner({ keywords, conditions: [], concurrency: 1, signal });
    const cells = mapInOrder(entries, CONCURRENCY, async ({ key }): Promise<[string, Cells]> => {
      const [row] = await scanner.source.rowsOf(targetAt({ ...place, key }));
      const values = [...row?.values.values() ?? []];
      const cells = keywords.map((keyword) =>
        row?.values.get(keyword) ?? (keywords.length === 1 ? values[0] : null) ?? null
      );
      return [key, row?.error && cells.every((value) => value === null) ? "failed" : cells];
    });
    try {
      emit({ type: "cells", cells: await Array.fromAsync(cells) });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  };
}

/** Orders entries by a column, as `--where` compares. Those with no value go last either way. */
export function byColumn({ folder, columns }: SessionState, column: number, sign: number) {
  const name = columns.keywords[column] ?? "";
  const read = [...folder.cells];
  const sortKeys = sortKeysOf(
    read.map(([, cells]) => ({ name, value: Array.isArray(cells) ? cells[column] ?? null : null })),
  );
  const byKey = new Map(read.map(([key], at) => [key, sortKeys[at]]));
  return (a: Entry, b: Entry): number => compareSortKeys(byKey.get(a.key), byKey.get(b.key), sign);
}
