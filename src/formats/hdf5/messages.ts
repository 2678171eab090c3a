/**
 * What passes between the walk and the worker that runs HDF5's own code.
 * @module
 */
import type { Value } from "../../base/value.ts";
import type { ArrayNode, Attributes, NodeLink } from "../shared/arrays/model.ts";

/** A file is fetched and kept in pages of this many bytes. */
export const PAGE = 4096;

/** An object's reference is this, and then its address. No text that is read has this character. */
export const REFERENCE_MARK = "\0";

/** Asks for some nodes of a file, and brings the pages that the worker has not had yet. */
export interface Pass {
  file: number;
  size: number;
  /** The length of the user block, which HDF5's addresses do not count. */
  base: number;
  pages: Map<number, Uint8Array>;
  paths: string[];
  /** Set where the datasets' values are wanted, in place of what the paths lead to. */
  wantsValues?: boolean;
  /** Set where parts of datasets are wanted. `paths` then has the names of these. */
  slices?: Map<string, Slice>;
  /** Set for a file that a writer has open for readers, which HDF5 calls SWMR. */
  isLive?: boolean;
  /** Files that are done with. */
  closed: number[];
}

/** A block of a dataset of numbers: where it starts along each axis, and how long it is. */
export interface Slice {
  path: string;
  offset: number[];
  count: number[];
}

/** A group or a dataset as HDF5 has it. */
export interface Hdf5Object {
  /** The same for every hard link to it. */
  address: number;
  attributes: Attributes;
  /** The bytes in each attribute that was too large to read. */
  oversized: Map<string, number>;
  /** Why each attribute that HDF5 refuses cannot be read. */
  unreadable: Map<string, string>;
  children?: string[];
  array?: Omit<ArrayNode, "attributes">;
  /** For each axis: whether it can grow without end, and the address of its dimension scale. */
  axes?: { isUnlimited: boolean; scale?: number }[];
  isVirtual?: boolean;
}

/** What a path leads to. A named datatype gives none of these. */
export interface Outcome {
  object?: Hdf5Object;
  link?: NodeLink;
  /** Why it cannot be read, in HDF5's words. */
  fault?: string;
  /** Set where its name is not UTF-8, so that it cannot be asked for. */
  hasOddName?: boolean;
  /** A dataset's value, where that was wanted. */
  value?: Value;
  /** A slice's numbers, row by row. */
  numbers?: Float64Array;
}

/** A pass's result. Paths with no outcome wait for the bytes that are missing. */
export interface PassResult {
  outcomes: Map<string, Outcome>;
  missing: [start: number, length: number][];
  /** Offsets that may be wanted next. */
  guesses: number[];
  /** Why the file cannot be opened, or why HDF5 stopped. */
  failure?: string;
  /** Set where HDF5's memory can no longer be trusted. */
  hasCrashed?: boolean;
}
