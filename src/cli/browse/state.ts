import type { Note } from "../../base/hint.ts";
import type { Section } from "../../base/section.ts";
import type { Value } from "../../base/value.ts";
import type { SortKey } from "../../listing/order.ts";
import type { RoughTotal } from "../../listing/usage.ts";
import type { Share } from "../../presign/share.ts";
import type { Input } from "../../scan/select/input.ts";
import type { Location } from "../../store/location.ts";
import { type Entry, locationOf } from "../../store/store.ts";
import type { Program } from "../hand_off/programs.ts";
import type { HandOff } from "../hand_off/run.ts";
import { type Line, type Span, span } from "../render/line.ts";
import type { Layout } from "../render/sections.ts";
import type { SearchQuery } from "./search_query.ts";

/** How many entries load by themselves, and how many more each time the user asks. */
export const LOAD_CAP = 20_000;

/** The narrowest screen on which the preview is beside the list. */
const BESIDE_FROM = 100;
/** The smallest screen that has room for it below the list. */
export const PREVIEW_FROM = { width: 60, height: 20 };
/** There it has at least this many rows, with the line above it. */
const MIN_PANE_HEIGHT = 8;

/** A key press: a named key such as `up` or `ctrl-c`, or a character. */
export interface Key {
  name: string;
  isText: boolean;
  /** For a click or the wheel, the cell that the pointer is on, counted from 0. */
  at?: { x: number; y: number };
}

/** A row of the list: an entry of a folder, or a match of a search. */
export interface ListEntry extends Entry {
  match?: {
    /** A table's log may name a file that lies outside the folder, so the key does not tell. */
    location: Location;
    /** The value for each of the search's columns. */
    values: Value[];
    /** The number or name of the HDU that matched, where that is not the whole file. */
    hdu?: string;
    error?: string;
  };
}

/** What has been loaded of a folder. */
export interface Folder {
  /** New for each load, so that a request belongs to one of them. */
  id: number;
  /** In the store's order. */
  entries: ListEntry[];
  /** The token from which the listing can go on. Without one, it starts again and skips what is here. */
  next?: string;
  isComplete: boolean;
  /** Pages load by themselves up to this many entries. */
  cap: number;
  error?: string;
  requesterPays: boolean;
  /** The keyword columns of the entries that have been read, by key. */
  cells: ReadonlyMap<string, Cells>;
}

/** An entry's value for each keyword column. */
export type Cells = Value[] | "failed";

/** What has been counted below a folder. */
export interface FolderSize extends RoughTotal {
  folder: Location;
  state: "counting" | "done";
  /** The totals of the folders below it, by key. */
  below?: ReadonlyMap<string, RoughTotal>;
}

/** How far a search has come. */
export interface SearchProgress {
  /** The titles of the matches' values. */
  columns: string[];
  count: { read: number; matched: number; failed: number };
  /** What the scan has to say once it has ended. */
  notes: Note[];
  /** The scan command that gives the same files. */
  command?: string;
}

/** A search, whose matches are the entries of a visit. */
export interface Search extends SearchProgress {
  query: SearchQuery;
  state: "running" | "stopped" | "done";
  error?: string;
}

/** A folder, and the user's place in it. */
export interface Visit {
  /** Empty for the bucket list and for local folders. */
  bucket: string;
  /** A folder's key, or the start of some names in one. */
  prefix: string;
  /** The key that the cursor is on, or that it goes to once that has loaded. */
  selectedKey: string | null;
  scheme: Location["scheme"];
  folder: Folder;
  filter: string;
  /** The first row on screen. */
  top: number;
  /** Set where the entries are a glob's matches. `prefix` is then the folder above its wildcards. */
  glob?: Location;
  search?: Search;
}

/** A keyword that can be typed, with its value in one file. */
export interface Offer {
  keyword: string;
  value?: Value;
}

/** A line that is being typed. */
export interface LineInput {
  kind: "goto" | "keywords" | "search";
  text: string;
  /** Files and folders, of which the first with a header gives the keywords that are offered. */
  samples?: Location[];
  /** Unset until a sample has been read. */
  offers?: { all: Offer[]; source: Span; fileName?: string };
  /** Which of the offers that fit the text Tab would take. */
  choice: number;
  /** Which earlier search the text is, counted back from the last. */
  recalled?: number;
}

