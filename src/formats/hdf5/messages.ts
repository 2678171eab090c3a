/**
 * What passes between the walk and the worker that runs HDF5's own code.
 * @module
 */
import type { ArrayNode, Attributes, NodeLink } from "../shared/arrays/model.ts";

/** A file is fetched and kept in pages of this many bytes. */
export const PAGE = 4096;

/** Asks for some nodes of a file, and brings the pages that the worker has not had yet. */
export interface Pass {
  file: number;
  size: number;
  /** The length of the user block, which HDF5's addresses do not count. */
  base: number;
  pages: Map<number, Uint8Array>;
  paths: string[];
  /** Files that are done with. */
  closed: number[];
}

/** A group or a dataset as HDF5 has it. */
export interface Hdf5Object {
  /** The same for every hard link to it. */
  address: number;
  attributes: Attributes;
  /** The bytes in each attribute that was too large to read. */
  oversized: Map<string, number>;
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
