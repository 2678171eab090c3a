/**
 * What only some formats can do. Code outside formats/ asks whether a format has a capability, and
 * never which format it is.
 * @module
 */
import type { Codec } from "../compression/mod.ts";
import type { SkyArea } from "../sky/area.ts";
import type { SkyTile } from "../sky/footprint.ts";
import type { ByteSource } from "../store/byte_source.ts";
import type { Tape } from "../store/tape.ts";
import type { Findings } from "./findings.ts";
import type { FolderSource } from "./folder_source.ts";
import type { TableFinder } from "./live_files.ts";
import type { HduSelector } from "./options.ts";
import type { Coverage } from "./part.ts";
import type { PartialResult } from "./result.ts";
import type { StoredImage } from "./stored_image.ts";
import type { StoredTable, TableSource } from "./stored_table.ts";

/** Gives a capability. Its code may be loaded only then, so that a peek starts no slower for it. */
export type Capability<T> = () => T | Promise<T>;

/** A capability that is loaded once, since a scan would ask the module loader for each file. */
export function lazily<T>(load: () => Promise<T>): () => Promise<T> {
  let loading: Promise<T> | undefined;
  return () => loading ??= load();
}

/** The capabilities that a format may have. */
export interface Capabilities<Header, Options> {
  sky?: Capability<SkySearch<Header, Options>>;
  hdus?: Capability<HduCopying<Header>>;
  images?: Capability<ImageReading<Header, Options>>;
  tables?: Capability<TableReading<Header>>;
  checks?: Capability<Checking<Header, Options>>;
  schemas?: Capability<SchemaStating<Header>>;
  archive?: Capability<ArchiveReading<Options>>;
  catalog?: Capability<TiledCatalog>;
  tableLogs?: Capability<TableLogs>;
  descriptions?: Capability<DescriptionFiles>;
  viewer?: Capability<ViewerChoice<Header>>;
}

/** Its headers say where on the sky its data lie. */
export interface SkySearch<Header, Options> {
  /** The parts that overlap an area. */
  coverageOf(headers: Header[], area: SkyArea, options: Options): Coverage;
}

/** Its HDUs can be copied out as they are stored. */
export interface HduCopying<Header> {
  /** A header's lines. */
  storedCards(header: Header): string[];
  /** A valid file of this format that holds one HDU of the object. */
  extractHdu(object: ExtractSource, hdu: HduSelector): AsyncGenerator<Uint8Array>;
}

/** Boxes of pixels can be read from its images. Each is known by the index of its header. */
export interface ImageReading<Header, Options> {
  /** The headers whose images a query may cut. */
  chosenImages(headers: Header[], options: Options): number[];
  /** Undefined where the header has no image. `hdu` is what the user chose. */
  imageAt(headers: Header[], index: number, hdu?: HduSelector): StoredImage | undefined;
  /** The image of this name that goes with another, such as its errors. */
  companionOf(headers: Header[], index: number, name: string): StoredImage | undefined;
}

/** Rows can be read from its tables. */
export interface TableReading<Header> {
  /** The table of the header at `index`, or else the first table. Undefined where there is none. */
  openTable(headers: Header[], source: TableSource, index?: number): StoredTable | undefined;
}

/** Its metadata can prove more of a file than its reader asks. It takes that reader's place. */
export interface Checking<Header, Options> {
  /** Adds the headers to `found` as the reader does. It may throw for damage, as the reader does. */
  checkFile?(check: FileCheck, found: PartialResult<Header>, options: Options): Promise<void>;
  /** Goes on from a folder's headers. */
  checkFolder?(
    folder: FolderSource,
    found: PartialResult<Header>,
    findings: Findings,
  ): Promise<void>;
}

/** A file that is being checked. */
export interface FileCheck {
  source: ByteSource;
  /** Its name, without a compression suffix. */
  name: string;
  /** Whether that name promises this format. */
  isPromised?: boolean;
  findings: Findings;
  /** Runs the format's reader. */
  readHeaders(): Promise<void>;
  /** Whether all of it may be read, since it is small or its data are wanted. */
  mayReadAll: boolean;
  /** Set where its data are checked too. It gives them from the start, for a format whose reader seeks. */
  openData?(): Tape;
}

/** Its headers name some columns or variables, and their types. */
export interface SchemaStating<Header> {
  /** The type of each, by a name such as `the column ra`. */
  schemaOf(headers: Header[]): Map<string, string>;
}

/** It holds other files. */
export interface ArchiveReading<Options> {
  /** The member that was asked for, or the only one. Undefined where there are several. */
  member(
    source: ByteSource,
    wanted: string | undefined,
    options: Options,
  ): Promise<Member | undefined>;
  /** All the members, where they can be read in any order. */
  files?(source: ByteSource, options: Options): Promise<ArchivedFile[]>;
}

/** A folder's metadata may say which tile of the sky each of its files holds. */
export interface TiledCatalog {
  /** Undefined where the folder is no such catalog. */
  tilesOf(folder: FolderSource): Promise<SkyTile[] | undefined>;
  isCatalog(folder: FolderSource): Promise<boolean>;
  /** Whether the folder holds copies of another catalog's rows. */
  isMargin(folder: FolderSource): Promise<boolean>;
}

/** Its tables keep a log of the files that count. */
export interface TableLogs {
  finderAt(folder: FolderSource): TableFinder;
  /** Whether the folder itself is a table, going by the names in it. */
  isDataset(folder: FolderSource): Promise<boolean>;
}

/** Its files may be described by another file in their folder. */
export interface DescriptionFiles {
  /** Whether the text of that other file describes the file of this name. */
  describes(text: string, name: string): boolean;
}

/** A viewer can open it. */
export interface ViewerChoice<Header> {
  viewAs(headers: Header[]): "image" | "table";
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
