import { withoutCompressionSuffix } from "../compression/mod.ts";
import { baseNameOf } from "../store/location.ts";

/** The last part of a key and its ending, in lower case, looking through `.gz` and the like. */
export function nameParts(key: string): { name: string; extension: string } {
  const name = withoutCompressionSuffix(baseNameOf(key)).toLowerCase();
  const dot = name.lastIndexOf(".");
  return { name, extension: dot < 0 ? "" : name.slice(dot + 1) };
}

/** Whether a key's last part has no extension. What follows a dot may be a number, an id or Spark's `c000`. */
export function isBareName(key: string): boolean {
  return !/^(?!c\d{3}$)[a-z][a-z\d]{0,7}$|^\d[a-z]{1,3}$/.test(nameParts(key).extension);
}
