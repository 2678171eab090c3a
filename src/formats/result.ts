/**
 * What a reader gives.
 * @module
 */
import type { Failure } from "../base/failure.ts";
import type { Findings } from "./findings.ts";
import type { Part } from "./part.ts";

/** A cap that kept a read cheap, and that an option lifts. */
export type Cap =
  /** The numbers of HDUs, columns, members, groups and arrays, and a TIFF's pages. */
  | { kind: "hdus" | "columns" | "members" | "arrays" | "pages" }
  /** The bytes read of a compressed FITS file or tar, of JSON, and of a text table by default or at most. */
  | { kind: "compressed-bytes" | "archive-bytes" | "json-bytes" | "text-sample" | "text-bytes" }
  /** The pixels of a large MOC. */
  | { kind: "moc-bytes" }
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
  /** Set where the headers of such a file still tell whether it holds a position. */
  keepsFootprints?: boolean;
  /** Set where a scan's reader went on past the first read, at which a smaller query would stop. */
  wentPastSample?: boolean;
  /** Set in a check. */
  findings?: Findings;
}

/** What a reader found, and why it stopped early if it did. */
export interface FinishedRead<Header> extends PartialResult<Header> {
  failure: Failure | null;
}

/** A result with nothing in it. */
export function emptyResult<Header>(): PartialResult<Header> {
  return { headers: [], omissions: [], warnings: [] };
}
