import { isFolderKey } from "../store/location.ts";

/** The key as a folder's. */
export function asFolder(key: string): string {
  return isFolderKey(key) ? key : `${key}/`;
}

/**
 * `dir` means `dir/` where that exists, and otherwise the names that start with it. `open` gives
 * undefined for a prefix that has nothing.
 */
export async function folderFirst<T>(
  key: string,
  open: (prefix: string) => Promise<T | undefined>,
): Promise<{ prefix: string; content: T } | undefined> {
  for (const prefix of new Set([asFolder(key), key])) {
    const content = await open(prefix);
    if (content !== undefined) return { prefix, content };
  }
}

/** What a location may name. Each gives undefined where there is no such thing. */
export interface Meanings<T> {
  /** Unset where the location is no glob. */
  matches?(): Promise<T | undefined>;
  folder(): Promise<T | undefined>;
  object(): Promise<T | undefined>;
  startOfNames(): Promise<T | undefined>;
}

/** A key names a glob's matches, else a folder, else one object, else the keys that start with it. */
export async function firstMeaning<T>(key: string, meanings: Meanings<T>): Promise<T | undefined> {
  const many = await meanings.matches?.() ?? await meanings.folder();
  if (many !== undefined || isFolderKey(key)) return many;
  return await meanings.object() ?? await meanings.startOfNames();
}
