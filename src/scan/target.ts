import type { FormatKind } from "../formats/format.ts";
import { formatByName } from "../formats/mod.ts";
import { type Location, uriOf } from "../store/location.ts";

/** An object, or a folder that is read as one thing. */
export interface Target {
  location: Location;
  uri: string;
  /** Taken for an object by its name alone. Parquet datasets are folders with such names. */
  isUnchecked?: boolean;
  /** Set where only the content can tell whether it is one of these, and so whether it counts. */
  mayBe?: FormatKind[];
  /** Set for a name with no extension, of which only so many are tried. */
  isProbe?: boolean;
  /** Set where a catalog's metadata has shown that it holds the position. */
  isCovering?: boolean;
}

/** The target at a location. */
export function targetAt(location: Location): Target {
  return { location, uri: uriOf(location) };
}

/** Whether a folder's name says that it is read as one thing, as that of a store of arrays does. */
export function isFolderTarget(key: string): boolean {
  return formatByName(key.replace(/\/$/, ""))?.markers !== undefined;
}

/** The first such folder on a path, with its slash. */
export function folderTargetAbove(path: string): string | undefined {
  for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
    if (isFolderTarget(path.slice(0, end))) return path.slice(0, end + 1);
  }
}
