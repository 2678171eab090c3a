/**
 * A search in the session's state. Its matches are a visit of their own, above the folder's.
 * @module
 */
import { cell, remarks, type Section } from "../../base/section.ts";
import { counted, grouped } from "../../base/units.ts";
import { span } from "../render/line.ts";
import { noteText } from "../render/wording.ts";
import { newVisit, visitOf, withRows } from "./navigate.ts";
import { newPager } from "./pager.ts";
import type { SearchQuery } from "./search_query.ts";
import {
  type Search,
  type SessionEvent,
  type SessionState,
  shownLocation,
  type Visit,
} from "./state.ts";

/** Starts a search below the current folder. It takes the place of the search on screen, if any. */
export function withSearch(state: SessionState, query: SearchQuery): SessionState {
  const loads = state.loads + 1;
  const visit = newVisit(shownLocation(state), loads);
  const count = { read: 0, matched: 0, failed: 0 };
  return withRows({
    ...state,
    ...visit,
    folder: { ...visit.folder, isComplete: true, requesterPays: state.folder.requesterPays },
    glob: state.glob,
    search: { query, state: "running", columns: [], count, notes: [] },
    history: state.search ? state.history : [...state.history, visitOf(state)],
    loads,
  });
}

/** Adds matches to their search. Its last ones may come after the user has gone into one of them. */
export function withMatches(
  state: SessionState,
  { id, entries, progress, end }: SessionEvent & { type: "matches" },
): SessionState {
  const updated = <T extends Visit>(visit: T): T => {
    const { folder, search } = visit;
    if (folder.id !== id || !search) return visit;
    return {
      ...visit,
      folder: entries.length > 0 ? { ...folder, entries: folder.entries.concat(entries) } : folder,
      search: { ...search, ...progress, ...end },
    };
  };
  const next = withRows({ ...updated(state), history: state.history.map(updated) });
  const { overlay, search, folder } = next;
  const showsNotes = overlay?.kind === "pager" && overlay.copyable !== undefined && !overlay.typing;
  return showsNotes && search && folder.id === id ? withSearchNotes(next, search) : next;
}

/** How many files a search has read and matched, as words. */
export function searchCountText({ count }: Search, isIndexed: boolean): string {
  const failed = count.failed > 0 ? `, ${grouped(count.failed)} unreadable` : "";
  const verb = isIndexed ? "searched" : "read";
  return `${counted(count.read, "file")} ${verb}, ${grouped(count.matched)} matched${failed}`;
}

/** The notes of a search that are not routine, as text. */
export function warningsOf({ notes }: Search): string[] {
  return notes.filter(({ level }) => level !== "info").map(noteText);
}

/** Opens a page with the search's command and its notes. */
export function withSearchNotes(state: SessionState, search: Search): SessionState {
  const { command = "", notes, error } = search;
  const count = searchCountText(search, state.options.index !== undefined);
  const outcome = {
    running: `${count} so far. The notes come when the search ends.`,
    stopped: `${count}. The search was stopped, so other files may match too.`,
    done: `${count}.`,
  }[search.state];
  const sections: Section[] = [
    { kind: "text", title: "The same search as a command", lines: [[cell(command, "key")]] },
    remarks([outcome], "dim"),
    remarks(error ? [error] : [], "error"),
    ...warningsOf(search).map((text) => remarks([text])),
    ...notes.filter(({ level }) => level === "info").map((note) =>
      remarks([noteText(note)], "dim")
    ),
  ];
  const pager = newPager([span("About this search", "title")], sections, state.screen.width);
  return { ...state, overlay: { ...pager, copyable: command } };
}