/** What a pager goes to once more parts have loaded. */
export type PagerGoal =
  | { kind: "next part" }
  | { kind: "part"; text: string }
  | { kind: "match"; from: number };

/** A long text on the whole screen: a header, a file's facts, a search's notes, or the help. */
export interface Pager {
  kind: "pager";
  title: Line;
  sections: Section[];
  /** Set for a picture, which takes the place of the sections. */
  draw?(width: number): Line[];
  /** The sections at the screen's width, or uncut while `isWide`. */
  layout: Layout;
  isWide: boolean;
  top: number;
  left: number;
  search: string;
  /** The line that is being typed, if any. */
  typing?: { kind: "search" } | { kind: "part"; text: string };
  /** Unset for the help and for notes. */
  object?: Location;
  /** Set where it shows the object's first rows, and not its header. */
  showsRows?: boolean;
  /** Set where it shows the summary of a folder or a glob. */
  summarises?: Input;
  /** How far the loading of that is. */
  progress?: string;
  /** What `c` copies, where that is no object's URI. */
  copyable?: string;
  /** The pager that the help was opened from. */
  under?: Pager;
  /** The cap on HDUs for the read that is running. Unset once it is done. */
  loading?: number;
  hasMoreParts: boolean;
  /** Set where something was left out that no further load brings. */
  isPartial: boolean;
  goal?: PagerGoal;
}

/** A link, or the wait for one. */
export interface ShareBox {
  kind: "share";
  objects: Location[];
  /** Whether the link is to a Firefly viewer. */
  isViewer: boolean;
  /** The pager that it was opened from. */
  under?: Pager;
  expiry: string;
  link?: Share & { copied: string };
  showsQr: boolean;
  top: number;
}

/** The choice of a program to open objects with. */
export interface OpenMenu {
  kind: "open";
  objects: Location[];
  cursor: number;
  /** The pager that it was opened from. */
  under?: Pager;
}

/** What holds for a whole run of the browser. */
export interface BrowserOptions {
  expiry: string;
  maxHdus: number;
  programs: Program[];
  hasStampViewer?: boolean;
  /** Makes Enter end the browser with the chosen objects. */
  picks?: boolean;
  /** Set where a search is answered from an index. */
  index?: Location;
}

/** All that the browser knows. It lives in memory alone. */
export interface SessionState extends Visit {
  /** The folders above this one, as the user left them. */
  history: Visit[];
  /** The folder's entries as shown: sorted and filtered. */
  rows: ListEntry[];
  cursor: number;
  sort: SortKey;
  /** The title of the column of values that rows are sorted by, in place of `sort`. */
  sortColumn?: string;
  isReversed: boolean;
  /** The keywords that are columns of the list, and the place where the user asked for them. */
  columns: { keywords: string[]; askedIn?: string };
  /** By URI, in any folder. */
  marks: ReadonlyMap<string, Location>;
  /** By URI. */
  sizes: ReadonlyMap<string, FolderSize>;
  input?: { kind: "filter" } | LineInput;
  overlay?: Pager | ShareBox | OpenMenu;
  status?: Span;
  /** Lines that wait to be copied. */
  copying?: string[];
  /** The programs that are running, by an id of their own. `waiting` counts those not yet started. */
  handOffs: ReadonlyMap<number, HandOff & { waiting: number; progress?: string }>;
  /** The searches of this run, the last first. */
  searches: string[];
  showsPreview: boolean;
  /** How far the preview of one entry is scrolled. */
  previewScroll?: { key: string; top: number };
  /** By URI, oldest first. */
  previews: ReadonlyMap<string, Line[]>;
  screen: { width: number; height: number };
  /** Counts up while something loads, to turn the spinner. */
  tick: number;
  /** The last id that was given to a folder or a hand-off. */
  loads: number;
  options: BrowserOptions;
  isOver: boolean;
  /** What the user chose, where Enter picks. */
  picked?: Location[];
}

/** A header that has been read for the pager. */
export interface Document
  extends Pick<Pager, "title" | "sections" | "draw" | "hasMoreParts" | "isPartial"> {
  error?: string;
}

