/**
 * The transforms of numbers on a line or a plane, by asdf-transform-schemas.
 * @module
 */
import { DEGREE } from "../../../sky/sphere.ts";
import type { WcsNode } from "./node.ts";
import { ofOne, ofTwo, type Transform } from "./transform.ts";

const MAX_AXES = 32;

/** Each, by the name in its tag. */
export const PLANE_TRANSFORMS: Record<string, (node: WcsNode) => Transform> = {
  shift: (node) => line(1, node.number("offset")),
  scale: (node) => line(node.number("factor"), 0),
  multiplyscale: (node) => line(node.number("factor"), 0),
  linear1d: (node) => line(node.number("slope"), node.number("intercept")),
  identity(node) {
    const count = axesIn(node, "n_dims", 1);
    return { inputs: count, outputs: count, apply: (values) => values };
  },
  constant(node) {
    const value = node.number("value");
    return { inputs: axesIn(node, "dimensions", 1), outputs: 1, apply: () => [value] };
  },
  remap_axes(node) {
    const mapping = node.numbers("mapping");
    if (mapping.length > MAX_AXES) throw node.fault("has too many axes");
    const inputs = axesIn(node, "n_inputs", Math.max(...mapping) + 1);
    const apply = (values: number[]) => mapping.map((axis) => values[axis] ?? NaN);
    return { inputs, outputs: mapping.length, apply };
  },
  affine: (node) =>
    affine(
      node.numbers("matrix", 4),
      node.has("translation") ? node.numbers("translation", 2) : [],
    ),
  rotate2d(node) {
    const angle = node.number("angle") * DEGREE;
    return affine([Math.cos(angle), -Math.sin(angle), Math.sin(angle), Math.cos(angle)], []);
  },
  polynomial,
};

/** A matrix by rows, and then a translation. */
export function affine(matrix: number[], [e = 0, f = 0]: number[]): Transform {
  const [a = 1, b = 0, c = 0, d = 1] = matrix;
  return ofTwo((x, y) => [a * x + b * y + e, c * x + d * y + f]);
}

function line(slope: number, intercept: number): Transform {
  return ofOne((x) => slope * x + intercept);
}

function axesIn(node: WcsNode, key: string, fallback: number): number {
  const count = node.number(key, fallback);
  if (Number.isInteger(count) && count >= 1 && count <= MAX_AXES) return count;
  throw node.fault(`has ${count} axes`);
}

/** In two dimensions, row i and column j hold the term of xⁱyʲ, up to the degree. */
function polynomial(node: WcsNode): Transform {
  const [size = 0, columns, ...more] = node.shape("coefficients");
  if (more.length > 0 || (columns ?? size) !== size) throw node.fault("has no square of terms");
  const terms = node.numbers("coefficients", size * (columns ?? 1));
  const sum = (start: number, count: number, at: number) => {
    let total = 0;
    for (let power = count - 1; power >= 0; power--) {
      total = total * at + (terms[start + power] ?? 0);
    }
    return total;
  };
  if (columns === undefined) {
    const windowed = windowOf(node, 0);
    return ofOne((x) => sum(0, size, windowed(x)));
  }
  const [alongX, alongY] = [windowOf(node, 0), windowOf(node, 1)];
  const apply = ([x = NaN, y = NaN]: number[]) => {
    const [u, v] = [alongX(x), alongY(y)];
    let total = 0;
    for (let row = size - 1; row >= 0; row--) total = total * u + sum(row * size, size - row, v);
    return [total];
  };
  return { inputs: 2, outputs: 1, apply };
}

/** A polynomial first maps each input from its domain to its window. Both default to -1 to 1. */
function windowOf(node: WcsNode, axis: number): (x: number) => number {
  const rangeOf = (key: string) => {
    const isOfTwo = node.shape("coefficients").length === 2;
    const [holder, name] = isOfTwo ? [node.at(key), String(axis)] : [node, key];
    return holder.has(name) ? holder.numbers(name, 2) : [];
  };
  const [[from = -1, to = 1], [low = -1, high = 1]] = [rangeOf("domain"), rangeOf("window")];
  const scale = (high - low) / (to - from);
  const offset = (low * to - high * from) / (to - from);
  return (x) => scale * x + offset;
}
