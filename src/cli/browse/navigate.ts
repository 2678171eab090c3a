import { ENTRY_ORDER, SORT_KEYS } from "../../listing/order.ts";
import { BUCKET_LIST, isTop, type Location, parentOf, uriOf } from "../../store/location.ts";
import { type Entry, locationOf } from "../../store/store.ts";
import { span } from "../render/line.ts";
import { filterEntries } from "./filter.ts";
import { byColumn } from "./keyword_columns.ts";
import {
  clamp,
  type Folder,
  isDescending,
  listHeight,
  LOAD_CAP,
  nameStart,
  placeOf,
  selected,
  type SessionState,
  type Visit,
} from "./state.ts";
import { roughBytesOf } from "../render/sizes.ts";

/** A visit to a place of which nothing is loaded yet. */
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
  return { scheme, bucket, prefix: key, selectedKey, folder, filter: "", top: 0 };
}

/** Works the rows out anew, and keeps the cursor on the selected key. */
export function withRows(state: SessionState): SessionState {
  const { filter, selectedKey } = state;
  const rows = filterEntries(sorted(state), filter, nameStart(state));
  const cursor = selectedKey === null ? 0 : rows.findIndex(({ key }) => key === selectedKey);
  return scrolled({ ...state, rows, cursor: Math.max(0, cursor) });
}

/** Typing a filter sorts the same entries again and again, so the last order is remembered. */
const lastOrder = new WeakMap<Entry[], { how: unknown[]; rows: Entry[] }>();

/** The folder's entries in the chosen order, with folders first. */
function sorted(state: SessionState): Entry[] {
  const { sort, sortColumn, sizes, folder: { entries, cells } } = state;
  const sign = isDescending(state) ? -1 : 1;
  const how = [sort, sign, sortColumn, sortColumn !== undefined && cells, sort === "size" && sizes];
  const last = lastOrder.get(entries);
  if (last?.how.every((part, at) => part === how[at])) return last.rows;
  const counted = new Map(
    entries.filter(({ isFolder }) => isFolder && sort === "size")
      .map((
        entry,
      ) => {
        const total = sizes.get(uriOf(locationOf(placeOf(state), entry)));
        return [entry, total ? roughBytesOf(total) : -1];
      }),
  );
  const order = sortColumn !== undefined
    ? byColumn(state, sortColumn, sign)
    : (a: Entry, b: Entry) =>
      sign * ((counted.get(a) ?? 0) - (counted.get(b) ?? 0) || ENTRY_ORDER[sort](a, b));
  const rows = entries.toSorted((a, b) => Number(b.isFolder) - Number(a.isFolder) || order(a, b));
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

/** Goes to a place. The folders above it stay loaded, so that going up needs no request. */
export function goTo(
  state: SessionState,
  place: Location,
  selectedKey: string | null = null,
): SessionState {
  const { scheme, bucket, prefix, folder, filter, top } = state;
  const left = {
    scheme,
    bucket,
    prefix,
    folder,
    filter,
    top,
    selectedKey: selected(state)?.key ?? null,
  };
  const uri = uriOf(place);
  const trail = [...state.history, left]
    .filter((visit) => visit.scheme === place.scheme && uri.startsWith(uriOf(placeOf(visit))));
  const known = trail.findLast((visit) => uriOf(placeOf(visit)) === uri);
  const visit = known
    ? { ...known, selectedKey: selectedKey ?? known.selectedKey }
    : newVisit(place, state.loads + 1, selectedKey);
  const history = trail.filter((other) => other !== known);
  return withRows({ ...state, ...visit, history, input: undefined, loads: state.loads + 1 });
}

/** Goes to the folder above, or back to the part of it that the user had asked for. */
export function goUp(state: SessionState): SessionState {
  const place = placeOf(state);
  if (isTop(place)) return state;
  if (place.key === "") return goTo(state, BUCKET_LIST, `${place.bucket}/`);
  const parent = parentOf(place.key);
  const last = state.history.at(-1);
  const key = last?.bucket === place.bucket && last.prefix.startsWith(parent)
    ? last.prefix
    : parent;
  return goTo(state, { ...place, key }, place.key.endsWith("/") ? place.key : null);
}

/** Sorts by what comes next: name, size, date, and then each keyword column. */
export function sortedByNext(state: SessionState): SessionState {
  const { keywords } = state.columns;
  const at = state.sortColumn === undefined
    ? SORT_KEYS.indexOf(state.sort)
    : SORT_KEYS.length + state.sortColumn;
  const next = (at + 1) % (SORT_KEYS.length + keywords.length);
  const sortColumn = next < SORT_KEYS.length ? undefined : next - SORT_KEYS.length;
  const status = span(`Sorted by ${[...SORT_KEYS, ...keywords][next]}`, "dim");
  return withRows({
    ...state,
    sort: SORT_KEYS[next] ?? "name",
    sortColumn,
    isReversed: false,
    status,
  });
}

/** Shows other keywords as columns. What was read for the old ones is forgotten, in every folder. */
export function withColumns(state: SessionState, keywords: string[]): SessionState {
  const unread = <T extends Visit>(visit: T): T => ({
    ...visit,
    folder: { ...visit.folder, cells: new Map() },
  });
  const columns = { keywords, askedIn: uriOf(placeOf(state)) };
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
  const { folder } = newVisit(placeOf(state), loads);
  const selectedKey = selected(state)?.key ?? state.selectedKey;
  return withRows({ ...state, folder, loads, selectedKey, previews: new Map() });
}
