/**
 * What passes between the thread that reads files and the one that assembles the index.
 * @module
 */
import type { Note } from "../../base/hint.ts";
import type { ScopedNote } from "../../scan/notes/tallies.ts";
import type { SkyTile } from "../../sky/footprint.ts";
import type { Location } from "../../store/location.ts";
import type { FileVersion, SavedFile, Summary } from "../stored/layout.ts";
import type { Versions } from "../stored/revisions.ts";

/** What an index is of, as far as that is known before it is written. */
export type Subject = Omit<
  Summary,
  "version" | "written_by" | keyof Versions | "is_partial" | "files" | "directory"
>;

/** A file that has been read, now or for an earlier index. */
export interface ReadFile {
  uri: string;
  location: Location;
  version: FileVersion;
  saved: SavedFile;
  isListed: boolean;
  /** False where its content turned out to be of no wanted format. */
  isWanted: boolean;
  /** Whether it came from the earlier index. */
  isKept: boolean;
}

/** A folder whose own metadata says which of its files hold a position. */
export interface FoundCatalog {
  uri: string;
  tiles: SkyTile[];
  isMargin: boolean;
}

/** The next things to add to an index. */
export interface Batch {
  files: ReadFile[];
  catalogs: FoundCatalog[];
  /** Set in the last batch. Its notes are for each search to repeat. */
  ending?: { isPartial: boolean; notes: ScopedNote[] };
}

/** The answer to a batch. */
export interface Progress {
  bytes: Uint8Array;
  /** The files so far. `kept` came from the earlier index, unread. */
  count: { files: number; kept: number; failed: number };
  /** After the last batch, what should be said of the files. */
  notes: Note[];
}
