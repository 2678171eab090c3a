import { corrupt } from "../../base/failure.ts";
import { listAt, mapAt, textAt, type Value, valueAt } from "../../base/value.ts";
import type { ArrayNode, Group } from "../shared/arrays/model.ts";
import { fillValueOf, typeOfV2, typeOfV3 } from "./types.ts";

const COMPRESSOR =
  /^(numcodecs\.|imagecodecs_)?(blosc2?|gzip|zlib|zstd|lz4|lzma|bz2|zfpy?|pcodec|jpeg\w*)$/;

/** A node of version 2, from its `.zarray`, `.zgroup` and `.zattrs`. Undefined where it has neither of the first two. */
export function nodeOfV2(
  path: string,
  [array, group, attrs]: (Value | undefined)[],
): ArrayNode | Group | undefined {
  const attributes = attributesOf(mapAt(attrs));
  if (array === undefined) return group === undefined ? undefined : { attributes };
  const dimensions = valueAt(attrs, "_ARRAY_DIMENSIONS");
  attributes.delete("_ARRAY_DIMENSIONS");
  const filters = listAt(array, "filters").map((filter) => textAt(filter, "id") ?? "");
  const type = filters.includes("vlen-utf8")
    ? { datatype: "str" }
    : typeOfV2(valueAt(array, "dtype"));
  const fill = valueAt(array, "fill_value") ?? null;
  // xarray, which names the dimensions, keeps NetCDF's fill value there.
  if (dimensions && fill !== null && !attributes.has("_FillValue")) {
    attributes.set("_FillValue", fillValueOf(fill, type.datatype));
  }
  return {
    shape: lengthsAt(path, array, "shape"),
    ...type,
    dimensions: namesOf(dimensions),
    chunks: lengthsAt(path, array, "chunks"),
    ...storageOf(
      [...filters, textAt(array, "compressor", "id") ?? ""],
      textAt(array, "compressor", "id"),
    ),
    attributes,
  };
}

/** A node of version 3, from its `zarr.json`. */
export function nodeOfV3(path: string, node: Value): ArrayNode | Group {
  const attributes = attributesOf(mapAt(node, "attributes"));
  const kind = textAt(node, "node_type");
  if (kind === "group") return { attributes };
  if (kind !== "array") {
    throw corrupt(`The metadata of ${path} has no node_type of array or group.`);
  }
  const grid = valueAt(node, "chunk_grid", "configuration");
  const outer = valueAt(grid, "chunk_shape") ? lengthsAt(path, grid, "chunk_shape") : undefined;
  const codecs = listAt(node, "codecs");
  const sharding = valueAt(
    codecs.find((codec) => textAt(codec, "name") === "sharding_indexed"),
    "configuration",
  );
  const type = typeOfV3(valueAt(node, "data_type"));
  const shape = lengthsAt(path, node, "shape");
  const fill = attributes.get("_FillValue");
  if (fill !== undefined) attributes.set("_FillValue", fillValueOf(fill, type.datatype));
  return {
    shape,
    ...type,
    dimensions: namesOf(valueAt(node, "dimension_names")) ?? (shape.length === 0 ? [] : undefined),
    chunks: sharding ? lengthsAt(path, sharding, "chunk_shape") : outer,
    shards: sharding ? outer : undefined,
    ...storageOf(
      [...codecs, ...listAt(sharding, "codecs")].map((codec) =>
        textAt(codec) ?? textAt(codec, "name") ?? ""
      ),
    ),
    attributes,
  };
}

function attributesOf(written: Map<string, Value>): Map<string, Value> {
  // Only a list of one plain value is "an attribute of one item"; other JSON keeps its shape.
  const unwrapped = (value: Value) =>
    Array.isArray(value) && value.length === 1 && typeof value[0] !== "object"
      ? value[0] ?? null
      : value;
  return new Map([...written].map(([name, value]) => [name, unwrapped(value)]));
}

function storageOf(
  codecs: string[],
  compression = codecs.findLast((name) => COMPRESSOR.test(name)),
): Pick<ArrayNode, "compression" | "filters"> {
  const filters = codecs.filter((name) =>
    name !== compression && !/^(|bytes|sharding_indexed|vlen-utf8)$/.test(name)
  );
  return {
    compression: compression?.replace(/^numcodecs\./, ""),
    filters: filters.length > 0 ? filters : undefined,
  };
}

function namesOf(names: Value | undefined): (string | null)[] | undefined {
  return Array.isArray(names) ? names.map((name) => textAt(name) ?? null) : undefined;
}

function lengthsAt(path: string, holder: Value | undefined, key: string): number[] {
  const lengths = valueAt(holder, key);
  if (Array.isArray(lengths) && lengths.every((length) => typeof length === "number")) {
    return lengths;
  }
  throw corrupt(`The metadata of ${path} has no list of numbers for its ${key}.`);
}
