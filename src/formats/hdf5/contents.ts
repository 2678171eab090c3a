import { childrenOf, isScalar, type Value } from "../../base/value.ts";
import { MAX_ATTRIBUTE_BYTES, MAX_VALUE } from "../shared/arrays/model.ts";
import { numbersIn } from "../shared/arrays/numbers.ts";
import { itemsIn } from "../shared/arrays/reader.ts";
import type { Metadata } from "./h5_types.ts";
import { Hdf5Error, type Hdf5Library } from "./library.ts";
import type { Hdf5Object, Slice } from "./messages.ts";
import { isString, itemsAt, typeOf } from "./values.ts";
import { isBeyondAscii, withoutGarble } from "./names.ts";

/** Adds an attribute to its object. One that is too large or cannot be read is null, and is noted there. */
export function addAttribute(
  library: Hdf5Library,
  file: bigint,
  path: string,
  name: string,
  object: Hdf5Object,
): void {
  try {
    const type = library.call((h5) => h5.get_attribute_metadata(file, path, name));
    const stored = type.size * type.total_size;
    const value = stored > MAX_ATTRIBUTE_BYTES ? null : contentOf(library, file, path, name, type);
    const bytes = Math.max(stored, lengthOf(value));
    if (bytes > MAX_ATTRIBUTE_BYTES) object.oversized.set(name, bytes);
    object.attributes.set(name, bytes > MAX_ATTRIBUTE_BYTES ? null : value);
  } catch (error) {
    if (!(error instanceof Hdf5Error) || library.hasMissed) throw error;
    const isGarbled = /not defined/.test(error.message) && isBeyondAscii(name);
    const shown = isGarbled ? withoutGarble(name) : name;
    object.attributes.set(shown, null);
    object.unreadable.set(shown, isGarbled ? "its name is not UTF-8" : error.message);
  }
}

/** The value of a short dataset. A string of characters, as NetCDF stores one, is joined. */
export function datasetValue(library: Hdf5Library, file: bigint, path: string): Value {
  const type = library.call((h5) => h5.get_dataset_metadata(file, path));
  const bytes = type.size * type.total_size;
  const whole = isString(type) && type.size === 1 ? { ...type, size: bytes, total_size: 1 } : type;
  const value = bytes > MAX_VALUE.bytes ? undefined : contentOf(library, file, path, "", whole);
  if (value !== undefined && lengthOf(value) <= MAX_VALUE.bytes) return value;
  throw new Hdf5Error("it is too long");
}

/** The numbers in a block of a dataset. */
export function datasetSlice(
  library: Hdf5Library,
  file: bigint,
  { path, offset, count }: Slice,
): Float64Array {
  const { h5 } = library;
  const type = library.call((h5) => h5.get_dataset_metadata(file, path));
  const bytes = type.size * itemsIn(count);
  const pointer = h5._malloc(bytes);
  const axes = (lengths: number[]) => count.length > 0 ? lengths.map(BigInt) : null;
  try {
    // A float that was never written then reads as NaN.
    h5.HEAPU8.fill(0xff, pointer, pointer + bytes);
    const strides = axes(count.map(() => 1));
    library.call(() =>
      h5.get_dataset_data(file, path, axes(count), axes(offset), strides, BigInt(pointer))
    );
    return numbersIn(h5.HEAPU8.subarray(pointer, pointer + bytes), typeOf(type).datatype, true);
  } finally {
    h5._free(pointer);
  }
}

/** What an attribute holds, or with no name, a dataset. */
function contentOf(
  library: Hdf5Library,
  file: bigint,
  path: string,
  name: string,
  type: Metadata,
): Value {
  const { shape, size, total_size: count } = type;
  // This is how NetCDF stores an attribute of no length.
  if (!shape || count === 0) return isString(type) ? "" : [];
  const { h5 } = library;
  const pointer = h5._malloc(size * count);
  try {
    // HDF5 leaves the memory as it is for a dataset that was never written.
    h5.HEAPU8.fill(0, pointer, pointer + size * count);
    library.call(() =>
      name
        ? h5.get_attribute_data(file, path, name, BigInt(pointer))
        : h5.get_dataset_data(file, path, null, null, null, BigInt(pointer))
    );
    const value = itemsAt(h5.HEAPU8, pointer, type, count === 1 ? [] : shape);
    if (type.vlen || type.vlen_type) h5.reclaim_vlen_memory(file, path, name, BigInt(pointer));
    return value;
  } finally {
    h5._free(pointer);
  }
}

function lengthOf(value: Value): number {
  if (isScalar(value)) return typeof value === "string" ? value.length : 1;
  return childrenOf(value).reduce((sum, [, item]) => sum + lengthOf(item), 0);
}
