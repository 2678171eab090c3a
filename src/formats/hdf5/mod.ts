import type { Format } from "../format.ts";
import { addHierarchy, ARRAYS_FORMAT } from "../shared/arrays/format.ts";
import type { Hierarchy } from "../shared/arrays/model.ts";
import { extentOf } from "../shared/cf/mod.ts";
import { hdf5Reader } from "./arrays.ts";
import { Hdf5Engine } from "./engine.ts";
import { OpenFile } from "./open_file.ts";
import { Walk } from "./walk.ts";

const NEVER_CLOSED = "It is still being written, or was never closed, so it may be incomplete.";

/** HDF5, and NetCDF-4, which is HDF5 with bookkeeping: one header. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async read({ source, name, resources }, found, options) {
    using file = await OpenFile.open(source, resources.get(Hdf5Engine), options);
    if (file.isBeingWritten) {
      found.caveats = [NEVER_CLOSED];
    }
    const walk = new Walk(file, /\.nc4?$/i.test(name), found, options);
    let hierarchy: Hierarchy | undefined;
    try {
      await walk.run();
      hierarchy = walk.hierarchy;
      const openReader = (isBrief: boolean) => hdf5Reader(file, walk.objects, isBrief);
      hierarchy.extent = await extentOf(hierarchy, found, options, openReader);
    } finally {
      addHierarchy(hierarchy ?? walk.hierarchy, found, options);
    }
  },
  checks: () => ({
    // HDF5 itself refuses a file that ends before the space that it has given out.
    async checkFile({ findings, readHeaders }, found) {
      await readHeaders();
      const isOpen = found.caveats?.includes(NEVER_CLOSED) ?? false;
      findings.add("variables", isOpen && { kind: "truncated", message: NEVER_CLOSED });
    },
  }),
};
