import { formatByName, isNamedAsStore } from "../../formats/mod.ts";
import { isFolderKey, isGlob, isPasted, type Location } from "../../store/location.ts";

/** A location that the user gave: an object, a folder or, if `glob` allows, a glob. */
export interface Input {
  location: Location;
  glob: boolean;
}

/** What is known of an input that is a glob. */
export interface Glob {
  base: string;
  /** Its alternatives, which `*.{nc,zarr}` has two of. */
  spellings: string[];
  matches(key: string): boolean;
}

/** An input as a glob. Undefined where it is none. */
export async function globOf({ location, glob }: Input): Promise<Glob | undefined> {
  if (!glob || !isGlob(location)) return;
  const [{ baseOfGlob, globTest }, { alternativesOf }] = await Promise.all([
    import("../../listing/glob.ts"),
    import("../../listing/pattern.ts"),
  ]);
  const { key } = location;
  return { base: baseOfGlob(key), spellings: alternativesOf(key), matches: globTest(key, true) };
}

/** Whether an input is tried as an object first, and as a folder only if there is no such object. */
export function isNamedAsObject({ location, glob }: Input): boolean {
  const { key, versionId } = location;
  if (versionId) return true;
  if (isNamedAsStore(key) || (glob && isGlob(location))) return false;
  return (isPasted(location) && !isFolderKey(key)) || !!formatByName(key);
}
