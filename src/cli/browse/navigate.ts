import { ENTRY_ORDER, SORT_KEYS } from "../../listing/order.ts";
import { BUCKET_LIST, isTop, type Location, parentOf, uriOf } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { filterEntries } from "./filter.ts";
import { bytesOf } from "./folder_size.ts";
import { byColumn, columnTitles } from "./keyword_columns.ts";
import {
  clamp,
  type Folder,
  isDescending,
  type ListEntry,
  listHeight,
  LOAD_CAP,
  nameStart,
  selected,
  type SessionState,
  shownLocation,
  type Visit,
} from "./state.ts";

/** A visit to a location of which nothing is loaded yet. */
export function newVisit(
  { scheme, bucket, key }: Location,
  id: number,
  selectedKey: string | null = null,
): Visit {
  const folder: Folder = {
    id,
    entries: [],
    isComplete: false,
    cap: LOAD_CAP,
    requesterPays: false,
    cells: new Map(),
  };
  const plain = { glob: undefined, search: undefined };
  return { scheme, bucket, prefix: key, selectedKey, folder, filter: "", top: 0, ...plain };
}

/** The visit on screen, as it is kept when the user leaves it. Leaving stops its search. */
export function visitOf(state: SessionState): Visit {
  const { scheme, bucket, prefix, folder, filter, top, glob, search } = withSearchStopped(state);
  const selectedKey = selected(state)?.key ?? null;
  return { scheme, bucket, prefix, folder, filter, top, glob, search, selectedKey };
}

/** Stops the search, if one is running. */
export function withSearchStopped(state: SessionState): SessionState {
  const { search } = state;
  return search?.state === "running"
    ? { ...state, search: { ...search, state: "stopped" } }
    : state;
}

/** Works the rows out anew, and keeps the cursor on the selected key. */
export function withRows(given: SessionState): SessionState {
  // A search's own columns are gone once the user has left it.
  const hasColumn = columnTitles(given).some((title) => title === given.sortColumn);
  const state = hasColumn ? given : { ...given, sortColumn: undefined };
  const { filter, selectedKey } = state;
  const rows = filterEntries(sorted(state), filter, nameStart(state));
  const cursor = selectedKey === null ? 0 : rows.findIndex(({ key }) => key === selectedKey);
  return scrolled({ ...state, rows, cursor: Math.max(0, cursor) });
}

/** Typing a filter sorts the same entries again and again, so the last order is remembered. */
const lastOrder = new WeakMap<ListEntry[], { how: unknown[]; rows: ListEntry[] }>();

/** The folder's entries in the chosen order, with folders first and unreadable files last. */
function sorted(state: SessionState): ListEntry[] {
  const { sort, sortColumn, sizes, folder: { entries, cells } } = state;
  const sign = isDescending(state) ? -1 : 1;
  const how = [sort, sign, sortColumn, sortColumn !== undefined && cells, sort === "size" && sizes];
  const last = lastOrder.get(entries);
  if (last?.how.every((part, at) => part === how[at])) return last.rows;
  const counted = new Map(
    entries.filter(({ isFolder }) => isFolder && sort === "size")
      .map((entry) => [entry, bytesOf(state, entry) ?? -1]),
  );
  const order = sortColumn !== undefined
    ? byColumn(state, sortColumn, sign)
    : (a: ListEntry, b: ListEntry) =>
      sign * ((counted.get(a) ?? 0) - (counted.get(b) ?? 0) || ENTRY_ORDER[sort](a, b));
  const rankOf = ({ isFolder, match }: ListEntry) => match?.error ? 2 : isFolder ? 0 : 1;
  const rows = entries.toSorted((a, b) => rankOf(a) - rankOf(b) || order(a, b));
  lastOrder.set(entries, { how, rows });
  return rows;
}

/** Scrolls just far enough to show the cursor. */
export function scrolled(state: SessionState): SessionState {
  const height = listHeight(state);
  const top = clamp(state.top, state.cursor - height + 1, state.cursor);
  return { ...state, top: clamp(top, 0, state.rows.length - height) };
}

