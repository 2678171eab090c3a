import type { FormatKind } from "../../formats/kind.ts";
import type { InTable, TableWatcher } from "../../quicklook/live_entries.ts";
import type { TargetArea } from "../../sky/area.ts";
import type { Hit } from "../../sky/footprint.ts";
import { type Location, uriOf } from "../../store/location.ts";
import type { Entry } from "../../store/store.ts";

/** What a live scan and an index both know of a file without its headers. */
export interface NamedFile {
  readonly location: Location;
  readonly uri: string;
  readonly inTable?: InTable;
  /** Taken for an object by its name alone. Parquet datasets are folders with such names. */
  readonly isUnchecked?: boolean;
}

/** What a file's name says of whether it counts. It is empty where the file counts in any case. */
export interface NameChoice {
  /** Set where only the content can tell whether it is one of these, and so whether it counts. */
  mayBe?: FormatKind[];
  /** Set for a name with no extension, of which only so many are tried. */
  isProbe?: boolean;
  /** Set where its name promises no format, and it counts only because all of its folder does. */
  isBystander?: boolean;
}

/** A file that a scan may read: an object, or a folder that is read as one. */
export interface Candidate extends NamedFile, NameChoice {
  /** Set where a catalog's metadata has shown which targets it holds. */
  hits?: Hit[];
  /** What the listing said of it, if one did. */
  listed?: Entry;
}

/** The candidate at a location. */
export function candidateAt(location: Location): Candidate {
  return { location, uri: uriOf(location) };
}

/** Set where the rows of tables are taken. Each must then come once, and none that a table has deleted. */
export interface RowChoice {
  /** What a catalog's tiles must overlap. */
  area?: TargetArea;
  /** The columns that the user takes for RA and Dec. A catalog's tiles say nothing of any but its own. */
  position: { ra?: string; dec?: string };
  /** Filled in by the selection. A dataset may have no file to give, and a catalog's index has no rows. */
  met: { dataset?: boolean; catalogExtra?: boolean };
}

/** Sees all that a scan chooses its files from. */
export interface ListingWatcher extends TableWatcher {
  /** Some objects below a location. A folder among them is one object, of the format that `formatOf` gives. */
  onListed(
    location: Location,
    entries: Entry[],
    formatOf: (folder: string) => FormatKind | undefined,
  ): void;
  /** A file of an index that the search takes. */
  onIndexed(uri: string, format: string, size: number | null): void;
  /** Gives those of the listed files that are to be read. */
  choose(candidates: AsyncIterable<Candidate>): AsyncGenerator<Candidate>;
}
