import { listAt, textAt } from "../../base/value.ts";
import { addAttribute } from "./contents.ts";
import type { Hdf5Library } from "./library.ts";
import type { Hdf5Object, Outcome } from "./messages.ts";
import { isBeyondAscii } from "./names.ts";
import { typeOf } from "./values.ts";

/** Filters by their registered numbers, under h5py's and hdf5plugin's names. */
const COMPRESSORS = new Map([
  [1, "gzip"],
  [4, "szip"],
  [307, "bzip2"],
  [32000, "lzf"],
  [32001, "blosc"],
  [32004, "lz4"],
  [32008, "bitshuffle"],
  [32013, "zfp"],
  [32015, "zstd"],
  [32026, "blosc2"],
]);
const FIRST_REGISTERED = 256;
/** An axis without end has the largest of all lengths as its most. */
const ENDLESS = 2 ** 63;

/** What one path of an open file leads to. No link is followed, and no data is read. */
export function outcomeAt(library: Hdf5Library, file: bigint, path: string): Outcome {
  const { H5G_GROUP, H5G_DATASET, H5G_TYPE } = library.h5;
  const name = path.slice(path.lastIndexOf("/"));
  if (isBeyondAscii(name) && library.call((h5) => h5.get_type(file, path)) < 0) {
    return { hasOddName: true };
  }
  if (path !== "/") {
    const target = library.call((h5) => h5.get_symbolic_link(file, path));
    if (target !== null) return { link: { target } };
    const { filename, obj_path } = library.call((h5) => h5.get_external_link(file, path));
    if (filename !== undefined) return { link: { target: obj_path, file: filename } };
  }
  const kind = library.call((h5) => h5.get_type(file, path));
  if (kind === H5G_TYPE) return {};
  if (kind !== H5G_GROUP && kind !== H5G_DATASET) {
    return { fault: "its name leads to no group and no dataset" };
  }
  const reference = library.call((h5) => h5.create_object_reference(file, path));
  const object: Hdf5Object = {
    address: Array.from(reference).reduceRight((sum, byte) => sum * 256 + byte, 0),
    attributes: new Map(),
    oversized: new Map(),
    unreadable: new Map(),
  };
  // Each of the two is tried even if the other lacks bytes, so that one round trip serves both.
  try {
    if (kind === H5G_GROUP) object.children = library.call((h5) => h5.get_names(file, path, false));
  } finally {
    for (const name of library.call((h5) => h5.get_attribute_names(file, path))) {
      // It lists every array that uses a dimension, which they tell themselves.
      if (name !== "REFERENCE_LIST") addAttribute(library, file, path, name, object);
    }
  }
  return {
    object: kind === H5G_GROUP ? object : { ...object, ...datasetAt(library, file, path, object) },
  };
}

function datasetAt(
  library: Hdf5Library,
  file: bigint,
  path: string,
  { attributes }: Hdf5Object,
): Partial<Hdf5Object> {
  const metadata = library.call((h5) => h5.get_dataset_metadata(file, path));
  const { shape, maxshape, chunks, virtual_sources } = metadata;
  const used = chunks ? library.call((h5) => h5.get_dataset_filters(file, path)) : [];
  const compressor = used.findLast(({ id }) => COMPRESSORS.has(id) || id >= FIRST_REGISTERED);
  const nameOf = ({ id, name }: { id: number; name: string }) =>
    COMPRESSORS.get(id) ?? (name.split(/[;:]/)[0] || `filter ${id}`);
  const filters = used.filter((filter) => filter !== compressor).map(nameOf);
  const scales = shape?.length === 1
    ? [attributes.get("DIMENSION_LIST")]
    : listAt(attributes, "DIMENSION_LIST");
  attributes.delete("DIMENSION_LIST");
  return {
    array: {
      shape,
      ...typeOf(metadata),
      dimensions: undefined,
      chunks: chunks ?? undefined,
      compression: compressor && nameOf(compressor),
      filters: filters.length > 0 ? filters : undefined,
    },
    axes: maxshape?.map((max, axis) => ({
      isUnlimited: max >= ENDLESS,
      scale: Number(textAt(scales[axis], "0")?.slice(1)) || undefined,
    })),
    isVirtual: virtual_sources !== undefined,
  };
}
