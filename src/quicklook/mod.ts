/**
 * The one way in to a location's headers, whether it is an object or a folder.
 * @module
 */
import { isFailure } from "../base/failure.ts";
import { formatByName } from "../formats/mod.ts";
import { asFolder } from "../listing/folder_rule.ts";
import { isBucketList, type Location } from "../store/location.ts";
import { isFolder, type Store } from "../store/store.ts";
import { peekObject } from "./object.ts";
import type { PeekRequest, ReadContext } from "./request.ts";
import type { Peek } from "./result.ts";

/**
 * Reads the headers of an object, or of a folder that is a dataset or a Zarr store. Undefined for
 * any other folder that was named as one.
 */
export async function quicklook(
  store: Store,
  location: Location,
  request: PeekRequest,
  context: ReadContext,
): Promise<Peek | undefined> {
  const tryObject = () => peekObject(store, location, request, context);
  const tryFolder = async () => {
    if (location.versionId || isBucketList(location)) return;
    const { peekFolder } = await import("./folder.ts");
    return peekFolder(store, { ...location, key: asFolder(location.key) }, request, context);
  };
  if (isFolder(store, location)) return tryFolder();
  if (request.isExactKey || !store.canList) return tryObject();
  // A name such as `tas.zarr` is far more likely to be a folder's.
  if (formatByName(location.key)?.markers) return await tryFolder() ?? tryObject();
  try {
    return await tryObject();
  } catch (error) {
    if (!isFailure(error, "not-found")) throw error;
    const dataset = await tryFolder().catch((cause): undefined => {
      if (!isFailure(cause, "denied")) throw cause;
    });
    if (!dataset) throw error;
    return dataset;
  }
}
