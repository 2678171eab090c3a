import { MAX_NODES, tooManyNodes } from "../../base/limits.ts";
import { KIB } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { TreeBuilder } from "./builder.ts";
import { parseWithJsYaml } from "./events.ts";
import { parseStreaming } from "./streaming_yaml.ts";

/** An ASDF tree as plain data, and the tag of each tagged node by its JSON pointer. */
export interface Tree {
  tree: Value;
  tags: Map<string, string>;
}

/** A tree, with the inline data of its WCS if that has any, which the tree itself leaves out. */
export type ParsedTree = Tree & { inline?: Map<string, number[]> };

/** A sound tree, whole whatever the keywords, and the offset of the line that closes it. */
export type WholeTree = ParsedTree & { end: number };

/** Below this, the library's time and memory do not matter. */
const LARGE = 128 * KIB;

/** Parses a tree's YAML and expands its aliases. `what` names the tree, for errors. */
export function parseTree(yaml: string, what: string): ParsedTree {
  if (minNodeCount(yaml) > MAX_NODES) throw tooManyNodes(what);
  let builder = new TreeBuilder(what);
  if (yaml.length < LARGE || !parseStreaming(yaml, builder)) {
    builder = new TreeBuilder(what);
    parseWithJsYaml(yaml, builder);
  }
  const { root = new Map(), expansion: { tags, inline } } = builder;
  return inline.size > 0 ? { tree: root, tags, inline } : { tree: root, tags };
}

/** A cheap count from the text alone, so that a huge tree is refused before it is parsed. */
function minNodeCount(yaml: string): number {
  if (yaml.length < 2 * MAX_NODES) return 0;
  let count = 0;
  for (const separator = /,(?!\n)|\n+/g; count <= MAX_NODES && separator.test(yaml);) count++;
  return count;
}
