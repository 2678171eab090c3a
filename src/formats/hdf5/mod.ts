import { addHierarchy, ARRAYS_FORMAT } from "../shared/arrays/format.ts";
import type { Hierarchy } from "../shared/arrays/model.ts";
import type { Format } from "../format.ts";
import { hierarchyOf } from "./hierarchy.ts";
import { Walk } from "./walk.ts";

/** HDF5, and NetCDF-4, which is HDF5 with bookkeeping: one header. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async read({ source, name }, found, options) {
    const walk = new Walk(found, options);
    try {
      await walk.run(source);
    } finally {
      addHierarchy(hierarchyOf(walk.objects, walk.links, /\.nc4?$/i.test(name)), found, options);
    }
  },
};
