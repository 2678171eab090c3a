/**
 * The place and the time of a NetCDF file, an HDF5 file or a Zarr store. They come from the coordinate
 * arrays, under the CF conventions, since few files state them in attributes.
 * @module
 */
import { lazily } from "../../capabilities.ts";
import type { ReadOptions } from "../../options.ts";
import type { PartialResult } from "../../result.ts";
import type { Hierarchy } from "../arrays/model.ts";
import type { ArrayReader } from "../arrays/reader.ts";
import { wantsEnds } from "../arrays/wanted.ts";
import { extentWanted } from "../earth_extent.ts";

const loadExtent = lazily(() => import("./extent.ts"));

/**
 * The place and the time, as far as they are wanted. `openReader` is told whether this is a plain peek,
 * which spends little on them.
 */
export async function extentOf(
  hierarchy: Hierarchy,
  found: PartialResult<Hierarchy>,
  options: ReadOptions,
  openReader: (isBrief: boolean) => ArrayReader,
): Promise<Hierarchy["extent"]> {
  const wanted = { ...extentWanted(options), ends: wantsEnds(options) };
  // Where some arrays were left out, the coordinates may be among them.
  if (!Object.values(wanted).includes(true) || found.omissions.length > 0) return;
  const isBrief = !options.query && !options.all;
  const { readExtent } = await loadExtent();
  return readExtent(hierarchy, openReader(isBrief), { ...wanted, isBrief });
}
