/**
 * Turns the tree of a transform into a function. Only the forward direction is read, since a stored
 * inverse is often just a fit.
 * @module
 */
import { grouped } from "../../../base/units.ts";
import { CoverageUnknown } from "../../../sky/footprint.ts";
import type { WcsNode } from "./node.ts";
import { PLANE_TRANSFORMS } from "./plane.ts";
import { SPHERE_TRANSFORMS } from "./sphere.ts";
import { chain, type Transform } from "./transform.ts";

/** The most transforms in one WCS, and the deepest nesting of them. */
const MAX_TRANSFORMS = { count: 2000, depth: 200 };

type Combiner = (node: WcsNode, first: Transform, rest: Transform[]) => Transform;

const SIMPLE = new Map(Object.entries({ ...PLANE_TRANSFORMS, ...SPHERE_TRANSFORMS }));
const COMBINERS = new Map<string, Combiner>([
  ["compose", composed],
  ["concatenate", (_, first, rest) => rest.reduce(sideBySide, first)],
  ["add", arithmetic((a, b) => a + b)],
  ["subtract", arithmetic((a, b) => a - b)],
  ["multiply", arithmetic((a, b) => a * b)],
  ["divide", arithmetic((a, b) => a / b)],
  ["power", arithmetic((a, b) => a ** b)],
]);

/** The transforms of a WCS's steps as one, and the names of all the kinds in it. */
export function compile(steps: WcsNode[]): { transform: Transform; kinds: Set<string> } {
  const kinds = new Set<string>();
  let count = 0;
  const transformOf = (node: WcsNode, depth: number): Transform => {
    if (++count > MAX_TRANSFORMS.count) {
      throw new CoverageUnknown(`its WCS has over ${grouped(MAX_TRANSFORMS.count)} transforms`);
    }
    if (depth > MAX_TRANSFORMS.depth) {
      throw new CoverageUnknown(`its WCS is nested deeper than ${MAX_TRANSFORMS.depth} transforms`);
    }
    const { type } = node;
    const [simple, combine] = [SIMPLE.get(type), COMBINERS.get(type)];
    kinds.add(type);
    if (node.has("input_units_equivalencies")) throw node.fault("converts between units");
    if (simple) return simple(node);
    if (!combine) throw node.fault("is not known");
    const [first, ...rest] = node.items("forward").map((part) => transformOf(part, depth + 1));
    if (!first) throw node.fault("has no parts");
    return combine(node, first, rest);
  };
  const [first, ...rest] = steps.map((step) => transformOf(step, 1));
  if (!first || !steps[0]) throw new CoverageUnknown("its WCS has no transform");
  return { transform: composed(steps[0], first, rest), kinds };
}

function composed(node: WcsNode, first: Transform, rest: Transform[]): Transform {
  const fits = rest.every(({ inputs }, at) => inputs === (rest[at - 1] ?? first).outputs);
  if (!fits) throw node.fault("has parts that do not fit together");
  return chain(first, ...rest);
}

function sideBySide(left: Transform, right: Transform): Transform {
  return {
    inputs: left.inputs + right.inputs,
    outputs: left.outputs + right.outputs,
    apply: (values) =>
      left.apply(values.slice(0, left.inputs)).concat(right.apply(values.slice(left.inputs))),
  };
}

/** Each part gets the same inputs, and their outputs are combined one by one. */
function arithmetic(operate: (a: number, b: number) => number): Combiner {
  return (node, first, rest) => {
    if (rest.some(({ inputs, outputs }) => inputs !== first.inputs || outputs !== first.outputs)) {
      throw node.fault("has parts that do not fit together");
    }
    const apply = (values: number[]) =>
      rest.reduce((held, next) => {
        const others = next.apply(values);
        return held.map((value, at) => operate(value, others[at] ?? NaN));
      }, first.apply(values));
    return { ...first, apply };
  };
}
