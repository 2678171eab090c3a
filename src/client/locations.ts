import { Failure } from "../base/failure.ts";
import { isBucketList, isFolderKey, type Location, uriOf } from "../store/location.ts";
import type { Store } from "../store/store.ts";

/** The failure for a folder where an object is wanted. */
export function isAFolder(location: Location): Failure {
  const uri = uriOf(location);
  const hint = { kind: "list-folder", uri } as const;
  return new Failure("usage", `This is a folder, not an object: ${uri}`, "", hint);
}

/** Fails for a prefix. A store with real folders reports those itself. */
export function requireObject(store: Store, location: Location): void {
  if (store.hasPrefixes && isFolderKey(location.key)) throw isAFolder(location);
}

/** A location that lies inside one bucket, or on disk. */
export function insideBucket(location: Location): Location {
  if (!isBucketList(location)) return location;
  throw new Failure("usage", "The location names no bucket", "Use s3://bucket/.", {
    kind: "list-buckets",
  });
}
