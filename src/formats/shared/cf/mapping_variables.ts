/**
 * Finds the variables that hold a file's grid mappings.
 * @module
 */
import { type ArrayNode, type Hierarchy, splitPath } from "../arrays/model.ts";
import { definitionIn } from "./grid_mapping.ts";
import { type Annotated, attributeText, pathFrom } from "./variables.ts";

/** A group's mappings: that of its longitudes and latitudes, and that of its projected axes. */
export interface Mappings {
  angular?: Annotated;
  projection?: Annotated;
}

/** For each group, the mappings that its arrays name, or else those that lie in it or in its attributes. */
export function mappingsOf({ arrays, groups }: Hierarchy): Map<string, Mappings> {
  const named: [group: string, mapping: Annotated][] = [];
  const present: [group: string, mapping: Annotated][] = [];
  for (const [path, array] of arrays) {
    const [group] = splitPath(path);
    for (const name of mappingNamesIn(array)) {
      const mapping = mappingNamed(arrays, group, name);
      if (mapping) named.push([group, mapping]);
    }
    if (isMapping(array)) present.push([group, array]);
  }
  const found = new Map<string, Mappings>();
  for (const candidates of [named, present, [...groups].filter(([, group]) => isMapping(group))]) {
    const settled = new Set(found.keys());
    for (const [group, mapping] of candidates.filter(([group]) => !settled.has(group))) {
      const isAngular = attributeText(mapping, "grid_mapping_name") === "latitude_longitude";
      found.set(group, { [isAngular ? "angular" : "projection"]: mapping, ...found.get(group) });
    }
  }
  return found;
}

/** The name of a mapping that an array refers to, and that the file lacks. */
export function missingMappingIn({ arrays }: Hierarchy): string | undefined {
  return [...arrays].flatMap(([path, array]) =>
    mappingNamesIn(array).filter((name) => !mappingNamed(arrays, splitPath(path)[0], name))
  )[0];
}

/** The long form names each mapping before its coordinates, as in `crs: x y wgs: lat lon`. */
function mappingNamesIn(array: ArrayNode): string[] {
  const text = attributeText(array, "grid_mapping");
  if (!text.includes(":")) return text ? [text] : [];
  return text.split(":").slice(0, -1).map((part) => part.trim().split(/\s+/).at(-1) ?? "");
}

function mappingNamed(arrays: Hierarchy["arrays"], group: string, name: string) {
  return arrays.get(pathFrom(group, name)) ?? arrays.get(`/${name.replace(/^(\.\.\/)+/, "")}`);
}

function isMapping(node: Annotated): boolean {
  return attributeText(node, "grid_mapping_name") !== "" || definitionIn(node) !== "";
}
