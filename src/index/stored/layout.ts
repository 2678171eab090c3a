/**
 * The stored form of an index. Every later release must read it, so a change needs a new version.
 * These types are the index's own. They borrow only values, hints and the kinds of failure, which
 * the library promises never to rename.
 *
 * The file is Parquet. Its table is for other programs, and s3peek never reads it. What a search
 * needs lies between the row groups, in sections that Parquet readers pass over. A section is JSON in
 * one zstd frame with a checksum. The footer's metadata leads to the directory, the directory to the
 * sections of each group of files, and one of those to the blocks of saved headers.
 * @module
 */
import type { FailureKind } from "../../base/failure.ts";
import type { Hint } from "../../base/hint.ts";
import type { Scalar, Value } from "../../base/value.ts";

/** The version of the format that this release writes. */
export const INDEX_VERSION = 3;

/** The column of the time that each file's data stand for. No keyword's column can have a wildcard. */
export const TIME_BOUNDS = "*time bounds";

/** The key of the {@link Summary} in the footer's metadata. */
export const SUMMARY_KEY = "s3peek.index";

/** Where a section lies in the file, and its length once it is decompressed. */
export type SectionRange = [offset: number, length: number, size: number];

/** What an index is of. It is plain JSON, so that other programs can show it. */
export interface Summary {
  version: number;
  written_by: string;
  /** When the listing began. */
  created: string;
  /** Stdin is the URI `-`. */
  locations: { uri: string; glob: boolean }[];
  formats: string[];
  /** Whether the user chose the formats. */
  has_named_formats: boolean;
  keywords: string[];
  /** `number` counts from 1. */
  shard: { number: number; count: number } | null;
  /** For each format, the version of its saved headers. It is stated from version 3 on. */
  header_versions: Record<string, number>;
  /** For all that is derived from the saved headers, its revision. It is stated from version 3 on. */
  revisions: Record<string, number>;
  is_partial: boolean;
  files: number;
  directory: SectionRange;
}

/** The section that leads to all the others. */
export interface Directory {
  groups: GroupEntry[];
  /** For each folder that is a catalog, a section with its {@link StoredTile}s, as tagged JSON. */
  catalogs: { uri: string; tiles: SectionRange; isMargin?: boolean }[];
  /** What the listing skipped, or could not be sure of. */
  notes: StoredNote[];
}

/** A note of the run that made an index. Up to version 2, it has only its text. */
export interface StoredNote {
  text: string;
  level?: "warning" | "info";
  /** How the URI of each file that it concerns starts. */
  about?: string;
  /** Set where it bears only on a search of tables, or on one that counts their rows. */
  topic?: "tables" | "rows";
}

/** A file of a catalog, and the HEALPix tile that it holds. */
export interface StoredTile {
  path: string;
  order: number;
  pixel: bigint;
}

/** Some files that were listed one after another. */
export interface GroupEntry {
  files: number;
  /** Its smallest and largest URI, in key order. */
  range: [string, string];
  sections: { [Name in keyof GroupSections]: SectionRange };
  /** A {@link StoredColumn} for each common field and for some keywords. */
  columns: [keyword: string, section: SectionRange][];
}

/** The sections that every group has. */
export interface GroupSections {
  uris: string[];
  states: Coded<FileState>;
  versions: FileVersion[];
  sky: StoredSky;
  /** For each file, its images, if it is judged by those alone and none has a distortion. From revision 2 of `sky` on. */
  images: (StoredImage[] | 0)[];
  /** Each holds a {@link SavedFile} for each of so many files, as block.ts lays them out. */
  blocks: [files: number, block: SectionRange][];
}

/** An item for each file, where many files share one. */
export interface Coded<T> {
  items: T[];
  /** For each file, its item's index. */
  codes: number[];
}

