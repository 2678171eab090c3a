import { isBucketList, type Location } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { entryKey } from "./entry_keys.ts";
import { withHelp } from "./help.ts";
import { edited, stepOf } from "./keys.ts";
import { inputKey, withInput } from "./line_input.ts";
import {
  goUp,
  loadingMore,
  moved,
  newVisit,
  reloaded,
  scrolled,
  sortedByNext,
  withRows,
  withSearchStopped,
} from "./navigate.ts";
import { openMenuKey } from "./open_menu.ts";
import { newPager, pagerKey, refitted, withDocument } from "./pager.ts";
import { paneScrolled } from "./pane.ts";
import { withMatches, withSearch, withSearchNotes } from "./search.ts";
import { shareKey } from "./share_box.ts";
import {
  type BrowserOptions,
  type Key,
  listHeight,
  objectOf,
  paneOf,
  paneSide,
  PREVIEW_FROM,
  selected,
  type SessionEvent,
  type SessionState,
  shownLocation,
  titleRows,
  warned,
} from "./state.ts";

const MAX_PREVIEWS = 200;

/** A session that is about to load its first folder, or the matches of a glob below it. */
export function startSession(
  here: Location,
  screen: SessionState["screen"],
  options: BrowserOptions,
  glob?: Location,
): SessionState {
  const list = { rows: [], cursor: 0, sort: "name" as const, isReversed: false };
  const tools = {
    columns: { keywords: [] },
    marks: new Map(),
    sizes: new Map(),
    handOffs: new Map(),
  };
  const rest = {
    searches: [],
    showsPreview: true,
    previews: new Map(),
    tick: 0,
    loads: 0,
    isOver: false,
  };
  return { ...newVisit(here, 0), glob, history: [], ...list, ...tools, ...rest, screen, options };
}

/** The session after an event. It has no effects: `wantedTasks` reads those off the result. */
export function reduce(state: SessionState, event: SessionEvent): SessionState {
  const { overlay, folder } = state;
  switch (event.type) {
    case "key":
      return press({ ...state, status: undefined }, event.key);
    case "resize":
      return resized(state, event.width, event.height);
    case "tick":
      return { ...state, tick: state.tick + 1 };
    case "page": {
      const { prefix, next, isLast, requesterPays } = event;
      const entries = folder.entries.concat(event.entries);
      const loaded = { ...folder, entries, next, requesterPays, isComplete: isLast };
      return withRows({ ...state, prefix, folder: loaded });
    }
    case "listing failed":
      return {
        ...state,
        folder: { ...folder, error: event.error },
        status: span(event.error, "error"),
      };
    case "preview": {
      const previews = new Map([...state.previews].slice(1 - MAX_PREVIEWS));
      return { ...state, previews: previews.set(event.uri, event.lines) };
    }
    case "document": {
      if (overlay?.kind !== "pager") return state;
      const status = event.error ? span(event.error, "error") : state.status;
      return withDocument({ ...state, status }, overlay, event);
    }
    case "progress":
      return overlay?.kind === "pager"
        ? { ...state, overlay: { ...overlay, progress: event.text } }
        : state;
    case "cells":
      return withRows({
        ...state,
        folder: { ...folder, cells: new Map([...folder.cells, ...event.cells]) },
      });
    case "size": {
      const sizes = new Map(state.sizes);
      if (event.size) sizes.set(event.uri, event.size);
      else sizes.delete(event.uri);
      return withRows({
        ...state,
        sizes,
        status: event.error ? span(event.error, "error") : state.status,
      });
    }
    case "offers":
      return state.input && state.input.kind !== "filter"
        ? { ...state, input: { ...state.input, offers: event.offers } }
        : state;
    case "matches":
      return withMatches(state, event);
    case "hand-off": {
      const handOffs = new Map(state.handOffs);
      const own = handOffs.get(event.id);
      if (own && !event.isOver) handOffs.set(event.id, { ...own, waiting: event.waiting });
      else handOffs.delete(event.id);
      return { ...state, handOffs, status: event.status };
    }
    case "saving": {
      const own = state.handOffs.get(event.id);
      if (!own) return state;
      const handOffs = new Map(state.handOffs).set(event.id, { ...own, progress: event.progress });
      // That it has started is no longer news, and would hide how far it is.
      const isOfStart = state.status?.text.startsWith(`${own.program.label}: started`);
      return { ...state, handOffs, status: isOfStart ? undefined : state.status };
    }
    case "link":
      return overlay?.kind === "share"
        ? { ...state, overlay: { ...overlay, link: event.link } }
        : state;
    case "overlay failed": {
      const hasLines = overlay?.kind === "pager" && overlay.sections.length > 0;
      const kept = hasLines ? { ...overlay, loading: undefined, goal: undefined } : overlay?.under;
      return { ...state, overlay: kept, status: span(event.error, "error") };
    }
    case "notice":
      return warned(state, event.sentence);
    case "copied":
      return { ...state, copying: undefined, status: event.status };
  }
}

function resized(state: SessionState, width: number, height: number): SessionState {
  const { overlay } = state;
  if (width === state.screen.width) return scrolled({ ...state, screen: { width, height } });
  const fitting = overlay && {
    ...overlay.kind === "pager" ? refitted(overlay, width) : overlay,
    under: overlay.under && refitted(overlay.under, width),
  };
  return scrolled({ ...state, screen: { width, height }, overlay: fitting, previews: new Map() });
}

