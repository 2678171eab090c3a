import { grouped } from "../../base/units.ts";
import { emptyTotal } from "../../listing/usage.ts";
import { VIEWER_EXPIRY } from "../../presign/firefly.ts";
import { MAX_LINKS } from "../../presign/share.ts";
import { isBucketList, isFolderKey, type Location, uriOf } from "../../store/location.ts";
import { goTo, moved } from "./navigate.ts";
import { withOpenMenu } from "./open_menu.ts";
import { newPager } from "./pager.ts";
import { withStamps } from "./stamps.ts";
import {
  type Key,
  type ListEntry,
  objectOf,
  selected,
  type SessionState,
  shownLocation,
  warned,
} from "./state.ts";

const KEYS = ["enter", "right", "l", "p", "t", "s", "c", "f", "x", "C", " ", "a", "d", "D"];

/** The session after a key that acts on the entry under the cursor, or on those that are marked. */
export function entryKey(unpinned: SessionState, { name }: Key): SessionState {
  const entry = selected(unpinned);
  if (!entry || !KEYS.includes(name)) return unpinned;
  // Pages that arrive behind an overlay must not move the cursor to another entry.
  const state = moved(unpinned, 0);
  const object = objectOf(state, entry);
  const chosen = state.marks.size > 0 && !state.overlay ? [...state.marks.values()] : [object];
  switch (name) {
    case " ":
      return moved(toggled(state, [entry]), 1);
    case "a":
      return toggled(state, state.rows.filter(({ isFolder }) => !isFolder));
    case "c":
      return { ...state, copying: chosen.map(uriOf) };
    case "s":
    case "f":
      return linked(state, name === "f" ? [object] : chosen, name === "f");
    case "x":
      return withOpenMenu(state, chosen);
    case "C":
      return withStamps(state, chosen);
    case "d":
      return entry.isFolder ? counting(state, [entry]) : warned(
        state,
        "This is an object. d counts the selected folder, and D counts all folders.",
      );
    case "D":
      return counting(state, state.rows.filter(({ isFolder }) => isFolder));
  }
  if (name === "enter" && state.options.picks && (state.marks.size > 0 || !entry.isFolder)) {
    return { ...state, picked: chosen, isOver: true };
  }
  if (entry.isFolder && name !== "p" && name !== "t") return goTo(state, object);
  if (isBucketList(shownLocation(state))) return warned(state, "This is a bucket. Enter opens it.");
  const pager = newPager([], [], state.screen.width, object);
  const hdu = name === "t" ? undefined : entry.match?.hdu;
  const goal = hdu === undefined ? undefined : { kind: "part", text: hdu } as const;
  const loading = Math.max(state.options.maxHdus, Number(hdu) + 1 || 0);
  return { ...state, overlay: { ...pager, loading, goal, showsRows: name === "t" } };
}

/** Marks the entries, or unmarks them if all are marked. */
function toggled(state: SessionState, entries: ListEntry[]): SessionState {
  const objects = entries.map((entry) => objectOf(state, entry));
  const marks = new Map(state.marks);
  const areMarked = objects.every((object) => marks.has(uriOf(object)));
  for (const object of objects) {
    if (areMarked) marks.delete(uriOf(object));
    else marks.set(uriOf(object), object);
  }
  return { ...state, marks };
}

function linked(state: SessionState, objects: Location[], isViewer: boolean): SessionState {
  if (objects.some(({ key }) => isFolderKey(key))) {
    return warned(
      state,
      `${
        objects.length > 1 ? "A folder is marked, and has no link" : "This is a folder"
      }. Enter opens it.`,
    );
  }
  if (objects.length > MAX_LINKS) {
    return warned(state, `At most ${grouped(MAX_LINKS)} links are made at once.`);
  }
  const expiry = isViewer ? VIEWER_EXPIRY : state.options.expiry;
  const under = state.overlay?.kind === "pager" ? state.overlay : undefined;
  return {
    ...state,
    overlay: { kind: "share", objects, isViewer, expiry, showsQr: false, top: 0, under },
  };
}

function counting(state: SessionState, entries: ListEntry[]): SessionState {
  const sizes = new Map(state.sizes);
  for (const entry of entries) {
    const folder = objectOf(state, entry);
    if (sizes.get(uriOf(folder))?.state === "counting") continue;
    sizes.set(uriOf(folder), { folder, ...emptyTotal(), state: "counting" });
  }
  return { ...state, sizes };
}
