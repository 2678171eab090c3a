import { Failure } from "../base/failure.ts";
import { ByteLimitReached } from "../store/byte_source.ts";
import { folderOf, labelOf, type Location, uriOf } from "../store/location.ts";
import type { Store } from "../store/store.ts";
import { openFolder } from "./folder.ts";
import type { ReadContext } from "./request.ts";

/** The text of another file in an object's folder, if that can be read within `maxBytes`, and its cost. */
export async function readSibling(
  store: Store,
  object: Location,
  name: string,
  maxBytes: number,
  { signal, descriptions }: ReadContext,
): Promise<{ text?: string; requests: number; fetched: number }> {
  const parent = { scheme: object.scheme, bucket: object.bucket, key: folderOf(object.key) };
  const folder = openFolder(store, parent, {
    signal,
    maxBytes: maxBytes < Infinity ? maxBytes : undefined,
  });
  // A signed link opens one object only.
  if (labelOf(object) !== uriOf(object)) return folder.cost;
  const uri = uriOf(parent) + name;
  const text = descriptions?.get(uri) ?? folder.text(name).catch((error): undefined => {
    const isRefusal = error instanceof Failure && error.kind !== "network";
    if (!isRefusal && !(error instanceof ByteLimitReached)) throw error;
  });
  descriptions?.set(uri, text);
  return { text: await text, ...folder.cost };
}
