/**
 * What a reader is asked for.
 * @module
 */
import type { SkyArea } from "../sky/area.ts";
import type { TableField } from "./live_files.ts";
import type { HeaderField, KeywordMatch } from "./part.ts";
import type { ReadSizeHistory } from "./read_size_history.ts";

/** Picks one part of an object, such as a FITS HDU. */
export type HduSelector =
  /** A scan leaves out the empty primary HDU that fpack adds, unless the number `isAsStored`. */
  | { index: number; isAsStored?: boolean }
  | { name: string; version?: number };

/** Picks every HDU whose name and version match these wildcard patterns. */
export interface HduPattern {
  names: string;
  versions?: string;
}

/** What a scan wants of each file. A reader may skip all else, and must read on until it is found. */
export interface ScanQuery {
  /** The file's own keywords. */
  keywords: string[];
  fields: HeaderField[];
  /** Set where each HDU that matches is a part. */
  hdus?: HduPattern;
  /** Whether the format's summary will be shown. That is never a reason to count rows. */
  summary?: boolean;
  /** Whether it will be asked which of its parts hold a position. */
  sky?: boolean;
  /** In a search by position, what is searched for. What lies far from it need not be read. */
  area?: SkyArea;
  /** Set where images will be cut, which takes their whole headers and those of these companions. */
  cutsImages?: { companions: string[] };
  /** Set where a table's rows will be read, which takes its whole header. */
  readsRows?: boolean;
  /** Set where the file is checked, which takes all of its headers. */
  checks?: boolean;
  /** Set where the result will be saved, and must then serve any query. */
  isSaved?: boolean;
  /** Set where some filter tests only the file's own keywords. */
  earlyTest?: ScanEarlyTest;
  /** What earlier files needed. Without it, a reader reads each header that it begins to its end. */
  history?: ReadSizeHistory;
}

/** A test of keywords, by which a reader can tell early that a file will be dropped. */
export interface EarlyTest {
  keywords: string[];
  /** Whether it fails with these values, and would also if any of them were missing. */
  fails(lookup: (keyword: string) => KeywordMatch[]): boolean;
}

/** The early test of one scan. */
export interface ScanEarlyTest extends EarlyTest {
  /** Whether some keyword has been found in no file so far, so that even such a file is searched. */
  seeksKeyword(): boolean;
}

/** Lets a reader of headers and a reader of data share one pass through a compressed object. */
export interface Passing {
  /** To be called after each header, before its data are skipped. */
  onHeader(): Promise<void>;
  /** Whether the object says that it ends at this offset, so that nothing is gained by reading on. */
  endsAt(offset: number): Promise<boolean>;
}

/** The options that every format takes. */
export interface ReadOptions {
  /** Patterns for the cards, paths or columns to keep. Empty for all. */
  keywords: string[];
  /** The most bytes to fetch. It also raises size limits, and makes text readers go that far. */
  maxBytes?: number;
  /** Lifts the caps that keep a default peek cheap. */
  all?: boolean;
  /** Lowers those caps, for a read that nobody asked for. */
  isPreview?: boolean;
  /** Set in a scan. */
  query?: ScanQuery;
  /** Set where the object can only be read from its start, and its data are wanted too. */
  passing?: Passing;
}

/** The options of a format that has HDUs. */
export interface HduOptions extends ReadOptions {
  hdu?: HduSelector;
  maxHdus?: number;
  /** Shows a tile-compressed image as the table that stores it. */
  compressed?: boolean;
}

/** The options of a format that has columns. */
export interface TableOptions extends ReadOptions {
  maxColumns?: number;
  /** Set for a file of a table whose names for its columns may differ from the file's. */
  tableFields?: TableField[];
  /** For a folder: the file of metadata to read, in place of the current one. */
  rootFile?: string;
}

/** The options of a format that lists members. */
export interface ArchiveOptions extends ReadOptions {
  maxMembers?: number;
}

/** The options that only some formats take. A cap that is unset does not apply. */
export type OwnOptions = Omit<HduOptions & TableOptions & ArchiveOptions, keyof ReadOptions>;
