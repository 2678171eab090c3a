import { childrenOf, type Value } from "../../base/value.ts";
import { hasWildcard, wildcardTest } from "../../base/wildcard.ts";
import type { KeywordMatch } from "../part.ts";

/** A node of a tree, and the keys that lead to it. */
export interface PathMatch {
  path: string[];
  value: Value;
}

/**
 * The outermost nodes whose dotted path matches a pattern. A pattern that matches nothing from the
 * root is tried below it, so that `meta.exposure` finds Roman's `roman.meta.exposure`.
 */
export function findPaths(tree: Value, pattern: string): PathMatch[] {
  const dotted = withDots(pattern);
  const fromRoot = search(tree, wildcardTest([dotted, pattern]));
  if (fromRoot.length > 0) return fromRoot;
  return search(tree, wildcardTest([`*.${dotted}`])).sort((a, b) => a.path.length - b.path.length);
}

/** The nodes that {@link findPaths} finds, under their dotted paths. */
export function matchPaths(tree: Value | undefined, pattern: string): KeywordMatch[] {
  const found = findPaths(tree ?? null, pattern);
  return preferSameCase(found.map(({ path, value }) => ({ name: path.join("."), value })), pattern);
}

/** The matches that are spelled in a keyword's own case, or else all of them, marked. */
export function preferSameCase(matches: KeywordMatch[], keyword: string): KeywordMatch[] {
  if (hasWildcard(keyword)) return matches;
  const same = matches.filter(({ name }) => name === keyword || name.endsWith(withDots(keyword)));
  return same.length > 0 ? same : matches.map((match) => ({ ...match, differsInCase: true }));
}

/** The tree with only what the patterns select. A list on the way becomes a mapping by index. */
export function prune(tree: Value, patterns: readonly string[]): Map<string, Value> {
  const pruned = new Map<string, Value>();
  const ours = new Set<Value | undefined>([pruned]);
  for (const { path, value } of patterns.flatMap((pattern) => findPaths(tree, pattern))) {
    let parent: Value | undefined = pruned;
    for (const [depth, key] of path.entries()) {
      // A part of the tree itself has been selected whole, and holds this node already.
      if (!(parent instanceof Map) || !ours.has(parent)) break;
      if (depth === path.length - 1) parent.set(key, value);
      else if (!parent.has(key)) ours.add(parent.set(key, new Map()).get(key));
      parent = parent.get(key);
    }
  }
  return pruned;
}

function withDots(pattern: string): string {
  return pattern.replace(/\[(\d+)\]/g, ".$1").replace(/^\./, "");
}

function search(tree: Value, matches: (dotted: string) => boolean): PathMatch[] {
  const found: PathMatch[] = [];
  const path: string[] = [];
  const visit = (node: Value, lead: string) => {
    for (const [key, value] of childrenOf(node)) {
      path.push(key);
      if (matches(lead + key)) found.push({ path: [...path], value });
      else visit(value, `${lead}${key}.`);
      path.pop();
    }
  };
  visit(tree, "");
  return found;
}