/** Moves the cursor by some rows. */
export function moved(state: SessionState, by: number): SessionState {
  const cursor = clamp(state.cursor + by, 0, state.rows.length - 1);
  return scrolled({ ...state, cursor, selectedKey: state.rows[cursor]?.key ?? state.selectedKey });
}

/** Lets a folder that stopped at its cap, or at a fault, load on. */
export function loadingMore(state: SessionState): SessionState {
  const { folder } = state;
  if (folder.isComplete || (!folder.error && folder.entries.length < folder.cap)) return state;
  return {
    ...state,
    folder: { ...folder, error: undefined, cap: folder.entries.length + LOAD_CAP },
  };
}

/** Goes to a location. The folders above it stay loaded, so that going up needs no request. */
export function goTo(
  state: SessionState,
  location: Location,
  selectedKey: string | null = null,
): SessionState {
  const uri = uriOf(location);
  const trail = [...state.history, visitOf(state)]
    .filter((visit) =>
      visit.scheme === location.scheme && uri.startsWith(uriOf(shownLocation(visit)))
    );
  const isHere = (visit: Visit) => uriOf(shownLocation(visit)) === uri;
  const known = trail.findLast((visit) => isHere(visit) && !visit.search && !visit.glob);
  const visit = known
    ? { ...known, selectedKey: selectedKey ?? known.selectedKey }
    : newVisit(location, state.loads + 1, selectedKey);
  const history = trail.filter((other) => !isHere(other));
  return withRows({ ...state, ...visit, history, input: undefined, loads: state.loads + 1 });
}

/** Goes to the folder above, or back to the part of it that the user had asked for. */
export function goUp(state: SessionState): SessionState {
  const here = shownLocation(state);
  const last = state.history.at(-1);
  // A search leads back to where it was started, and a match back to the other matches.
  if (last && (state.search || last.search || last.glob)) {
    return withRows({ ...state, ...last, history: state.history.slice(0, -1) });
  }
  if (state.glob) return goTo(state, here);
  if (isTop(here)) return state;
  if (here.key === "") return goTo(state, BUCKET_LIST, `${here.bucket}/`);
  const parent = parentOf(here.key);
  const key = last?.bucket === here.bucket && last.prefix.startsWith(parent) ? last.prefix : parent;
  return goTo(state, { ...here, key }, here.key.endsWith("/") ? here.key : null);
}

/** Sorts by what comes next: name, size, date, and then each column of values. */
export function sortedByNext(state: SessionState): SessionState {
  // A search's matches show no size or date.
  const own = state.search ? SORT_KEYS.slice(0, 1) : SORT_KEYS;
  const titles = columnTitles(state);
  const at = state.sortColumn === undefined
    ? Math.max(0, own.indexOf(state.sort))
    : own.length + titles.indexOf(state.sortColumn);
  const next = (at + 1) % (own.length + titles.length);
  return withRows({
    ...state,
    sort: own[next] ?? "name",
    sortColumn: titles[next - own.length],
    isReversed: false,
    status: span(`Sorted by ${[...own, ...titles][next]}`, "dim"),
  });
}

/** Shows other keywords as columns. What was read for the old ones is forgotten, in every folder. */
export function withColumns(state: SessionState, keywords: string[]): SessionState {
  const unread = <T extends Visit>(visit: T): T => ({
    ...visit,
    folder: { ...visit.folder, cells: new Map() },
  });
  const columns = { keywords, askedIn: uriOf(shownLocation(state)) };
  return withRows({
    ...unread(state),
    history: state.history.map(unread),
    columns,
    sortColumn: undefined,
  });
}

/** Loads the folder again, and forgets the previews, which may be as stale. */
export function reloaded(state: SessionState): SessionState {
  const loads = state.loads + 1;
  const { folder } = newVisit(shownLocation(state), loads);
  const selectedKey = selected(state)?.key ?? state.selectedKey;
  return withRows({ ...state, folder, loads, selectedKey, previews: new Map() });
}
