import { ENTRY_ORDER } from "../listing/order.ts";
import { BUCKET_LIST, isBucketList, type Location, parentOf, uriOf } from "../store/location.ts";
import type { Entry } from "../store/store.ts";
import { filterEntries } from "./filter.ts";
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
const lastOrder = new WeakMap<Entry[], { how: string; rows: Entry[] }>();

/** The folder's entries in the chosen order, with folders first. */
function sorted(state: SessionState): Entry[] {
  const { sort, folder: { entries } } = state;
  const sign = isDescending(state) ? -1 : 1;
  const how = `${sort} ${sign}`;
  const last = lastOrder.get(entries);
  if (last?.how === how) return last.rows;

  const order = ENTRY_ORDER[sort];
  const rows = entries.toSorted((a, b) =>
    Number(b.isFolder) - Number(a.isFolder) || sign * order(a, b)
  );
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
  if (isBucketList(place) || (place.scheme === "file" && place.key === "/")) return state;
  if (place.key === "") return goTo(state, BUCKET_LIST, `${place.bucket}/`);
  const parent = parentOf(place.key);
  const last = state.history.at(-1);
  const key = last?.bucket === place.bucket && last.prefix.startsWith(parent)
    ? last.prefix
    : parent;
  return goTo(state, { ...place, key }, place.key.endsWith("/") ? place.key : null);
}

/** Loads the folder again, and forgets the previews, which may be as stale. */
export function reloaded(state: SessionState): SessionState {
  const loads = state.loads + 1;
  const { folder } = newVisit(placeOf(state), loads);
  const selectedKey = selected(state)?.key ?? state.selectedKey;
  return withRows({ ...state, folder, loads, selectedKey, previews: new Map() });
}
