import type { Value } from "../../base/value.ts";
import { asItIs, type HeaderSaving, savingBy } from "../saving.ts";
import { withSavedExtent } from "../shared/saved_extent.ts";
import type { TiffHeader } from "./read.ts";

interface SavedSize {
  width: number;
  height: number;
}

/** An image's header as an index keeps it, apart from its extent. */
interface SavedImage extends SavedSize {
  variant: string;
  bands: number;
  datatype: string;
  bits_per_sample: number;
  compression: string | null;
  tile: SavedSize | null;
  overviews: SavedSize[];
  has_mask: boolean;
  pages: number | null;
  nodata: number | bigint | null;
  crs: string | null;
  crs_name: string | null;
  transform: [number, number, number, number, number, number] | null;
  control_points: number;
  corners: ([lon: number, lat: number] | null)[] | null;
  bbox: [west: number, south: number, east: number, north: number] | null;
  is_cog: boolean;
  cog_problems: string[];
  metadata: Map<string, Value>;
  band_metadata?: Map<string, Value>[];
}

const { save, load } = withSavedExtent(asItIs<Omit<TiffHeader, "extent">, SavedImage>());

/** How an index keeps a TIFF file's header. */
export const SAVING: HeaderSaving<TiffHeader> = savingBy<TiffHeader, ReturnType<typeof save>>({
  save,
  load(saved) {
    const { extent = {}, ...image } = load(saved);
    return { ...image, extent };
  },
});
