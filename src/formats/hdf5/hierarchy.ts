import { childrenOf, isScalar, textAt, type Value } from "../../base/value.ts";
import {
  type ArrayNode,
  childPath,
  emptyHierarchy,
  type Hierarchy,
  type NodeLink,
  splitPath,
} from "../shared/arrays/model.ts";
import { unlessFill } from "../shared/arrays/numbers.ts";
import { type Hdf5Object, REFERENCE_MARK } from "./messages.ts";

const NETCDF_MARKS = ["_NCProperties", "_nc3_strict", "_Netcdf4Dimid", "_Netcdf4Coordinates"];
const ONLY_A_DIMENSION = "This is a netCDF dimension but not a netCDF variable";
/** NetCDF puts this before a variable that has a dimension's name, and is not its coordinate. */
const NOT_A_COORDINATE = /^_nc4_non_coord_/;

const isScale = ({ attributes }: Hdf5Object) => attributes.get("CLASS") === "DIMENSION_SCALE";
const isOnlyDimension = (object: Hdf5Object) =>
  isScale(object) && textAt(object.attributes, "NAME")?.startsWith(ONLY_A_DIMENSION);

/** HDF5's objects as a hierarchy. NetCDF-4's bookkeeping becomes what `ncdump -h` shows. */
export function hierarchyOf(
  objects: Map<string, Hdf5Object>,
  links: Map<string, NodeLink>,
  isNamedNetcdf: boolean,
): Hierarchy {
  const all = [...objects.values()];
  const isNetcdf = all.some((object) =>
    NETCDF_MARKS.some((mark) => object.attributes.has(mark)) || isOnlyDimension(object) ||
    (isNamedNetcdf && isScale(object))
  );
  const hierarchy: Hierarchy = {
    ...emptyHierarchy(isNetcdf ? "NetCDF-4" : "HDF5"),
    links: links.size > 0 ? links : undefined,
  };
  const paths = new Map([...objects].reverse().map(([path, { address }]) => [address, path]));
  const byId = new Map(
    [...objects].filter(([, object]) => isScale(object)).map((
      [path, { attributes }],
    ) => [attributes.get("_Netcdf4Dimid"), path]),
  );
  const scalesOf = (path: string, object: Hdf5Object) =>
    (object.axes ?? []).map(({ scale }, axis) => {
      if (scale !== undefined) return paths.get(scale);
      if (axis === 0 && isScale(object)) return path;
      const id = [object.attributes.get("_Netcdf4Coordinates")].flat()[axis];
      return id === undefined ? undefined : byId.get(id);
    });
  // In NetCDF, a dimension that can grow is as long as its longest variable.
  const lengths = new Map<string | undefined, number>();
  for (const [path, object] of isNetcdf ? objects : []) {
    scalesOf(path, object).forEach((scale, axis) => {
      if (scale) {
        lengths.set(scale, Math.max(lengths.get(scale) ?? 0, object.array?.shape?.[axis] ?? 0));
      }
    });
  }
  for (const [path, object] of objects) {
    const hidden = isNetcdf ? [...NETCDF_MARKS, ...isScale(object) ? ["CLASS", "NAME"] : []] : [];
    const attributes = new Map(
      [...object.attributes].filter(([name]) => !hidden.includes(name)).map((
        [name, value],
      ) => [name, resolved(value, paths)]),
    );
    const [parent, name] = splitPath(path);
    if (!object.array) {
      hierarchy.groups.set(path, { dimensions: undefined, unlimited: undefined, attributes });
      continue;
    }
    const group = hierarchy.groups.get(parent);
    if (group && isNetcdf && isScale(object)) {
      (group.dimensions ??= new Map()).set(name, lengths.get(path) ?? 0);
      group.unlimited ??= [];
      if (object.axes?.[0]?.isUnlimited) group.unlimited.push(name);
    }
    if (isOnlyDimension(object)) continue;
    const scales = scalesOf(path, object);
    const labels = [attributes.get("DIMENSION_LABELS")].flat();
    const dimensions = scales.map((scale, axis) =>
      textAt(labels[axis]) || (scale ? splitPath(scale)[1] : null)
    );
    const array: ArrayNode = {
      ...object.array,
      shape: object.array.shape?.map((length, axis) =>
        object.axes?.[axis]?.isUnlimited ? lengths.get(scales[axis]) ?? length : length
      ) ?? null,
      dimensions: dimensions.some(Boolean) || (isNetcdf && dimensions.length === 0)
        ? dimensions
        : undefined,
      attributes,
    };
    if (array.value !== undefined) {
      array.value = resolved(isNetcdf ? unlessFill(array.value, array) : array.value, paths);
    }
    hierarchy.arrays.set(shownPath(path), array);
  }
  return hierarchy;
}

/** The path that a dataset has in the hierarchy. */
export function shownPath(path: string): string {
  const [parent, name] = splitPath(path);
  return childPath(parent, name.replace(NOT_A_COORDINATE, ""));
}

/** The addresses of the objects that a value refers to. */
export function referencesIn(value: Value): number[] {
  if (typeof value !== "string") return childrenOf(value).flatMap(([, item]) => referencesIn(item));
  return value.startsWith(REFERENCE_MARK) ? [Number(value.slice(1))] : [];
}

/** References to objects, as their paths. */
function resolved(value: Value, paths: Map<number, string>): Value {
  if (typeof value === "string" && value.startsWith(REFERENCE_MARK)) {
    return paths.get(Number(value.slice(1))) ?? `@${value.slice(1)}`;
  }
  if (isScalar(value)) return value;
  if (Array.isArray(value)) return value.map((item) => resolved(item, paths));
  return new Map([...value].map(([key, item]) => [key, resolved(item, paths)]));
}
