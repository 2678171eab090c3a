import { byKey, type Entry } from "../store/store.ts";

/** The orders that a listing can be shown in. */
export const SORT_KEYS = ["name", "size", "date"] as const;

/** One of {@link SORT_KEYS}. */
export type SortKey = (typeof SORT_KEYS)[number];

/** Smallest or oldest first, with folders, which have neither size nor date, before all. */
export const ENTRY_ORDER: Record<SortKey, (a: Entry, b: Entry) => number> = {
  name: byKey,
  size: (a, b) => (a.size ?? a.roughSize ?? -1) - (b.size ?? b.roughSize ?? -1),
  date: (a, b) => (a.modified ?? -1) - (b.modified ?? -1),
};
