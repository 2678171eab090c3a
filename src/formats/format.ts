/**
 * What a format is. Each folder beside this file holds one, and mod.ts lists them.
 * @module
 */
import type { Failure } from "../base/failure.ts";
import type { Resources } from "../base/resources.ts";
import type { Hue, Section } from "../base/section.ts";
import type { Codec } from "../compression/mod.ts";
import type { SkyArea } from "../sky/area.ts";
import type { SkyTile } from "../sky/footprint.ts";
import type { ByteSource } from "../store/byte_source.ts";
import type { FolderSource } from "./folder_source.ts";
import type { Coverage, HeaderField, KeywordMatch, Part } from "./part.ts";
import type { TableField, TableFinder } from "./live_files.ts";
import type { Precedents } from "./precedents.ts";

/** What is known of a format before its code is loaded. */
export interface FormatKind {
  /** Its name in JSON, in options and in the type column. */
  name: string;
  label: string;
  hue: Hue;
  /** Endings of names that promise this format, so that other content is corrupt. */
  extensions?: string[];
  /** Endings that it shares with other kinds of file, so that the content must tell. */
  sharedExtensions?: string[];
  /** Whole names that promise it. */
  names?: string[];
  /** Whether an object's first bytes are of this format. */
  magic?(start: Uint8Array): boolean;
  /** Whether they could be. That counts only where nothing else, not even the name, tells more. */
  hint?(start: Uint8Array): boolean;
  /** Set where the header is at the end: an object that is named so is read from there. */
  tailMagic?(tail: Uint8Array): boolean;
  /** Set where its magic proves little, so that a fault in an unnamed object means "not this". */
  isGuessed?: boolean;
  /** Set where the reader parses bytes as they arrive, so that it need not wait for a whole read. */
  isEager?: boolean;
  /** Set where the reader tells how many bytes it needed, so that a scan first reads a few files. */
  teachesReadSize?: boolean;
  /** Set where a file may lack the magic, so that the name alone sends it to the reader. */
  trustsName?: boolean;
  /** Set where the reader jumps back and forth, so that a compressed file is decompressed whole. */
  seeks?: boolean;
  /** Set where the reader must know the size, so that a file of unknown size is read whole. */
  needsSize?: boolean;
  /** For a format of folders: files that mark one. Its reader may know one that has none. */
  markers?: string[];
  /** Set where such a folder is one object. It matches a chunk, which may be listed before any marker. */
  chunk?: RegExp;
  /** Matches a chunk whose markers start with a dot, which an index page may leave out. */
  unmarkedChunk?: RegExp;
  /** For a format of folders: a file that stands for one, with the folder and its path there as groups. */
  rootFile?: RegExp;
  /** For a format of folders: the key of a file that is one tile of the sky, with its catalog's folder as a group. */
  tileKey?: RegExp;
  /** Set where files with such names may be described by another file in their folder. */
  describedIn?: { file: string; names: RegExp };
  /** A format in which its newer files are stored. A user who names this one means those too. */
  includes?: string;
  /** Set where its reader works out a place on Earth and a time, which the first indexes did not keep. */
  readsExtent?: boolean;
  /** Set where it holds other files. */
  isArchive?: boolean;
  /** The options of its own that it takes. It is given no others. */
  takes?: (keyof OwnOptions)[];
  /** Whether `scan` takes it from a folder by default. */
  isScanned?: boolean;
  load(): Promise<{ format: Format<unknown> }>;
}

/** Picks one part of an object, such as a FITS HDU. */
export type HduSelector = { index: number } | { name: string; version?: number };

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
  /** Whether {@link Format.summary} will be shown. That is never a reason to count rows. */
  summary?: boolean;
  /** Whether {@link Format.covers} will be. */
  sky?: boolean;
  /** Set where the result will be saved, and must then serve {@link Format.replay} for any query. */
  isSaved?: boolean;
  /** Set where the conditions test only the file's own keywords. */
  filter?: ScanFilter;
  /** What earlier files needed. Without it, a reader reads each header that it begins to its end. */
  precedents?: Precedents;
}

