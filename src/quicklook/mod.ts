/**
 * The one way in to a location's headers, whether it is an object or a folder.
 * @module
 */
import { isFailure, NoListing } from "../base/failure.ts";
import { FORMATS, isNamedAsStore } from "../formats/mod.ts";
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
  const tryFolder = async () => {
    if (location.versionId || isBucketList(location)) return;
    const { peekFolder } = await import("./folder.ts");
    return peekFolder(store, { ...location, key: asFolder(location.key) }, request, context);
  };
  if (isFolder(store, location)) {
    return tryFolder().catch((error) => {
      if (!(error instanceof NoListing && error.isFile)) throw error;
      return peekObject(store, location, request, context);
    });
  }
  const table = await peekRootFile(store, location, request, context);
  if (table) return table;
  if (request.isExactKey || !store.canList) return peekObject(store, location, request, context);
  // A name such as `tas.zarr` is far more likely to be a folder's.
  if (isNamedAsStore(location.key)) {
    return await tryFolder() ?? peekObject(store, location, request, context);
  }
  const folderUnlessDenied = () =>
    tryFolder().catch((cause): undefined => {
      if (!isFailure(cause, "denied")) throw cause;
    });
  try {
    // Some writers mark a folder with an empty object of the same name.
    return await peekObject(store, location, request, context, folderUnlessDenied);
  } catch (error) {
    const dataset = isFailure(error, "not-found") && await folderUnlessDenied();
    if (!dataset) throw error;
    return dataset;
  }
}

/** Reads the folder that a file of metadata stands for. To a scan, such a file is only a file. */
async function peekRootFile(
  store: Store,
  location: Location,
  request: PeekRequest,
  context: ReadContext,
): Promise<Peek | undefined> {
  if (request.query || location.versionId) return;
  for (const { name, folder } of FORMATS) {
    const [, key, rootFile] = folder?.rootFile?.exec(location.key) ?? [];
    if (key === undefined || (request.format ?? name) !== name) continue;
    const { peekFolder } = await import("./folder.ts");
    return peekFolder(store, { ...location, key }, { ...request, format: name, rootFile }, context);
  }
}
