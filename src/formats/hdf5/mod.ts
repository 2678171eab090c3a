import type { Format } from "../format.ts";
import { addHierarchy, ARRAYS_FORMAT } from "../shared/arrays/format.ts";
import type { Hierarchy } from "../shared/arrays/model.ts";
import { Hdf5Engine } from "./engine.ts";
import { hierarchyOf } from "./hierarchy.ts";
import { Walk } from "./walk.ts";

/** HDF5, and NetCDF-4, which is HDF5 with bookkeeping: one header. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async read({ source, name, resources }, found, options) {
    const walk = new Walk(found, options);
    try {
      await walk.run(source, resources.get(Hdf5Engine));
    } finally {
      addHierarchy(hierarchyOf(walk.objects, walk.links, /\.nc4?$/i.test(name)), found, options);
    }
  },
};