/** What decides whether a search takes a file, and how it judges it. */
export interface FileState {
  /** The same for names that promise or allow the same formats. */
  ending: string;
  /** Its format's name, or the kind of the failure to read it. */
  content: string;
  /** Set where it has no bytes. */
  isEmpty?: boolean;
  /** Set where it was named by itself, and not found in a listing. */
  isNamed?: boolean;
  /** Set where its content was of no wanted format, so that the table has no row for it. */
  isSkipped?: boolean;
  /** Set where an update must read it, even if it has not changed. */
  needsRereading?: boolean;
  /** Set where it was read whole and is sound, so that its cells hold for every query. */
  facts?: StoredFacts;
  /** Set for a long text, whose summary has less than its cells, since a summary counts no rows. */
  isLong?: boolean;
}

/** What a scan says of a sound file, whatever it asks. */
export interface StoredFacts {
  summary: string[];
  omissions: StoredOmission[];
  caveats?: string[];
  copiedFrom?: string;
}

/** Something that was not read. With no cap, the file itself lacks it. */
export interface StoredOmission {
  what: string;
  cap?: { kind: string };
}

/** What shows that a file has changed. `table` is a digest of what its table's log says of it. */
export type FileVersion = [
  size: number | null,
  modified: number | null,
  etag: string | null,
  table?: string,
];

/** What one keyword gives for each file, where no HDU is picked. Each distinct answer is one cell. */
export interface StoredColumn {
  /** For each cell, all of it but its value. Null where only the saved headers have the answer. */
  forms: Coded<CellForm | null>;
  /** For each cell, its value as tagged JSON. */
  values: unknown[];
  /** For each file, its cell. */
  cells: number[];
}

/** How a keyword was found. */
export interface CellForm {
  /** The names of the matches, of which the first counts. */
  names: string[];
  comment?: string;
  differsInCase?: boolean;
  /** Set where the cell's value is a {@link CompoundValue}. */
  isCompound?: boolean;
  /** Why a common field is unknown. */
  unknown?: string;
  /** Why a common field's value may mislead. */
  caveat?: string;
  /** Set where the file states other values too, which only its saved headers have. */
  hasRivals?: boolean;
  /** The HDUs in which it was not looked for. */
  unsearched?: { pattern: string; isCertain: boolean; isRoutine?: boolean };
}

/** A value that a table shows, or a condition tests, as something else. */
export interface CompoundValue {
  value: Value;
  amount?: Value;
  tested?: Value;
}

/** Where on the sky each file lies. */
export interface StoredSky {
  /** For each file, the RA, Dec and radius of a circle around it. The radius is -1 where it has no place. */
  circles: number[];
  /** What is said of a file by a search that misses it: one for a point, and one for a circle. */
  misses: Coded<[Miss, Miss] | null>;
}

/** An image's HDU and its WCS. `linear` is the reference pixel, and then two rows of three terms. */
export type StoredImage = [
  index: number,
  name: string | null,
  version: number | null,
  isOnlyHdu: boolean,
  wcs: [
    projection: string,
    frame: "ICRS" | "FK5",
    size: [number, number],
    linear: [number, number, number, number, number, number, number, number],
    reference: [number, number],
    lonPole: number | null,
    latPole: number | null,
  ],
];

/** A file's coverage of a position that it does not hold. */
export interface Miss {
  unjudged: string[];
  caveats: string[];
  needsRadius?: boolean;
}

/** A failure as plain data. */
export interface SavedFailure {
  kind: FailureKind;
  message: string;
  detail: string;
  hint?: Hint;
}

/** All that a reader found in a file. With no format, it could not be read or was too large to keep. */
export interface SavedFile {
  format?: string;
  size?: number | null;
  modified?: number;
  /** Each has the type in its format's saved.ts. */
  headers?: unknown[];
  omissions?: StoredOmission[];
  caveats?: string[];
  /** What a peek would warn of. Up to version 2, this was not kept. */
  warnings?: string[];
  copiedFrom?: string;
  wentPastSample?: boolean;
  failure?: SavedFailure;
  /** Its values in a partitioned table, where only the table's log gives them. */
  partition?: Map<string, Scalar>;
}
