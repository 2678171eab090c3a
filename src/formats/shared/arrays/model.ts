import { beyondReader } from "../../../base/failure.ts";
import { byteSize, grouped, KIB, MIB } from "../../../base/units.ts";
import type { Value } from "../../../base/value.ts";
import type { ReadOptions } from "../../options.ts";
import type { PartialResult } from "../../result.ts";
import type { EarthExtent } from "../earth_extent.ts";

/** A node's attributes. One of a single item is that item. */
export type Attributes = Map<string, Value>;

/** A group, under its JSON names. */
export interface Group {
  /** The lengths of the dimensions that it defines. */
  dimensions?: Map<string, number>;
  unlimited?: string[];
  attributes: Attributes;
}

/** An array, under its JSON names. */
export interface ArrayNode {
  /** Null for HDF5's empty space, which is not even a scalar. */
  shape: number[] | null;
  /** NumPy's name for it. */
  datatype: string;
  /** The types of a compound's fields. */
  fields?: Map<string, string>;
  /** The values of an enumeration. */
  members?: Map<string, number>;
  dimensions?: (string | null)[];
  chunks?: number[];
  shards?: number[];
  compression?: string;
  /** What else the data passes through, such as a shuffle or a checksum. */
  filters?: string[];
  /** The content of a scalar or a short string, where it was asked for or in hand. */
  value?: Value;
  attributes: Attributes;
}

/** Another name for a node, here or in another file. It is never followed. */
export interface NodeLink {
  target: string;
  file?: string;
}

/** What HDF5, NetCDF and Zarr all hold, under its JSON names. Each mapping is by full path. */
export interface Hierarchy {
  /** `NetCDF-4`, `Zarr v3, consolidated`. */
  variant: string;
  groups: Map<string, Group>;
  arrays: Map<string, ArrayNode>;
  links?: Map<string, NodeLink>;
  /** Set where its coordinates were looked at. JSON has `bbox` and `time` in its place. */
  extent?: HierarchyExtent;
}

/** A hierarchy's place and time. `isPostponed` is set where a plain peek found either too costly. */
export type HierarchyExtent = EarthExtent & {
  isPostponed?: boolean;
  /** The first and the last value of each axis but time, by its path. Set only where a scan asks. */
  ends?: Map<string, [first: number, last: number]>;
};

/** The most groups, arrays and links in one file or store. */
export const MAX_ARRAY_NODES = 100_000;
/** The most bytes in one attribute. */
export const MAX_ATTRIBUTE_BYTES = MIB;

/** The most bytes in an array that has a `value`, and the most strings. */
export const MAX_VALUE = { bytes: 64 * KIB, strings: 64 };

const DEFAULT_NODE_CAP = 10_000;
const PREVIEW = 100;

/** A hierarchy with nothing in it. */
export function emptyHierarchy(variant: string): Hierarchy {
  return { variant, groups: new Map(), arrays: new Map() };
}

/** Whether an array is a single item, a string of characters or a few strings, and so has a `value`. */
export function isShort({ shape, datatype }: Pick<ArrayNode, "shape" | "datatype">): boolean {
  const count = shape?.reduce((a, b) => a * b, 1) ?? 0;
  const width = /^[SV]\d+$/.test(datatype) ? Number(datatype.slice(1)) : 1;
  if (count === 0 || count * width > MAX_VALUE.bytes) return false;
  if (count === 1) return true;
  const isText = /^(S\d+|str)$/.test(datatype);
  return isText && shape?.length === 1 && (datatype === "S1" || count <= MAX_VALUE.strings);
}

/** The path of a group's child. */
export function childPath(parent: string, name: string): string {
  return `${parent === "/" ? "" : parent}/${name}`;
}

/** The group that holds a path, and its name there. */
export function splitPath(path: string): [parent: string, name: string] {
  const slash = path.lastIndexOf("/");
  return [path.slice(0, slash) || "/", path.slice(slash + 1)];
}

/** Counts nodes as they are met. Past the default cap it says so, and past the limit it throws. */
export function nodeCounter(
  found: PartialResult<Hierarchy>,
  options: ReadOptions,
): <T>(nodes: T[]) => T[] {
  const isWhole = options.all || options.query || options.keywords.length > 0;
  const max = isWhole ? Infinity : options.isPreview ? PREVIEW : DEFAULT_NODE_CAP;
  let count = 0;
  return (nodes) => {
    const room = max - count;
    count += nodes.length;
    if (isWhole && count > MAX_ARRAY_NODES) {
      throw beyondReader(
        `It has more than the limit of ${grouped(MAX_ARRAY_NODES)} groups and arrays.`,
      );
    }
    if (room >= 0 && count > max) {
      found.omissions.push({
        what: `Only the first ${grouped(max)} groups and arrays were read.`,
        cap: { kind: "arrays" },
      });
    }
    return nodes.slice(0, Math.max(0, room));
  };
}

/** The sentence for an attribute over {@link MAX_ATTRIBUTE_BYTES}, whose value is then null. */
export function oversized(path: string, name: string, bytes: number): string {
  return `The attribute ${name} of ${path} has ${byteSize(bytes)}, over the limit of ${
    byteSize(MAX_ATTRIBUTE_BYTES)
  }, and is given as null.`;
}
