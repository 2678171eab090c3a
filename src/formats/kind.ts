/**
 * What is known of a format before its code is loaded.
 * @module
 */
import type { Hue } from "../base/section.ts";
import type { Format } from "./format.ts";
import type { OwnOptions } from "./options.ts";

/** An entry of the table of formats. */
export interface FormatKind {
  /** Its name in JSON, in options and in the type column. */
  name: string;
  label: string;
  hue: Hue;
  names: FileNames;
  /** Empty for a format of folders. */
  content: Signature;
  reading: ReadPattern;
  /** Set for a format of folders. */
  folder?: FolderSigns;
  /** Whether `scan` takes it from a folder by default. */
  isScanned?: boolean;
  /** Set where stamps can be cut from its files. */
  hasImages?: boolean;
  /** Whether `rows` takes it from a folder. */
  hasRows?: boolean;
  /** Set for a table in plain text. People name those loosely, so one may have another's ending. */
  isTextTable?: boolean;
  /** Set where its files mostly describe the data that lie beside them. */
  isSidecar?: boolean;
  /** What its files usually state, so that a search warns of one that does not. */
  states?: Question[];
  load(): Promise<{ format: Format<unknown> }>;
}

/** Where on the sky, where on Earth, and when. */
export type Question = "sky" | "earth" | "time";

/** What its files are called. */
export interface FileNames {
  /** Endings that promise this format, so that other content is corrupt. */
  extensions?: string[];
  /** Endings that it shares with other kinds of file, so that the content must tell. */
  sharedExtensions?: string[];
  /** Whole names that promise it. */
  whole?: string[];
  /** A format in which its newer files are stored. A user who names this one means those too. */
  includes?: string;
}

/** How its content is told from that of other formats. */
export interface Signature {
  /** Whether an object's first bytes are of this format. */
  magic?(start: Uint8Array): boolean;
  /** Whether they could be. That counts only where nothing else, not even the name, tells more. */
  hint?(start: Uint8Array): boolean;
  /** Set where the header is at the end: an object that is named so is read from there. */
  tailMagic?(tail: Uint8Array): boolean;
  /** Set where its magic proves little, so that a fault in an unnamed object means "not this". */
  isGuessed?: boolean;
  /**
   * Set where a file may lack the magic, so that its name alone sends it to the reader: a name that
   * promises the format, or also one with a shared ending.
   */
  trustsName?: "promising" | "shared";
  /** Set where it holds other files, whose magic then shows near its start too. */
  isArchive?: boolean;
  /** Set where files with such names may be described by another file in their folder. */
  describedIn?: { file: string; names: RegExp };
}

/** What its reader needs. */
export interface ReadPattern {
  /** The options of its own that it takes. It is given no others. */
  takes?: (keyof OwnOptions)[];
  /** Set where it parses bytes as they arrive, so that it need not wait for a whole read. */
  isEager?: boolean;
  /** Set where it tells how many bytes it needed, so that a scan first reads a few files. */
  reportsBytesNeeded?: boolean;
  /** About how much memory it takes for each byte that it reads, where that is less than a tree takes. */
  memoryPerByte?: number;
  /** Set where it jumps back and forth, so that a compressed file is decompressed whole. */
  seeks?: boolean;
  /** Set where it must know the size, so that a file of unknown size is read whole. */
  needsSize?: boolean;
}

/** How its folders are recognised. */
export interface FolderSigns {
  /** Files that mark one. */
  markers: string[];
  /** Set where its reader also knows a folder that has no marker. */
  mayLackMarkers?: boolean;
  /** Set where such a folder is always one object, whose files mean nothing alone. */
  store?: StoreChunks;
  /** The same for a survey of tiles. Other folders have its markers too, so their text must tell. */
  survey?: { tile: RegExp; markerText: RegExp };
  /** A file that stands for one, with the folder and its path there as groups. */
  rootFile?: RegExp;
  /** The key of a file that is one tile of the sky, with its catalog's folder as a group. */
  tileKey?: RegExp;
  /** The same for a table that a catalog keeps beside its tiles, and that has no rows of its own. */
  besideTiles?: RegExp;
}

/** What the chunks of a store of arrays are called. */
export interface StoreChunks {
  /** Matches a chunk that may be listed before any marker. */
  chunk: RegExp;
  /** Matches a chunk whose markers start with a dot, which an index page may leave out. */
  unmarkedChunk: RegExp;
}