/** A scan's conditions, for a reader that can tell early that a file will be dropped. */
export interface ScanFilter {
  keywords: string[];
  /** Whether the conditions fail with these values, and would also if any of them were missing. */
  fails(lookup: (keyword: string) => KeywordMatch[]): boolean;
  /** Whether some keyword has been found in no file so far, so that even such a file is searched. */
  seeksKeyword(): boolean;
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

/** A cap that kept a read cheap, and that an option lifts. */
export type Cap =
  /** The numbers of HDUs, columns, members, groups and arrays, and a TIFF's pages. */
  | { kind: "hdus" | "columns" | "members" | "arrays" | "pages" }
  /** The bytes read of a compressed FITS file or tar, of JSON, and of a text table by default or at most. */
  | { kind: "compressed-bytes" | "archive-bytes" | "json-bytes" | "text-sample" | "text-bytes" }
  /** What was not read of a dataset. */
  | { kind: "checkpoint" | "row-counts" | "footers" | "file-list" }
  | { kind: "byte-limit"; bytes: number };

/** Something that is missing from a result. */
export interface Omission {
  what: string;
  /** Unset where the file itself is incomplete, so that no option helps. */
  cap?: Cap;
}

/** What a reader has found so far. It outlives a failure, so that nothing read is lost. */
export interface PartialResult<Header> {
  headers: Header[];
  omissions: Omission[];
  warnings: string[];
  /** What was guessed or is unknown. Unlike other warnings, these bear on a scan's values. */
  caveats?: string[];
  /** Set where the headers come from a copy that may be out of date: `consolidated metadata`. */
  copiedFrom?: string;
  /** How many of the object's first bytes the reader used, if it can tell. */
  bytesNeeded?: number;
  /** Set where the file cannot meet a scan's conditions: the part that shows it. */
  ruledOutBy?: Part;
  /** Set where a scan's reader went on past the first read, at which a smaller query would stop. */
  wentPastSample?: boolean;
}

/** What a reader found, and why it stopped early if it did. */
export interface FinishedRead<Header> extends PartialResult<Header> {
  failure: Failure | null;
}

/** An object, decompressed. */
export interface OpenedObject {
  source: ByteSource;
  /** Its name, without a compression suffix. */
  name: string;
  /** Whether its name or the user promised this format. */
  isPromised?: boolean;
  /** Its last bytes, if they are at hand. */
  tail?: Uint8Array;
  /** The text of the file that describes it, where {@link FormatKind.describedIn} names one. */
  description?: string;
  resources: Resources;
}

/** An object that a part is copied out of. */
export interface ExtractSource {
  source: ByteSource;
  /** The bytes of a range that starts at or after the last read, however long it is. */
  stream(start: number, end: number): AsyncIterable<Uint8Array>;
  warn(sentence: string): void;
}

/** A member's bytes as they are stored, and the codec that decompresses them. */
export interface Member {
  name: string;
  source: ByteSource;
  codec?: Codec;
  /** Why it may not be the member that was meant. */
  warning?: string;
}

/** An entry of an archive's directory. */
export interface ArchivedFile {
  name: string;
  size: number;
  open(): Promise<Member>;
}

/** How much of a report is wanted. */
export interface View {
  /** `brief` is for a narrow pane. `whole` shortens and folds nothing. */
  detail: "brief" | "full" | "whole";
  /** Whether keywords picked what the headers hold. */
  isFiltered: boolean;
}

/** A format's reader, report and keywords. */
export interface Format<Header, Options extends ReadOptions = ReadOptions, Saved = Header> {
  /** Adds to `found` as it goes, so that a failure loses nothing. */
  read?(object: OpenedObject, found: PartialResult<Header>, options: Options): Promise<void>;
  /** The same for a folder. False if the folder is not of this format. */
  readFolder?(
    folder: FolderSource,
    found: PartialResult<Header>,
    options: Options,
  ): Promise<boolean>;
  /** What a person should see, most useful first. */
  report(headers: Header[], view: View): Section[];
  /** A header under its JSON names, where that is not the header itself. */
  data?(header: Header): object;
  /** What a scan judges: the file as one part, or each HDU that the query's pattern matches. */
  parts(headers: Header[], options: Options): Part[];
  /** The few keywords and common fields that say what the object is. */
  summary: string[];
  /** The parts that overlap an area of the sky. */
  covers?(headers: Header[], area: SkyArea, options: Options): Promise<Coverage>;
  /** For a folder: its files by the tile of the sky that each holds, if its metadata says so. */
  tilesOf?(folder: FolderSource): Promise<SkyTile[] | undefined>;
  /** A header as plain data for an index, where it is not that already. Every later release must read it. */
  save?(header: Header): Saved;
  /**
   * What {@link read} would find for a query, given what it found when it read everything. Without
   * this method, the two are the same.
   */
  replay?(
    whole: FinishedRead<Saved>,
    options: Options & { query: ScanQuery },
  ): FinishedRead<Header> | Promise<FinishedRead<Header>>;
  /** For a folder: what finds the tables that keep a log of its files. */
  tablesOf?(folder: FolderSource): TableFinder;
  /** Whether the text of another file describes the file of this name. */
  describes?(text: string, name: string): boolean;
  /** For an archive: the member that was asked for, or the only one. Undefined where there are several. */
  member?(
    source: ByteSource,
    wanted: string | undefined,
    options: Options,
  ): Promise<Member | undefined>;
  /** For an archive whose members can be read in any order: all of them. */
  files?(source: ByteSource, options: Options): Promise<ArchivedFile[]>;
  /** A header's lines as the file stores them. */
  cards?(header: Header): Promise<string[]>;
  /** A valid file of this format that holds one HDU of the object. */
  extract?(object: ExtractSource, hdu: HduSelector): AsyncGenerator<Uint8Array>;
  /** How a viewer should open it. */
  viewAs?(headers: Header[]): "image" | "table";
}

/** A result with nothing in it. */
export function emptyResult<Header>(): PartialResult<Header> {
  return { headers: [], omissions: [], warnings: [] };
}
