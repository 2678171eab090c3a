import { mapInOrder } from "../../base/streams.ts";
import type { Value } from "../../base/value.ts";
import { formatByName, formatsSharing } from "../../formats/mod.ts";
import { parseQuery } from "../../scan/query/mod.ts";
import { candidateAt } from "../../scan/select/candidate.ts";
import { compareSortKeys, sortKeysOf } from "../../scan/values/sort_keys.ts";
import { uriOf } from "../../store/location.ts";
import { type Entry, isArchiveClass } from "../../store/store.ts";
import type { Task } from "./services.ts";
import {
  type Cells,
  type Folder,
  type ListEntry,
  listHeight,
  objectOf,
  type SessionState,
  shownLocation,
} from "./state.ts";

/** Each batch that arrives sorts the folder again. */
const BATCH = 64;
const CONCURRENCY = 32;

/** Whether an entry has headers that the columns can be read from. */
export function hasHeaders({ key, isFolder, storageClass }: Entry): boolean {
  const isKnown = isFolder
    ? formatByName(key.slice(0, -1))?.folder
    : formatByName(key) ?? formatsSharing(key).find(({ content }) => !content.isGuessed);
  return isKnown !== undefined && !isArchiveClass(storageClass);
}

/** Whether the columns may be read here. A bucket that bills is read only where the user asked. */
export function readsColumns(state: SessionState): boolean {
  const { keywords, askedIn } = state.columns;
  return keywords.length > 0 &&
    (!state.folder.requesterPays || askedIn === uriOf(shownLocation(state)));
}

/** Whether an entry has keywords that are yet to be read. */
export function isUnread({ cells }: Folder, entry: Entry): boolean {
  return !cells.has(entry.key) && hasHeaders(entry);
}

/** The next entries whose cells are wanted: those in view, and for a sort by them, all the rest. */
export function unreadEntries(state: SessionState): ListEntry[] {
  if (!readsColumns(state)) return [];
  const { rows, top, folder } = state;
  const isWanted = (entry: Entry) => isUnread(folder, entry);
  const inView = rows.slice(top, top + listHeight(state)).filter(isWanted);
  if (inView.length > 0 || !sortsByKeyword(state) || folder.requesterPays) return inView;
  return rows.values().filter(isWanted).take(BATCH).toArray();
}

/** Reads the keywords of some entries, as `scan` would. */
export function cellsTask(state: SessionState, entries: ListEntry[]): Task {
  const { keywords } = state.columns;
  return async ({ session }, { emit, signal }) => {
    const scanner = await session.scanner({ ...parseQuery({ keywords }), signal });
    const cells = mapInOrder(entries, CONCURRENCY, async (entry): Promise<[string, Cells]> => {
      const [row] = await scanner.source.rowsOf(candidateAt(objectOf(state, entry)));
      const values = [...row?.values.values() ?? []];
      const cells = keywords.map((keyword) =>
        row?.values.get(keyword) ?? (keywords.length === 1 ? values[0] : null) ?? null
      );
      return [entry.key, row?.error && cells.every((value) => value === null) ? "failed" : cells];
    });
    try {
      emit({ type: "cells", cells: await Array.fromAsync(cells) });
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  };
}

/** The titles of the columns of values: a search's own, and then the keywords that were asked for. */
export function columnTitles({ search, columns }: SessionState): string[] {
  return [...new Set([...search?.columns ?? [], ...columns.keywords])];
}

/** An entry's value in a column. Undefined where it has not been read. */
export function valueIn(state: SessionState, entry: ListEntry, title: string): Value | undefined {
  const own = state.search?.columns.indexOf(title) ?? -1;
  if (own >= 0) return entry.match?.values[own];
  const cells = state.folder.cells.get(entry.key);
  return Array.isArray(cells) ? cells[state.columns.keywords.indexOf(title)] : undefined;
}

/** Whether the order depends on cells that have to be read first. */
export function sortsByKeyword({ sortColumn, search }: SessionState): boolean {
  return sortColumn !== undefined && !search?.columns.includes(sortColumn);
}

/** Orders entries by a column, as `--where` compares. Those with no value go last either way. */
export function byColumn(state: SessionState, name: string, sign: number) {
  const read = state.folder.entries.filter((entry) => valueIn(state, entry, name) !== undefined);
  const sortKeys = sortKeysOf(
    read.map((entry) => ({ name, value: valueIn(state, entry, name) ?? null })),
  );
  const byKey = new Map(read.map(({ key }, at) => [key, sortKeys[at]]));
  return (a: Entry, b: Entry): number => compareSortKeys(byKey.get(a.key), byKey.get(b.key), sign);
}
