import { Moc } from "../../sky/moc.ts";
import { type HeaderSaving, savingBy } from "../saving.ts";
import type { Hips } from "./header.ts";

interface SavedHips {
  properties: Map<string, string>;
  order: number | null;
  tile_formats: string[];
  sky_fraction: number | null;
  /** The starts and the ends of its MOC's ranges at order 29. */
  ranges?: [bigint[], bigint[]];
}

/** How an index keeps a HiPS. */
export const SAVING: HeaderSaving<Hips> = savingBy<Hips, SavedHips>({
  save: ({ moc, ...header }) => ({ ...header, ranges: moc?.ranges() }),
  load: ({ ranges, ...header }) => ({
    ...header,
    moc: ranges && new Moc(BigUint64Array.from(ranges[0]), BigUint64Array.from(ranges[1])),
  }),
});
