import type { Scalar } from "../../base/value.ts";
import type { CollectionNode, Node, ScalarNode } from "./nodes.ts";

const ARRAY_TAG = /\/core\/ndarray-[\d.]+$/;

const NUMBERS = { whole: scalar(0), real: scalar(0.5) };

/** The most numbers in an array of a transform. Inline data of up to this many are kept. */
export const MAX_COEFFICIENTS = 4096;

/** Whether a tag is that of an array. */
export function isArrayTag(tag: string | undefined): boolean {
  return tag !== undefined && ARRAY_TAG.test(tag);
}

/** What may be kept in place of an element of inline data, of which only the type matters. */
export function standIn(node: ScalarNode): Node {
  if (node.tag || typeof node.value !== "number") return node;
  return node.text.includes(".") ? NUMBERS.real : NUMBERS.whole;
}

/** Turns an array with inline data into a mapping that has its datatype and shape instead. */
export function dropInlineData(node: CollectionNode): void {
  if (!isArrayTag(node.tag)) return;
  const fields = new Map<Scalar, Node>();
  if (node.kind === "list") fields.set("data", { ...node, tag: undefined });
  else {
    node.items.forEach((value, index) => {
      const key = node.items[index - 1];
      if (index % 2 === 1 && key?.kind === "scalar") fields.set(key.value, value);
    });
  }
  const data = fields.get("data");
  if (!data) return;
  fields.delete("data");
  const datatype = fields.get("datatype") ?? datatypeOf(data);
  // The innermost lists of a structured array are its records, and no axis.
  const isStructured = datatype.kind === "list" && datatype.items[0]?.kind === "mapping";
  const shape = shapeOf(data).slice(0, isStructured ? -1 : undefined);
  fields.set("datatype", datatype).set("shape", fields.get("shape") ?? list(shape));
  node.inline = numbersIn(data);
  node.kind = "mapping";
  node.items = [...fields].flatMap(([key, value]) => [scalar(key), value]);
  node.weight = node.items.length;
}

/** Undefined for more than a matrix, or for one that is large or holds anything else. */
function numbersIn(data: Node): number[] | undefined {
  if (data.kind !== "list" || data.weight > MAX_COEFFICIENTS) return;
  const items = data.items.flatMap((item) => item.kind === "list" ? item.items : [item]);
  const numbers = items.map((item) => item.kind === "scalar" ? item.value : null);
  return numbers.every((number) => typeof number === "number") ? numbers : undefined;
}

function shapeOf(data: Node): number[] {
  const axes = new Map<Node, number>();
  let node: Node | undefined = data;
  for (; node?.kind === "list" && !axes.has(node); node = node.items[0]) {
    axes.set(node, node.items.length);
  }
  return [...axes.values()];
}

/** The type that the standard infers: the widest that any element needs. */
function datatypeOf(data: Node): Node {
  const needed = new Set<string>();
  let longest = 0;
  // Iterating a set visits what is added on the way, and visits an aliased list only once.
  const lists = new Set([data]);
  for (const node of lists) {
    for (const item of node.kind === "scalar" ? [node] : node.items) {
      if (item.kind !== "scalar") lists.add(item);
      else if (item.tag?.includes("/core/complex-")) needed.add("complex128");
      else if (typeof item.value === "string") longest = Math.max(longest, [...item.value].length);
      else if (typeof item.value === "boolean") needed.add("bool8");
      else if (item.value !== null) needed.add(item.text.includes(".") ? "float64" : "int64");
    }
  }
  if (longest > 0) return list(["ucs4", longest]);
  const widest = ["complex128", "float64", "int64", "bool8"].find((type) => needed.has(type));
  return scalar(widest ?? "float64");
}

function scalar(value: Scalar): Node {
  return { kind: "scalar", value, text: String(value) };
}

function list(values: Scalar[]): Node {
  return { kind: "list", items: values.map(scalar), weight: values.length + 1 };
}