/** All that can happen. */
export type SessionEvent =
  | { type: "key"; key: Key }
  | { type: "resize"; width: number; height: number }
  | { type: "tick" }
  | {
    type: "page";
    prefix: string;
    entries: Entry[];
    next?: string;
    isLast: boolean;
    requesterPays: boolean;
  }
  | { type: "listing failed"; error: string }
  | { type: "preview"; uri: string; lines: Line[] }
  | { type: "document" } & Document
  | { type: "progress"; text: string }
  | { type: "cells"; cells: [string, Cells][] }
  | { type: "size"; uri: string; size?: FolderSize; error?: string }
  | { type: "offers"; offers: LineInput["offers"] }
  | {
    type: "matches";
    /** The id of the search's folder. */
    id: number;
    entries: ListEntry[];
    progress: SearchProgress;
    /** Set on the last event of a search. */
    end?: { state: "stopped" | "done"; error?: string };
  }
  | { type: "link"; link: Share & { copied: string } }
  | { type: "hand-off"; id: number; waiting: number; isOver: boolean; status?: Span }
  | { type: "saving"; id: number; progress: string }
  | { type: "overlay failed"; error: string }
  | { type: "notice"; sentence: string }
  | { type: "copied"; status: Span };

/** The location that a visit shows. */
export function shownLocation({ scheme, bucket, prefix }: Visit): Location {
  return { scheme, bucket, key: prefix };
}

/** The object or folder that a row of a visit stands for. */
export function objectOf(visit: Visit, entry: ListEntry): Location {
  return entry.match?.location ?? locationOf(shownLocation(visit), entry);
}

/** Where names start in this visit's keys. */
export function nameStart({ prefix }: Visit): number {
  return prefix.lastIndexOf("/") + 1;
}

/** The entry under the cursor. */
export function selected({ rows, cursor }: SessionState): ListEntry | undefined {
  return rows[cursor];
}

/** The session with a warning on its status line. */
export function warned(state: SessionState, text: string): SessionState {
  return { ...state, status: span(text, "warning") };
}

/** Whether rows run from high to low. Sizes and dates do so first, as that is what people look for. */
export function isDescending({ sort, sortColumn, isReversed }: SessionState): boolean {
  return (sort === "name" || sortColumn !== undefined) === isReversed;
}

/** Whether pages are being fetched. */
export function isLoading({ isComplete, error, entries, cap }: Folder): boolean {
  return !isComplete && !error && entries.length < cap;
}

/** Where the preview goes on a screen. Undefined where it has no room. */
export function paneSide(
  { width, height }: SessionState["screen"],
): "beside" | "below" | undefined {
  if (width >= BESIDE_FROM) return "beside";
  return width >= PREVIEW_FROM.width && height >= PREVIEW_FROM.height ? "below" : undefined;
}

/** The first cell of the preview's frame, and the room for its text. Undefined where it is not on screen. */
export function paneOf(
  state: SessionState,
): { x: number; y: number; width: number; height: number } | undefined {
  const { screen, showsPreview, folder: { entries } } = state;
  const [side, body] = [showsPreview && paneSide(screen), bodyHeight(state)];
  if (side === "beside") {
    const width = Math.max(40, Math.floor(screen.width * 0.4) - 2);
    return { x: screen.width - width - 2, y: 0, width, height: body };
  }
  // An empty list needs its room to say why.
  if (side !== "below" || entries.length === 0) return;
  const y = Math.min(entries.length + 1, body - Math.max(MIN_PANE_HEIGHT, Math.floor(body / 3)));
  return { x: 0, y, width: screen.width - 2, height: body - y - 1 };
}

/** The rows between the title and the status line. */
export function bodyHeight({ screen }: SessionState): number {
  return Math.max(1, screen.height - 3);
}

/** The rows that entries get. */
export function listHeight(state: SessionState): number {
  return (paneOf(state)?.y || bodyHeight(state)) - titleRows(state);
}

/** The rows of the column titles, which a low screen does without. */
export function titleRows({ screen }: SessionState): number {
  return screen.height >= 14 ? 1 : 0;
}

/** A number moved into a range. The lower bound wins where the range is empty. */
export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}