function press(state: SessionState, key: Key): SessionState {
  const { overlay, input } = state;
  if (key.name === "ctrl-c") return { ...state, isOver: true };
  if (input) {
    return input.kind === "filter" ? filterKey(state, key) : inputKey(state, input, key);
  }
  if (!overlay) return listKey(state, key);
  if (overlay.kind === "pager" && overlay.typing) return pagerKey(state, overlay, key);
  if (["q", "escape", "backspace"].includes(key.name)) return { ...state, overlay: overlay.under };
  if (overlay.kind === "share") return shareKey(state, overlay, key);
  if (overlay.kind === "open") return openMenuKey(state, overlay, key);
  if (overlay.object && ["s", "c", "f", "x", "t"].includes(key.name)) return entryKey(state, key);
  if (overlay.copyable && key.name === "c") return { ...state, copying: [overlay.copyable] };
  if (key.name !== "?") return pagerKey(state, overlay, key);
  const isHelp = !overlay.object && !overlay.summarises && overlay.copyable === undefined;
  return isHelp ? { ...state, overlay: overlay.under } : withHelp(state, overlay);
}

function listKey(state: SessionState, key: Key): SessionState {
  const step = stepOf(key, listHeight(state));
  const [pane, { at }] = [paneOf(state), key];
  // The body starts in the screen's second row.
  if (at && pane && at.x >= pane.x && at.y - 1 >= pane.y) {
    return paneScrolled(state, () => step ?? 0);
  }
  if (at && key.name === "click") return clicked(state, at.y - 1 - titleRows(state));
  if (step !== undefined) {
    const isPastEnd = step > 0 && state.cursor === state.rows.length - 1;
    return moved(isPastEnd ? loadingMore(state) : state, step);
  }
  switch (key.name) {
    case "q":
      return state.handOffs.values().some(({ waiting }) => waiting > 0)
        ? warned(
          state,
          "Some objects have not been handed to their program yet. Ctrl-C quits anyway.",
        )
        : { ...state, isOver: true };
    case "backspace":
    case "left":
    case "h":
      return goUp(state);
    case "/":
      return { ...state, input: { kind: "filter" } };
    case "escape":
      return cleared(state);
    case "F":
      return withInput(state, "search");
    case "i":
      return state.search ? withSearchNotes(state, state.search) : state;
    case "K":
      return withInput(state, "keywords");
    case "g":
      return withInput(state, "goto");
    case "o":
      return sortedByNext(state);
    case "O":
      return withRows({ ...state, isReversed: !state.isReversed });
    case "r":
    case "ctrl-r":
      return state.search ? withSearch(state, state.search.query) : reloaded(state);
    case "m":
      return loadingMore(state);
    case "v":
      return paneSide(state.screen)
        ? scrolled({ ...state, showsPreview: !state.showsPreview })
        : warned(
          state,
          `The preview needs a window of ${PREVIEW_FROM.width} × ${PREVIEW_FROM.height}.`,
        );
    case "]":
      return paneScrolled(state, (height) => height - 2);
    case "[":
      return paneScrolled(state, (height) => 2 - height);
    case "S":
      return withSummary(state);
    case "?":
      return withHelp(state);
    default:
      return entryKey(state, key);
  }
}

/** A click chooses an entry, and one on the chosen entry opens it. */
function clicked(state: SessionState, row: number): SessionState {
  const by = state.top + row - state.cursor;
  if (row < 0 || row >= listHeight(state) || !state.rows[state.top + row]) return state;
  return by === 0 ? entryKey(state, { name: "enter", isText: false }) : moved(state, by);
}

/** Opens the summary of what is on screen, or in the list of buckets, of the one under the cursor. */
function withSummary(state: SessionState): SessionState {
  const [here, entry] = [shownLocation(state), selected(state)];
  const location = isBucketList(here) ? entry && objectOf(state, entry) : state.glob ?? here;
  if (!location) return state;
  const pager = newPager([span("Summary", "title")], [], state.screen.width, undefined, 1);
  return {
    ...state,
    overlay: { ...pager, summarises: { location, glob: location === state.glob } },
  };
}

/** Esc undoes one thing at a time: the filter, work that is running, the marks, and then a search. */
function cleared(state: SessionState): SessionState {
  if (state.filter) return withRows({ ...moved(state, 0), filter: "" });
  if (state.search?.state === "running") return withSearchStopped(state);
  const sizes = new Map([...state.sizes].filter(([, size]) => size.state === "done"));
  if (sizes.size < state.sizes.size) return withRows({ ...state, sizes });
  if (state.marks.size > 0) return { ...state, marks: new Map() };
  if (state.search) return goUp(state);
  return state.options.picks ? { ...state, isOver: true } : state;
}

function filterKey(state: SessionState, key: Key): SessionState {
  const filter = edited(state.filter, key);
  if (filter !== undefined) return withRows({ ...state, filter, selectedKey: null });
  const closed = { ...state, input: undefined };
  if (key.name === "tab" || key.name === "backspace") return closed;
  if (key.name === "escape") return state.filter ? cleared(closed) : closed;
  if (key.name === "enter" || key.name === "click") return listKey(closed, key);
  return stepOf(key, 1) === undefined ? state : listKey(state, key);
}
