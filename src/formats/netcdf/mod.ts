import type { Format } from "../format.ts";
import { addHierarchy, ARRAYS_FORMAT } from "../shared/arrays/format.ts";
import { emptyHierarchy, type Hierarchy } from "../shared/arrays/model.ts";
import { ClassicReader } from "./read.ts";

/** Classic NetCDF, with its 64-bit forms: one header. */
export const format: Format<Hierarchy> = {
  ...ARRAYS_FORMAT,
  async read({ source }, found, options) {
    const hierarchy = emptyHierarchy("NetCDF classic");
    try {
      await new ClassicReader(source, hierarchy, found, options).read();
    } finally {
      addHierarchy(hierarchy, found, options);
    }
  },
  checks: () => ({
    async checkFile({ source, findings, readHeaders }) {
      await readHeaders();
      if (source.size !== null) findings.add("variables");
    },
  }),
};
