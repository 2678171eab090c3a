import type { Scalar } from "../../base/value.ts";
import { resolvePlain, resolveTagged } from "./scalar.ts";

/** A YAML scalar, with its text as written. */
export interface ScalarNode {
  kind: "scalar";
  tag?: string;
  value: Scalar;
  text: string;
  /** Whether this is a plain `<<`, the key that merges one mapping into another. */
  merges?: boolean;
}

/** A YAML list or mapping. A mapping's items are its keys and values in turn. */
export interface CollectionNode {
  kind: "list" | "mapping";
  tag?: string;
  items: Node[];
  /** How many nodes it holds with aliases expanded, not counting cycles. */
  weight: number;
  /** Its JSON pointer while it is being expanded, which is what shows a cycle. */
  expandingAt?: string;
  /** For a small array whose inline data were dropped: its numbers, row by row. */
  inline?: number[];
}

/** A node of a YAML document. An alias is the same object as its anchor, so there may be cycles. */
export type Node = ScalarNode | CollectionNode;

/** An empty collection. */
export function collectionNode(kind: CollectionNode["kind"], tag?: string): CollectionNode {
  return { kind, tag, items: [], weight: 1, expandingAt: undefined };
}

/** A scalar with its value worked out. */
export function scalarNode(text: string, tag: string | undefined, isPlain: boolean): ScalarNode {
  const value = tag ? resolveTagged(text, tag) : isPlain ? resolvePlain(text) : text;
  return { kind: "scalar", tag, value, text, merges: isPlain && text === "<<" };
}

/** Adds a node to a collection. */
export function addItem(parent: CollectionNode, node: Node, isCycle: boolean): void {
  // A mapping's keys are not nodes of the tree.
  const isKey = parent.kind === "mapping" && parent.items.length % 2 === 0;
  parent.items.push(node);
  if (!isKey) parent.weight += node.kind === "scalar" || isCycle ? 1 : node.weight;
}

/** JSON's keys are strings, and YAML's may be anything. */
export function keyText(key: Node): string {
  if (key.kind === "scalar") return String(key.value);
  return `[${key.items.map((item) => item.kind === "scalar" ? item.text : "…").join(", ")}]`;
}

/** The tag that is written, with its handle spelt out. */
export function fullTag(written: string, handles: Map<string, string>): string | undefined {
  if (written === "!") return;
  if (written.startsWith("!<")) return written.slice(2, -1);
  const handle = /^!([\w-]*!)?/.exec(written)?.[0] ?? "!";
  return (handles.get(handle) ?? handle) + written.slice(handle.length);
}
