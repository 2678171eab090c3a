import { asFailure, Failure } from "../../base/failure.ts";
import { type Location, resolveLocation } from "../../store/location.ts";
import { span } from "../render/line.ts";
import { failureText } from "../render/wording.ts";
import { entryKey } from "./entry_keys.ts";
import { helpSections } from "./help.ts";
import { edited, stepOf } from "./keys.ts";
import { keywordsIn } from "./keyword_columns.ts";
import {
  goTo,
  goUp,
  loadingMore,
  moved,
  newVisit,
  reloaded,
  scrolled,
  sortedByNext,
  withColumns,
  withRows,
} from "./navigate.ts";
import { newPager, pagerKey, refitted, withDocument } from "./pager.ts";
import { shareKey } from "./share_box.ts";
import {
  type Key,
  listHeight,
  placeOf,
  PREVIEW_FROM,
  type SessionEvent,
  type SessionState,
} from "./state.ts";

const MAX_PREVIEWS = 200;

/** A session that is about to load its first folder. */
export function startSession(
  place: Location,
  screen: SessionState["screen"],
  defaults: SessionState["defaults"],
): SessionState {
  const list = { rows: [], cursor: 0, sort: "name" as const, isReversed: false };
  const tools = { columns: { keywords: [] }, marks: new Map(), sizes: new Map() };
  const rest = { showsPreview: true, previews: new Map(), tick: 0, loads: 0, isOver: false };
  return { ...newVisit(place, 0), history: [], ...list, ...tools, ...rest, screen, defaults };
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
      const { prefix, next, requesterPays } = event;
      const entries = folder.entries.concat(event.entries);
      const loaded = { ...folder, entries, next, requesterPays, isComplete: next === undefined };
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
      return { ...state, status, overlay: withDocument(overlay, event, state.screen.width) };
    }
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
    case "link":
      return overlay?.kind === "share"
        ? { ...state, overlay: { ...overlay, link: event.link } }
        : state;
    case "overlay failed": {
      const hasLines = overlay?.kind === "pager" && overlay.sections.length > 0;
      const kept = hasLines
        ? { ...overlay, loading: undefined, stepsOn: false }
        : overlay?.kind === "share"
        ? overlay.under
        : undefined;
      return { ...state, overlay: kept, status: span(event.error, "error") };
    }
    case "notice":
      return { ...state, status: span(event.sentence, "warning") };
    case "copied":
      return { ...state, copying: undefined, status: event.status };
  }
}

function resized(state: SessionState, width: number, height: number): SessionState {
  const { overlay } = state;
  if (width === state.screen.width) return scrolled({ ...state, screen: { width, height } });
  const fitting = overlay?.kind === "pager"
    ? refitted(overlay, width)
    : overlay && { ...overlay, under: overlay.under && refitted(overlay.under, width) };
  return scrolled({ ...state, screen: { width, height }, overlay: fitting, previews: new Map() });
}

function press(state: SessionState, key: Key): SessionState {
  const { overlay, input } = state;
  if (key.name === "ctrl-c") return { ...state, isOver: true };
  if (input) {
    return input.kind === "filter" ? filterKey(state, key) : promptKey(state, input, key);
  }
  if (!overlay) return listKey(state, key);
  if (overlay.kind === "pager" && overlay.isTyping) return pagerKey(state, overlay, key);
  if (["q", "escape", "backspace"].includes(key.name)) {
    return { ...state, overlay: overlay.kind === "share" ? overlay.under : undefined };
  }
  if (overlay.kind === "share") return shareKey(state, overlay, key);
  if (overlay.object && ["s", "c", "f"].includes(key.name)) return entryKey(state, key);
  return key.name === "?" && !overlay.object
    ? { ...state, overlay: undefined }
    : pagerKey(state, overlay, key);
}

function listKey(state: SessionState, key: Key): SessionState {
  const step = stepOf(key, listHeight(state));
  if (step !== undefined) {
    const isPastEnd = step > 0 && state.cursor === state.rows.length - 1;
    return moved(isPastEnd ? loadingMore(state) : state, step);
  }
  switch (key.name) {
    case "q":
      return { ...state, isOver: true };
    case "backspace":
    case "left":
    case "h":
      return goUp(state);
    case "/":
      return { ...state, input: { kind: "filter" } };
    case "escape":
      return cleared(state);
    case "K":
      return { ...state, input: { kind: "keywords", text: state.columns.keywords.join(", ") } };
    case "g":
      return { ...state, input: { kind: "goto", text: "" } };
    case "o":
      return sortedByNext(state);
    case "O":
      return withRows({ ...state, isReversed: !state.isReversed });
    case "r":
    case "ctrl-r":
      return reloaded(state);
    case "m":
      return loadingMore(state);
    case "v":
      return state.screen.width >= PREVIEW_FROM
        ? { ...state, showsPreview: !state.showsPreview }
        : { ...state, status: span(`The preview needs ${PREVIEW_FROM} columns.`, "warning") };
    case "?":
      return {
        ...state,
        overlay: newPager([span("Keys", "title")], helpSections(), state.screen.width),
      };
    default:
      return entryKey(state, key);
  }
}

/** Esc undoes one thing at a time: the filter, then counts that are running, then the marks. */
function cleared(state: SessionState): SessionState {
  if (state.filter) return withRows({ ...moved(state, 0), filter: "" });
  const sizes = new Map([...state.sizes].filter(([, size]) => size.state === "done"));
  return sizes.size < state.sizes.size
    ? withRows({ ...state, sizes })
    : { ...state, marks: new Map() };
}

function filterKey(state: SessionState, key: Key): SessionState {
  const filter = edited(state.filter, key);
  if (filter !== undefined) return withRows({ ...state, filter, selectedKey: null });
  const closed = { ...state, input: undefined };
  if (key.name === "tab" || key.name === "backspace") return closed;
  if (key.name === "escape") return state.filter ? cleared(closed) : closed;
  if (key.name === "enter") return listKey(closed, key);
  return stepOf(key, 1) === undefined ? state : listKey(state, key);
}

function promptKey(
  state: SessionState,
  { kind, text }: { kind: "goto" | "keywords"; text: string },
  key: Key,
): SessionState {
  const typed = edited(text, key);
  if (typed !== undefined) return { ...state, input: { kind, text: typed } };
  const closed = { ...state, input: undefined };
  if (key.name !== "enter") {
    return key.name === "escape" || key.name === "backspace" ? closed : state;
  }
  if (kind === "keywords") return withColumns(closed, keywordsIn(text));
  try {
    return text.trim() ? goTo(closed, typedPlace(state, text)) : closed;
  } catch (error) {
    return { ...closed, status: span(failureText(asFailure(error)), "error") };
  }
}

function typedPlace(state: SessionState, text: string): Location {
  const place = resolveLocation(placeOf(state), text);
  if (place) return place;
  throw new Failure(
    "usage",
    "This URL cannot be browsed",
    "One with a ? or a # names a single object.",
  );
}
