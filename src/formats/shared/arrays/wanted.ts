/**
 * Which parts of a hierarchy the keywords ask for, so that a reader may leave the rest unread.
 * @module
 */
import { hasWildcard, wildcardTest } from "../../../base/wildcard.ts";
import type { ReadOptions } from "../../options.ts";
import type { HeaderField } from "../../part.ts";
import { asksForEnds, dotted, keywordsOf, lookupKeyword, selected } from "./keywords.ts";
import type { Hierarchy } from "./model.ts";

/** A group has these only from all of its children. */
const FROM_CHILDREN = /(^|\.)(dimensions|unlimited)($|[.[])/i;

/** The common fields for which any array may count. */
const FROM_ANY_NODE = new Set<HeaderField>(["names", "start", "end", "bbox"]);

/** A test for the nodes on the way to the keywords' paths, or below them. Undefined where any node may count. */
export function pathTest(
  { keywords, query }: ReadOptions,
): ((path: string) => boolean) | undefined {
  if (query?.checks) return;
  if (query && (query.summary || query.fields.some((field) => FROM_ANY_NODE.has(field)))) return;
  const leads = (query?.keywords ?? keywords).map((keyword) => {
    const typed = dotted(keyword).toLowerCase();
    const end = typed.search(hasWildcard(typed) ? /(^|\.)[^.]*[*?[]/ : FROM_CHILDREN);
    return end < 0 ? typed : typed.slice(0, end);
  });
  if (leads.includes("") || (leads.length === 0 && !query)) return;
  return (path) => {
    const own = `${dotted(path).toLowerCase()}.`;
    return leads.some((lead) => `${lead}.`.startsWith(own) || own.startsWith(`${lead}.`));
  };
}

/** Whether a scan asks for the ends of the axes, as a tally of every keyword does. */
export function wantsEnds({ query }: ReadOptions): boolean {
  return query?.keywords.some(asksForEnds) ?? false;
}

/** Whether each keyword names something from the root, so that no node elsewhere could match it better. */
export function hasEveryPath(hierarchy: Hierarchy, { keywords, query }: ReadOptions): boolean {
  const { groups, arrays, links } = hierarchy;
  const nodes = [...groups.keys(), ...arrays.keys(), ...query ? [] : links?.keys() ?? []].map(
    dotted,
  );
  const names = [...keywordsOf(hierarchy).map(({ name }) => name), ...nodes];
  return (query?.keywords ?? keywords).every((keyword) => {
    const typed = dotted(keyword);
    if (hasWildcard(typed)) return names.some(wildcardTest([typed]));
    // A keyword that starts with a slash is looked for nowhere else.
    return names.includes(typed) || (query !== undefined && keyword.startsWith("/"));
  });
}

/** The paths of the arrays that the keywords show more of than attributes. */
export function arraysShown(hierarchy: Hierarchy, { keywords, query }: ReadOptions): string[] {
  if (!query) return [...selected(hierarchy, keywords).arrays.keys()];
  const names = namesMatched(hierarchy, query.keywords);
  return [...hierarchy.arrays].filter(([path, { attributes }]) => {
    const own = dotted(path);
    return names.some((name) =>
      name === own || (name.startsWith(`${own}.`) && !attributes.has(name.slice(own.length + 1)))
    );
  }).map(([path]) => path);
}

/** Those of some short arrays whose values are asked for, and so worth a request. */
export function valuesAskedFor(
  hierarchy: Hierarchy,
  paths: string[],
  options: ReadOptions,
): string[] {
  const { all, keywords, query } = options;
  if (paths.length === 0 || (!query && keywords.length === 0)) return all ? paths : [];
  const arrays = new Map(hierarchy.arrays);
  for (const path of paths) {
    const array = arrays.get(path);
    if (array) arrays.set(path, { ...array, value: null });
  }
  const withValues = { ...hierarchy, arrays };
  if (!query) {
    const picked = selected(withValues, keywords).arrays;
    return paths.filter((path) => picked.has(path));
  }
  // A keyword may lead into a value, as `names.value.0` does.
  const typed = query.keywords.map((keyword) => keyword.replace(/(?<=\.value)[.[].*/s, ""));
  const names = new Set(namesMatched(withValues, typed));
  return paths.filter((path) => names.has(dotted(path)) || names.has(`${dotted(path)}.value`));
}

function namesMatched(hierarchy: Hierarchy, keywords: string[]): string[] {
  return keywords.flatMap((keyword) => lookupKeyword(hierarchy, keyword)).map(({ name }) => name);
}
