import type { Value } from "../../../base/value.ts";
import { asItIs, type HeaderSaving, savingBy } from "../../saving.ts";
import { withSavedExtent } from "../saved_extent.ts";
import type { Hierarchy } from "./model.ts";

/** The groups and arrays of a file or a store as an index keeps them, apart from their extent. */
interface SavedHierarchy {
  variant: string;
  groups: Map<string, SavedGroup>;
  arrays: Map<string, SavedArray>;
  links?: Map<string, { target: string; file?: string }>;
}

interface SavedGroup {
  dimensions?: Map<string, number>;
  unlimited?: string[];
  attributes: Map<string, Value>;
}

interface SavedArray {
  shape: number[] | null;
  datatype: string;
  fields?: Map<string, string>;
  members?: Map<string, number>;
  dimensions?: (string | null)[];
  chunks?: number[];
  shards?: number[];
  compression?: string;
  filters?: string[];
  value?: Value;
  attributes: Map<string, Value>;
}

const WITHOUT_ENDS = withSavedExtent(asItIs<Omit<Hierarchy, "extent">, SavedHierarchy>());

type Saved = ReturnType<typeof WITHOUT_ENDS.save> & { axisEnds?: Map<string, [number, number]> };

/** How an index keeps the header of a format of arrays. */
export const SAVING: HeaderSaving<Hierarchy> = savingBy<Hierarchy, Saved>({
  save: (header) => ({ ...WITHOUT_ENDS.save(header), axisEnds: header.extent?.ends }),
  load({ axisEnds, ...saved }) {
    const header = WITHOUT_ENDS.load(saved);
    return axisEnds ? { ...header, extent: { ...header.extent, ends: axisEnds } } : header;
  },
});
