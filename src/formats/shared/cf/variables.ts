/**
 * A hierarchy's arrays of numbers, as the CF conventions see them.
 * @module
 */
import { textAt } from "../../../base/value.ts";
import { type ArrayNode, childPath, type Hierarchy, splitPath } from "../arrays/model.ts";
import { numberSize } from "../arrays/numbers.ts";
import { itemsIn } from "../arrays/reader.ts";

/** An array of numbers that has some. */
export interface Variable extends ArrayNode {
  path: string;
  group: string;
  name: string;
  shape: number[];
  units: string;
  standardName: string;
  axis: string;
  /** Whether it has one dimension, of its own name. The conventions then promise that it is in order. */
  isDimension: boolean;
  /** How many arrays name it in their `coordinates`. */
  uses: number;
  /** The edges of its cells. */
  bounds?: Variable;
}

/** NumPy's times, which only Zarr has, count from 1970 in one of these units. */
const NUMPY_TIME = /^datetime64\[(W|D|h|m|s|ms|us|ns)\]$/;

/** The arrays that could be coordinates. The bounds of another are not among them. */
export function variablesOf({ arrays }: Hierarchy): Variable[] {
  const uses = new Map<string, number>();
  const all = new Map<string, Variable>();
  for (const [path, array] of arrays) {
    const [group, name] = splitPath(path);
    for (const used of attributeText(array, "coordinates").split(/[\s,]+/).filter(Boolean)) {
      const usedPath = pathFrom(group, used);
      uses.set(usedPath, (uses.get(usedPath) ?? 0) + 1);
    }
    const { shape, dimensions } = array;
    const numpyUnit = NUMPY_TIME.exec(array.datatype)?.[1]?.replace(/^m$/, "min").replace(
      "W",
      "weeks",
    );
    if (!shape || itemsIn(shape) === 0 || !(numberSize(array.datatype) || numpyUnit)) continue;
    all.set(path, {
      ...array,
      datatype: numpyUnit ? "int64" : array.datatype,
      path,
      group,
      name,
      shape,
      units: numpyUnit ? `${numpyUnit} since 1970-01-01` : attributeText(array, "units", "Units"),
      standardName: attributeText(array, "standard_name").toLowerCase(),
      axis: attributeText(array, "axis").toUpperCase(),
      isDimension: shape.length === 1 && dimensions?.[0] === name,
      uses: 0,
    });
  }
  const edges = new Set<Variable | undefined>();
  for (const variable of all.values()) {
    const named = attributeText(variable, "climatology", "bounds");
    const bounds = all.get(pathFrom(variable.group, named));
    if (bounds !== variable) edges.add(bounds);
    const hasTwoEdges = String(bounds?.shape) === String([...variable.shape, 2]);
    if (hasTwoEdges && variable.shape.length <= 1) variable.bounds = bounds;
    variable.uses = uses.get(variable.path) ?? 0;
  }
  const isEdges = (variable: Variable) =>
    edges.has(variable) || /(^|_)(bnds|bounds|vertices|edges)($|_)/i.test(variable.name);
  return [...all.values()].filter((variable) => !isEdges(variable));
}

/** The text of the first of these attributes that an array has. Empty where it has none. */
export function attributeText({ attributes }: Pick<ArrayNode, "attributes">, ...names: string[]) {
  return names.map((name) => textAt(attributes, name)?.trim()).find(Boolean) ?? "";
}

/** The numbers in an attribute, even if they are written as text. */
export function attributeNumbers(
  { attributes }: Pick<ArrayNode, "attributes">,
  name: string,
): number[] {
  return [attributes.get(name) ?? []].flat()
    .flatMap((item): unknown[] => typeof item === "string" ? item.trim().split(/[\s,]+/) : [item])
    .map((item) => item === "" || item === null ? NaN : Number(item)).filter(Number.isFinite);
}

/** The path that an attribute of an array in some group means by a name. */
export function pathFrom(group: string, name: string): string {
  return name.startsWith("/") ? name : childPath(group, name);
}
