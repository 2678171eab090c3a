import {
  childPointer,
  keysOfPointer,
  listAt,
  numberAt,
  textAt,
  type Value,
  valueAt,
} from "../../base/value.ts";
import type { KeywordMatch } from "../part.ts";
import { findPaths, preferSameCase } from "../shared/paths.ts";
import type { Tree } from "./tree.ts";

const MAX_MAIN_ARRAYS = 6;
const LEADING_ARRAYS = ["data", "err", "dq"];

/** The name in a node's tag, without its version: `ndarray`, `quantity`, `time`. */
export function typeOfNode(tags: Tree["tags"], pointer: string): string | undefined {
  return /\/(\w+)-[\d.]+$/.exec(tags.get(pointer) ?? "")?.[1];
}

/** The values at a dotted path. A quantity or a time also comes as its amount. */
export function lookupInAsdf({ tree, tags }: Tree, keyword: string): KeywordMatch[] {
  const matches = findPaths(tree, keyword).map(({ path, value }) => {
    const type = typeOfNode(tags, path.reduce(childPointer, ""));
    const hasAmount = type === "quantity" || type === "time";
    return { name: path.join("."), value, amount: hasAmount ? valueAt(value, "value") : undefined };
  });
  return preferSameCase(matches, keyword);
}

/** The arrays nearest the top of the tree, by their paths, with the science data first. */
export function mainArrays(tree: Tree): [string, Map<string, Value>][] {
  const found = arraysIn(tree).filter(({ keys }) => keys.length <= 3 && !keys.includes("meta"))
    .map(({ keys, node }) => {
      const index = LEADING_ARRAYS.indexOf(keys.at(-1) ?? "");
      return { keys, node, rank: index < 0 ? LEADING_ARRAYS.length : index };
    });
  return found.sort((a, b) => a.keys.length - b.keys.length || a.rank - b.rank)
    .slice(0, MAX_MAIN_ARRAYS).map(({ keys, node }) => [keys.join("."), node]);
}

/** The name of each array, which is its last key, and those of tables' columns. */
export function arrayNames(tree: Tree): string[] {
  const names = arraysIn(tree).flatMap(({ keys, node }) => {
    // A column of a table is the `data` beside its `name`.
    const column = keys.at(-3) === "columns" && textAt(tree.tree, ...keys.slice(0, -1), "name");
    const fields = listAt(node, "datatype").flatMap((field) => textAt(field, "name") ?? []);
    return [column || (keys.findLast((key) => !/^\d+$/.test(key)) ?? ""), ...fields];
  });
  return [...new Set(names)];
}

/** The type and the number of axes of each array that is not a part of the metadata. */
export function arrayTypes(tree: Tree): Map<string, string> {
  const arrays = arraysIn(tree).filter(({ keys }) => !keys.includes("meta"));
  return new Map(arrays.flatMap(({ keys, node }) => {
    const column = keys.at(-3) === "columns" && textAt(tree.tree, ...keys.slice(0, -1), "name");
    const path = (column ? [...keys.slice(0, -3), column] : keys).join(".");
    // Text is a list of its kind and its length, which follows the data.
    const typeOf = (holder: Value) => textAt(holder, "datatype") ?? textAt(holder, "datatype", "0");
    const fields = listAt(node, "datatype").filter((field) => field instanceof Map);
    const type = `${typeOf(node) ?? "records"}, ${listAt(node, "shape").length}-dimensional`;
    return [
      [`the array ${path}`, type],
      ...fields.map((field): [string, string] => [
        `the field ${path}.${textAt(field, "name")}`,
        typeOf(field) ?? "records",
      ]),
    ];
  }));
}

/** The rows of the first table, or of the first array of records. */
export function tableRows(tree: Tree): number | undefined {
  const table = arraysIn(tree).find(({ keys, node }) =>
    keys.at(-3) === "columns" || listAt(node, "datatype").some((field) => field instanceof Map)
  );
  return numberAt(table?.node, "shape", "0");
}

/** Every array, with the keys that lead to it. */
export function arraysIn({ tree, tags }: Tree): { keys: string[]; node: Map<string, Value> }[] {
  return [...tags.keys()].flatMap((pointer) => {
    if (typeOfNode(tags, pointer) !== "ndarray") return [];
    const keys = keysOfPointer(pointer);
    const node = valueAt(tree, ...keys);
    // An array with a unit is the `value` of a quantity.
    if (keys.at(-1) === "value") keys.pop();
    return node instanceof Map ? [{ keys, node }] : [];
  });
}
