/**
 * A hierarchy's arrays of numbers, as the CF conventions see them.
 * @module
 */
import { textAt } from "../../../base/value.ts";
import { type ArrayNode, childPath, type Hierarchy, splitPath } from "../arrays/model.ts";
import { numberSize, textSize } from "../arrays/numbers.ts";
import { itemsIn } from "../arrays/reader.ts";

/** An array of numbers, or of dates, that has some. */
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
  /** Set for dates that are written as text, of so many bytes each. They read as milliseconds since 1970. */
  textLength?: number;
}

/** A group or an array, as far as it has attributes. */
export type Annotated = Pick<ArrayNode, "attributes">;

/** NumPy's times, which only Zarr has, count from 1970 in one of these units. */
const NUMPY_TIME = /^(datetime|timedelta)64\[(W|D|h|m|s|ms|us|ns)\]$/;
/** What WRF, MPAS and others call an array of dates in text. */
const TEXT_TIMES = /^(x?times?|valid_?times?|date_?times?|time_?(str(ing)?|iso|utc))$/i;
const MAX_TEXT_LENGTH = 256;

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
    const variable = variableOf(array, path, group, name);
    if (variable) all.set(path, variable);
  }
  const edges = new Set<Variable | undefined>();
  for (const variable of all.values()) {
    const named = attributeText(variable, "climatology", "bounds");
    const bounds = all.get(pathFrom(variable.group, named));
    if (bounds !== variable) edges.add(bounds);
    const fits = bounds?.shape.length === variable.shape.length + 1 &&
      String(bounds.shape.slice(0, -1)) === String(variable.shape);
    if (fits) variable.bounds = bounds;
    variable.uses = uses.get(variable.path) ?? 0;
  }
  const isEdges = (variable: Variable) =>
    edges.has(variable) || /(^|_)(bnds|bounds|vertices|edges)($|_)/i.test(variable.name);
  return [...all.values()].filter((variable) => !isEdges(variable));
}

function variableOf(
  array: ArrayNode,
  path: string,
  group: string,
  name: string,
): Variable | undefined {
  const { shape, dimensions, datatype } = array;
  if (!shape || itemsIn(shape) === 0) return;
  const variable = {
    ...array,
    ...{ path, group, name, shape, uses: 0 },
    units: attributeText(array, "units", "Units"),
    standardName: attributeText(array, "standard_name").toLowerCase(),
    axis: attributeText(array, "axis").toUpperCase(),
    isDimension: shape.length === 1 && dimensions?.[0] === name,
  };
  if (numberSize(datatype)) return variable;
  const [, kind, code] = NUMPY_TIME.exec(datatype) ?? [];
  if (code) {
    const unit = { m: "min", W: "weeks" }[code] ?? code;
    const units = kind === "datetime" ? `${unit} since 1970-01-01` : unit;
    return { ...variable, datatype: "int64", units };
  }
  // NetCDF has text as characters, along one more dimension.
  const [textLength = 0, rows] = datatype === "S1"
    ? [shape.at(-1), shape.slice(0, -1)]
    : [textSize(datatype), shape];
  const isOneDatePerRow = rows.length === 1 && textLength > 0 && textLength <= MAX_TEXT_LENGTH;
  if (!isOneDatePerRow || !TEXT_TIMES.test(name)) return;
  const units = "milliseconds since 1970-01-01";
  return { ...variable, shape: rows, units, textLength, isDimension: /^x?times?$/i.test(name) };
}

/** The text of the first of these attributes that an array has. Empty where it has none. */
export function attributeText({ attributes }: Annotated, ...names: string[]) {
  return names.map((name) => textAt(attributes, name)?.trim()).find(Boolean) ?? "";
}

/** The numbers in an attribute, even if they are written as text. */
export function attributeNumbers(
  { attributes }: Annotated,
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
