import {
  type Cell,
  cell,
  remarks,
  scalarCell,
  type Section,
  type TreeNode,
} from "../../base/section.ts";
import { childPointer, isScalar, type Value } from "../../base/value.ts";
import type { View } from "../format.ts";

const MAX_TEXT_LENGTH = 160;
const MAX_INLINE_LIST_LENGTH = 12;

/** What a format knows of its tree's nodes, by their JSON pointers. */
export interface TreeStyle {
  /** A mapping as the one value that it stands for. `field` gives a child in the same way. */
  brief?(
    value: Map<string, Value>,
    pointer: string,
    field: (key: string) => Cell[] | undefined,
  ): Cell[] | undefined;
  /** A remark after a branch's name. */
  note?(pointer: string): string | undefined;
  isMinor?(pointer: string, value: Value): boolean;
  /** A mapping's entries, where they are shown in another order than their own. */
  entriesOf?(mapping: Map<string, Value>, pointer: string): [string, Value][];
  /** Whether text of several lines is shown line by line, below its name. */
  showsLines?: boolean;
}

/** The section for what no keyword matched. */
export function noMatch(thing: string): Section {
  return remarks([`No ${thing} matches.`]);
}

/** Plain data as a tree. */
export function treeSection(tree: Value, view: View, style: TreeStyle = {}): Section {
  if (view.isFiltered && tree instanceof Map && tree.size === 0) return noMatch("path");
  return { kind: "tree", root: valueNode(undefined, tree, view, style) };
}

/** A value, and all below it, as a node of a tree. */
export function valueNode(
  name: Cell | undefined,
  value: Value,
  view: View,
  style: TreeStyle = {},
  pointer = "",
): TreeNode {
  const lines = style.showsLines && typeof value === "string" ? value.trim().split(/\r?\n/) : [];
  if (name && lines.length > 1) {
    const first = (count: number) =>
      lines.slice(0, count).map((line) => ({
        label: line ? briefOf(line.replaceAll("\t", "  "), pointer, view, style) ?? [] : [],
      }));
    return { label: [name], below: { count: lines.length, noun: "line", first } };
  }
  const endsInBreak = lines.length === 1 && String(value).includes("\n");
  const brief = briefOf(endsInBreak ? lines.join() : value, pointer, view, style);
  if (brief || isScalar(value)) {
    return { label: [...name ? [name, cell(": ", "dim")] : [], ...brief ?? []] };
  }
  const note = style.note?.(pointer);
  const isList = Array.isArray(value);
  const first = (count: number) =>
    Array.from(
      Iterator.from<[string | number, Value]>(
        (isList ? undefined : style.entriesOf?.(value, pointer)) ?? value.entries(),
      ).take(count),
      ([key, child]) => {
        const label = isList ? cell(`[${key}]`, "dim") : cell(String(key), "key");
        return valueNode(label, child, view, style, childPointer(pointer, String(key)));
      },
    );
  return {
    label: [...name ? [name] : [], ...note ? [cell(` ${note}`, "dim")] : []],
    below: {
      count: isList ? value.length : value.size,
      noun: isList ? "item" : "key",
      first,
      isMinor: !view.isFiltered && style.isMinor?.(pointer, value),
    },
  };
}

/** The text of some cells. */
export function textOfCells(cells: Cell[] = []): string {
  return cells.map(({ text }) => text).join("");
}

function briefOf(value: Value, pointer: string, view: View, style: TreeStyle): Cell[] | undefined {
  const longest = view.detail === "whole" ? Infinity : MAX_TEXT_LENGTH;
  if (isScalar(value)) return [scalarCell(value, longest)];
  if (value instanceof Map) {
    if (value.size === 0) return [cell("{}", "dim")];
    const target = value.size === 1 && value.get("$ref");
    if (typeof target === "string") return [cell(`→ ${target}`, "dim")];
    return style.brief?.(value, pointer, (key) => {
      const child = value.get(key);
      if (child !== undefined) return briefOf(child, childPointer(pointer, key), view, style);
    });
  }
  if (value.length === 0) return [cell("[]", "dim")];
  if (value.length > MAX_INLINE_LIST_LENGTH || !value.every(isScalar)) return;
  const items = value.flatMap((
    item,
    at,
  ) => [cell(at ? ", " : "[", "dim"), scalarCell(item, longest)]);
  return textOfCells(items).length < 72 ? [...items, cell("]", "dim")] : undefined;
}
