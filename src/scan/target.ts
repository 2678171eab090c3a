import type { FormatKind } from "../formats/format.ts";
import type { InTable } from "../quicklook/live_entries.ts";
import { type Location, uriOf } from "../store/location.ts";
import type { Entry } from "../store/store.ts";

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
  inTable?: InTable;
  /** What the listing said of it, if one did. */
  listed?: Entry;
}

/** The target at a location. */
export function targetAt(location: Location): Target {
  return { location, uri: uriOf(location) };
}
