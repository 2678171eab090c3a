import type { FormatKind } from "../../formats/kind.ts";
import type { HduOptions, ScanQuery } from "../../formats/options.ts";
import type { HeaderField, Part } from "../../formats/part.ts";
import type { PassedHeaders } from "../../quicklook/request.ts";
import type { HeaderResult } from "../../quicklook/result.ts";
import type { Circle, Hit } from "../../sky/footprint.ts";
import type { ListingWatcher, NamedFile, RowChoice } from "../select/candidate.ts";

/** A command that goes on from a scan's rows to the data of their files. */
export interface RowConsumer {
  /** The formats that a folder gives, where the user names none. */
  formats: FormatKind[];
  /** What it needs of each reader, beyond what the rows do. */
  needs?: Pick<ScanQuery, "cutsImages" | "readsRows" | "sky"> & {
    fields?: HeaderField[];
  };
  /** Set where it counts every object, and not only those that are read. */
  listing?: ListingWatcher;
  takesRows?: RowChoice;
  /** What it gives is in the file's first row, as `consumed`. What it throws becomes the file's error. */
  onMatch(match: MatchedFile): Promise<unknown>;
  /** Whether a file of many HDUs is read only as far as its first image, which then stands for it. */
  skims?(isCompressed: boolean): boolean;
  /** Set where it reads no data. In a large index, this takes the place of `onMatch`. */
  onCells?(file: CellsOfFile): unknown;
  /** Is called after each header of a compressed file, and may then read the data that follow it. */
  onPassing?(uri: string, passed: PassedHeaders): Promise<void>;
}

/** A sound file that has passed the query, as an index's columns have it. */
export interface CellsOfFile {
  uri: string;
  format: string;
  size: number | null;
  /** It has the fields that the consumer needs, and its count of rows. */
  part: Pick<Part, "field" | "timeBounds">;
  /** A circle around its place on the sky. */
  circle?: Circle;
}

/** A sound file that has passed the query. */
export interface MatchedFile {
  file: NamedFile;
  result: HeaderResult;
  /** What its reader was asked for. */
  read: HduOptions;
  /** The parts that passed, with the targets that each holds. `hdu` is unset for a whole file. */
  parts: { hdu?: number; hits: Hit[] }[];
}
