import type { Value } from "../../../base/value.ts";
import { wildcardTest } from "../../../base/wildcard.ts";
import type { KeywordMatch } from "../../part.ts";
import { matchPaths, preferSameCase } from "../paths.ts";
import { type ArrayNode, type Attributes, type Group, type Hierarchy, splitPath } from "./model.ts";

/** A path or a pattern with dots for its slashes, so that `/a/t.units` is `a.t.units`. */
function dotted(path: string): string {
  return path.replace(/^\//, "").replaceAll("/", ".");
}

/** A node's attributes, and those of its fields that no attribute hides. */
function entriesOf({ attributes, ...fields }: Group | ArrayNode): Map<string, Value> {
  const known = Object.entries<Value | undefined>(fields).filter((
    field,
  ): field is [string, Value] => field[1] !== undefined);
  return new Map([...known, ...attributes]);
}

/** Every keyword with its value: the root's attributes first, and then `array.name`. */
export function* keywordsOf({ groups, arrays }: Hierarchy): Generator<KeywordMatch> {
  for (const [path, node] of [...groups, ...arrays]) {
    const lead = path === "/" ? "" : `${dotted(path)}.`;
    for (const [name, value] of entriesOf(node)) yield { name: lead + name, value };
  }
}

/** Each array and group under its path, with all that it has as its value. */
function nodesOf({ groups, arrays }: Hierarchy): KeywordMatch[] {
  return [...arrays, ...groups].filter(([path]) => path !== "/")
    .map(([path, node]) => ({ name: dotted(path), value: entriesOf(node) }));
}

/** The values that a keyword names. Case counts where it tells two apart, as `t` and `T`. */
export function lookupKeyword(hierarchy: Hierarchy, keyword: string): KeywordMatch[] {
  const all = [...keywordsOf(hierarchy)];
  const typed = dotted(keyword);
  const isExact = ({ name }: KeywordMatch) => name === keyword || name === typed;
  const exact = all.find(isExact);
  if (exact) return [exact];
  const nodes = nodesOf(hierarchy);
  const node = nodes.find(isExact);
  if (node) return [node];
  const isRooted = keyword.startsWith("/");
  const searches: [KeywordMatch[], string][] = [
    [all, typed],
    [isRooted || !typed.includes(".") ? [] : all, `*.${typed}`],
    [nodes, typed],
    [isRooted ? [] : nodes, `*.${typed}`],
  ];
  for (const [candidates, pattern] of searches) {
    const passes = wildcardTest([pattern]);
    const matches = candidates.filter(({ name }) => passes(name));
    if (matches.length > 0) return preferSameCase(matches, typed);
  }
  // The rest of the keyword may lead into a value: `tas.shape.0`, or a Zarr attribute's JSON.
  const holders = all.filter(({ name }) =>
    typed.startsWith(`${name}.`) || typed.startsWith(`${name}[`)
  );
  return matchPaths(new Map(holders.map(({ name, value }) => [name, value])), typed);
}

/** The nodes and attributes that patterns pick. One that picks nothing from the root is tried below it. */
export function selected(hierarchy: Hierarchy, patterns: string[]): Hierarchy {
  if (patterns.length === 0) return hierarchy;
  const { variant, groups, arrays, links } = hierarchy;
  const names = [
    ...[...groups.keys(), ...arrays.keys(), ...links?.keys() ?? []].map(dotted),
    ...keywordsOf(hierarchy).map(({ name }) => name),
  ];
  const passes = wildcardTest(
    patterns.map(dotted).map((pattern) =>
      names.some(wildcardTest([pattern])) ? pattern : `*.${pattern}`
    ),
  );
  const isWhole = (path: string): boolean =>
    path === "/" ? patterns.includes("/") : passes(dotted(path)) || isWhole(splitPath(path)[0]);
  const pick = <T extends Group | ArrayNode>(nodes: Map<string, T>) =>
    new Map([...nodes].flatMap(([path, node]): [string, T][] => {
      if (isWhole(path)) return [[path, node]];
      const isPicked = (name: string) => passes(path === "/" ? name : `${dotted(path)}.${name}`);
      const attributes: Attributes = new Map(
        [...node.attributes].filter(([name]) => isPicked(name)),
      );
      return entriesOf(node).keys().some(isPicked) ? [[path, { ...node, attributes }]] : [];
    }));
  return {
    variant,
    groups: pick(groups),
    arrays: pick(arrays),
    links: links && new Map([...links].filter(([path]) => isWhole(path))),
  };
}
