/**
 * How each format's saved headers have changed since the first index. A format's version is the
 * number of its changes, plus one, so an entry is only ever added at the end.
 * @module
 */
import type { HeaderTypes } from "./headers.ts";
import type { ReadOptions } from "./options.ts";
import { wantsEnds } from "./shared/arrays/wanted.ts";
import { extentWanted } from "./shared/earth_extent.ts";

/** One step from a version of a format's saved headers to the next. */
export interface HeaderChange {
  /** Gives a header of the version before in the shape of this one. Unset where it fits as it is. */
  upgrade?(saved: unknown): unknown;
  /** Set where the reader now finds more or other things, so that only reading the file can help. */
  gap?: HeaderGap;
}

/** What earlier headers lack. */
export interface HeaderGap {
  /** It follows "which lacks". */
  what: string;
  /** Whether a read with these options would have used it. */
  bearsOn(options: ReadOptions): boolean;
}

const EXTENTS_ADDED: HeaderChange = {
  gap: {
    what: "the places and times of coordinate arrays and GeoParquet",
    bearsOn: wantsExtent,
  },
};

const AXIS_ENDS_ADDED: HeaderChange = {
  gap: { what: "the ends of the axes of arrays", bearsOn: wantsEnds },
};

const EXTENTS_CORRECTED: HeaderChange = {
  gap: {
    what: "later corrections to places and times on Earth",
    bearsOn: wantsExtent,
  },
};

const PLACES_CORRECTED: HeaderChange = {
  gap: {
    what: "later corrections to places on Earth",
    bearsOn: (options) => extentWanted(options).footprint,
  },
};

const GWCS_ADDED: HeaderChange = {
  gap: {
    what: "the WCS of ASDF files, and so their pixels",
    bearsOn: ({ query }) => query?.sky === true,
  },
};

/** The changes of each format that has had any, oldest first. */
export const HEADER_HISTORY: { [Name in keyof HeaderTypes]?: HeaderChange[] } = {
  asdf: [GWCS_ADDED],
  parquet: [EXTENTS_ADDED, EXTENTS_CORRECTED],
  tiff: [PLACES_CORRECTED],
  hdf5: [EXTENTS_ADDED, AXIS_ENDS_ADDED, EXTENTS_CORRECTED],
  netcdf: [EXTENTS_ADDED, AXIS_ENDS_ADDED, EXTENTS_CORRECTED],
  zarr: [EXTENTS_ADDED, AXIS_ENDS_ADDED, EXTENTS_CORRECTED],
};

/** The changes to a format's saved headers, oldest first. */
export function headerChangesOf(format: string): HeaderChange[] {
  return HEADER_HISTORY[format as keyof HeaderTypes] ?? [];
}

/** The version of a format's headers in an index of version 1 or 2, which does not state it. */
export function unstatedHeaderVersion(format: string, indexVersion: number): number {
  return indexVersion === 2 && headerChangesOf(format)[0] === EXTENTS_ADDED ? 2 : 1;
}

function wantsExtent(options: ReadOptions): boolean {
  return Object.values(extentWanted(options)).includes(true);
}
