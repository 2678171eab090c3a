import type { Value } from "../../../base/value.ts";
import { hasWildcard, wildcardTest } from "../../../base/wildcard.ts";
import type { KeywordMatch } from "../../part.ts";
import { matchPaths, preferSameCase } from "../paths.ts";
import { type ArrayNode, type Attributes, type Group, type Hierarchy, splitPath } from "./model.ts";

/** A path or a pattern with dots for its slashes, so that `/a/t.units` is `a.t.units`. */
export function dotted(path: string): string {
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
export function* keywordsOf({ groups, arrays, extent }: Hierarchy): Generator<KeywordMatch> {
  for (const [path, node] of [...groups, ...arrays]) {
    const lead = path === "/" ? "" : `${dotted(path)}.`;
    for (const [name, value] of entriesOf(node)) yield { name: lead + name, value };
    const ends = extent?.ends?.get(path);
    if (ends) yield { name: `${lead}ends`, value: ends };
  }
}

/** Whether a keyword names the ends of an axis, which take a read of their own. */
export function asksForEnds(keyword: string): boolean {
  return /^\*$|\.ends($|[.[])/.test(keyword);
}

/** Each array and group under its path, with all that it has as its value. */
function nodesOf({ groups, arrays }: Hierarchy): KeywordMatch[] {
  return [...arrays, ...groups].filter(([path]) => path !== "/")
    .map(([path, node]) => {
      const own = "value" in node ? node.value : undefined;
      return { name: dotted(path), value: entriesOf(node), amount: own, tested: own };
    });
}

/** The values that a keyword names. Case counts where it tells two apart, as `t` and `T`. */
export function lookupKeyword(hierarchy: Hierarchy, keyword: string): KeywordMatch[] {
  // What a keyword finds must not depend on whether another had the ends read.
  const all = [
    ...keywordsOf(asksForEnds(keyword) ? hierarchy : { ...hierarchy, extent: undefined }),
  ];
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
  const found = searches.map(([candidates, pattern]) => {
    const passes = wildcardTest([pattern]);
    return preferSameCase(candidates.filter(({ name }) => passes(name)), typed);
  }).filter(({ length }) => length > 0);
  const best = found.find(([first]) => !first?.differsInCase) ?? found[0];
  if (best) return best;
  // The rest of the keyword may lead into a value: `tas.shape.0`, or a Zarr attribute's JSON.
  const holders = all.filter(({ name }) =>
    typed.startsWith(`${name}.`) || typed.startsWith(`${name}[`)
  );
  return matchPaths(new Map(holders.map(({ name, value }) => [name, value])), typed);
}

/** The nodes and attributes that patterns pick. */
export function selected(hierarchy: Hierarchy, patterns: string[]): Hierarchy {
  if (patterns.length === 0) return hierarchy;
  const { variant, groups, arrays, links } = hierarchy;
  const names = [
    ...[...groups.keys(), ...arrays.keys(), ...links?.keys() ?? []].map(dotted),
    ...keywordsOf(hierarchy).map(({ name }) => name),
  ];
  const tests = patterns.map((pattern) => testFor(pattern, names));
  const passes = (name: string) => tests.some((test) => test(name));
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

/** The first test that picks any name: the exact spelling before another case, and the root before below it. */
function testFor(pattern: string, names: string[]): (name: string) => boolean {
  const typed = dotted(pattern);
  const below = wildcardTest([`*.${typed}`]);
  const exact = hasWildcard(typed) ? [] : [
    (name: string) => name === typed || name === pattern,
    (name: string) => !pattern.startsWith("/") && name.endsWith(`.${typed}`),
  ];
  return [...exact, wildcardTest([typed])].find((test) => names.some(test)) ?? below;
}
