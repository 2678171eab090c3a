import { childPointer, isScalar, textAt, type Value, valueAt } from "../../base/value.ts";
import type { KeywordMatch } from "../format.ts";
import { elementsInBeam, type Observation } from "../shared/observation.ts";
import { findPaths } from "../shared/paths.ts";
import type { Tree } from "./tree.ts";

const MAX_MAIN_ARRAYS = 6;
const LEADING_ARRAYS = ["data", "err", "dq"];

/** The name in a node's tag, without its version: `ndarray`, `quantity`, `time`. */
export function typeOfNode(tags: Tree["tags"], pointer: string): string | undefined {
  return /\/(\w+)-[\d.]+$/.exec(tags.get(pointer) ?? "")?.[1];
}

/** The values at a dotted path. A quantity or a time also comes as its amount. */
export function lookupInAsdf({ tree, tags }: Tree, keyword: string): KeywordMatch[] {
  return findPaths(tree, keyword).map(({ path, value }) => {
    const type = typeOfNode(tags, path.reduce(childPointer, ""));
    const hasAmount = type === "quantity" || type === "time";
    return { name: path.join("."), value, amount: hasAmount ? valueAt(value, "value") : undefined };
  });
}

/** The `meta` of a Roman or a JWST data model. */
function metaOf(tree: Value): Value | undefined {
  return valueAt(tree, "roman", "meta") ?? valueAt(tree, "meta");
}

/** The footprint that a Roman or a JWST data model states. */
export function footprintOf({ tree }: Tree): string | undefined {
  return textAt(metaOf(tree), "wcsinfo", "s_region") ||
    textAt(findPaths(tree, "s_region")[0]?.value);
}

/** The observation, from the places where Roman's and JWST's data models keep it. */
export function observationOf({ tree }: Tree): Observation {
  const meta = metaOf(tree);
  const text = (path: string) => {
    const node = valueAt(meta, ...path.split("."));
    const value = valueAt(node, "value") ?? node ?? null;
    return isScalar(value) && value !== null ? String(value) : "";
  };
  const first = (...paths: string[]) => paths.map(text).find(Boolean);
  const wheels = ["instrument.optical_element", "instrument.filter", "instrument.pupil"];
  return {
    telescope: first("telescope"),
    instrument: first("instrument.name", "instrument"),
    detector: first("instrument.detector"),
    target: first("target.catalog_name", "target.proposer_name"),
    filter: elementsInBeam(wheels.map(text)) || first("basic.optical_element"),
    exposure: first(
      "exposure.exposure_time",
      "exposure.effective_exposure_time",
      "coadd_info.exposure_time",
    ),
    date: first(
      "exposure.start_time",
      "observation.date_beg",
      "observation.date",
      "coadd_info.time_first",
    ),
  };
}

/** The arrays nearest the top of the tree, by their paths, with the science data first. */
export function mainArrays({ tree, tags }: Tree): [string, Map<string, Value>][] {
  const found: { keys: string[]; rank: number; node: Map<string, Value> }[] = [];
  for (const pointer of tags.keys()) {
    if (typeOfNode(tags, pointer) !== "ndarray") continue;
    const keys = pointer.split("/").slice(1).map((key) =>
      key.replaceAll("~1", "/").replaceAll("~0", "~")
    );
    const node = valueAt(tree, ...keys);
    // An array with a unit is the `value` of a quantity.
    if (keys.at(-1) === "value") keys.pop();
    if (!(node instanceof Map) || keys.length > 3 || keys.includes("meta")) continue;
    const place = LEADING_ARRAYS.indexOf(keys.at(-1) ?? "");
    found.push({ keys, node, rank: place < 0 ? LEADING_ARRAYS.length : place });
  }
  return found.sort((a, b) => a.keys.length - b.keys.length || a.rank - b.rank)
    .slice(0, MAX_MAIN_ARRAYS).map(({ keys, node }) => [keys.join("."), node]);
}
