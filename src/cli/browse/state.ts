import type { Section } from "../../base/section.ts";
import type { Value } from "../../base/value.ts";
import type { SortKey } from "../../listing/order.ts";
import type { RoughTotal } from "../../listing/usage.ts";
import type { Share } from "../../presign/share.ts";
import type { Location } from "../../store/location.ts";
import type { Entry } from "../../store/store.ts";
import type { Line, Span } from "../render/line.ts";
import type { Layout } from "../render/sections.ts";

/** How many entries load by themselves, and how many more each time the user asks. */
export const LOAD_CAP = 20_000;

/** The narrowest screen that has room for the preview pane. */
export const PREVIEW_FROM = 100;

/** A key press: a named key such as `up` or `ctrl-c`, or a character. */
export interface Key {
  name: string;
  isText: boolean;
}

/** What has been loaded of a folder. */
export interface Folder {
  /** New for each load, so that a request belongs to one of them. */
  id: number;
  /** In the store's order. */
  entries: Entry[];
  /** The token for the next page. */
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
}

/** A long text on the whole screen: a header, a file's facts, or the help. */
export interface Pager {
  kind: "pager";
  title: Line;
  sections: Section[];
  /** The sections at the screen's width, or uncut while `isWide`. */
  layout: Layout;
  isWide: boolean;
  top: number;
  left: number;
  search: string;
  isTyping: boolean;
  /** Unset for the help. */
  object?: Location;
  /** The cap on HDUs for the read that is running. Unset once it is done. */
  loading?: number;
  hasMoreParts: boolean;
  /** Whether to go to the next part when it has loaded. */
  stepsOn: boolean;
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

/** All that the browser knows. It lives in memory alone. */
export interface SessionState extends Visit {
  /** The folders above this one, as the user left them. */
  history: Visit[];
  /** The folder's entries as shown: sorted and filtered. */
  rows: Entry[];
  cursor: number;
  sort: SortKey;
  /** The keyword column that rows are sorted by, in place of `sort`. */
  sortColumn?: number;
  isReversed: boolean;
  /** The keywords that are columns of the list, and the place where the user asked for them. */
  columns: { keywords: string[]; askedIn?: string };
  /** By URI, in any folder. */
  marks: ReadonlyMap<string, Location>;
  /** By URI. */
  sizes: ReadonlyMap<string, FolderSize>;
  /** The line that is being typed, if any. */
  input?: { kind: "filter" } | { kind: "goto" | "keywords"; text: string };
  overlay?: Pager | ShareBox;
  status?: Span;
  /** URIs that wait to be copied. */
  copying?: string[];
  showsPreview: boolean;
  /** By URI, oldest first. */
  previews: ReadonlyMap<string, Line[]>;
  screen: { width: number; height: number };
  /** Counts up while something loads, to turn the spinner. */
  tick: number;
  /** The last folder id handed out. */
  loads: number;
  defaults: { expiry: string; maxHdus: number };
  isOver: boolean;
}

/** All that can happen. */
export type SessionEvent =
  | { type: "key"; key: Key }
  | { type: "resize"; width: number; height: number }
  | { type: "tick" }
  | { type: "page"; prefix: string; entries: Entry[]; next?: string; requesterPays: boolean }
  | { type: "listing failed"; error: string }
  | { type: "preview"; uri: string; lines: Line[] }
  | { type: "document"; title: Line; sections: Section[]; hasMoreParts: boolean; error?: string }
  | { type: "cells"; cells: [string, Cells][] }
  | { type: "size"; uri: string; size?: FolderSize; error?: string }
  | { type: "link"; link: Share & { copied: string } }
  | { type: "overlay failed"; error: string }
  | { type: "notice"; sentence: string }
  | { type: "copied"; status: Span };

/** The place that a visit shows. */
export function placeOf({ scheme, bucket, prefix }: Visit): Location {
  return { scheme, bucket, key: prefix };
}

/** Where names start in this visit's keys. */
export function nameStart({ prefix }: Visit): number {
  return prefix.lastIndexOf("/") + 1;
}

/** The entry under the cursor. */
export function selected({ rows, cursor }: SessionState): Entry | undefined {
  return rows[cursor];
}

/** Whether rows run from high to low. Sizes and dates do so first, as that is what people look for. */
export function isDescending({ sort, sortColumn, isReversed }: SessionState): boolean {
  return (sort === "name" || sortColumn !== undefined) === isReversed;
}

/** Whether pages are being fetched. */
export function isLoading({ isComplete, error, entries, cap }: Folder): boolean {
  return !isComplete && !error && entries.length < cap;
}

/** The width of the preview's text. Zero where the pane is not on screen. */
export function paneWidth({ showsPreview, screen: { width } }: SessionState): number {
  return showsPreview && width >= PREVIEW_FROM ? Math.max(40, Math.floor(width * 0.4) - 2) : 0;
}

/** The rows between the title and the status line. */
export function bodyHeight({ screen }: SessionState): number {
  return Math.max(1, screen.height - 3);
}

/** The rows that entries get. A low screen does without the column titles. */
export function listHeight(state: SessionState): number {
  return bodyHeight(state) - (state.screen.height >= 14 ? 1 : 0);
}

/** A number moved into a range. The lower bound wins where the range is empty. */
export function clamp(value: number, min: number, max: number): number {
  return Math.max(min, Math.min(value, max));
}
