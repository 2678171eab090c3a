import {
  type Cell,
  cell,
  facts,
  scalarCell,
  type Section,
  shorten,
  type TreeNode,
} from "../../../base/section.ts";
import { counted } from "../../../base/units.ts";
import { childrenOf, isScalar, textAt, type Value } from "../../../base/value.ts";
import type { View } from "../../format.ts";
import { extentSections } from "../earth_extent.ts";
import { noMatch, type TreeStyle, valueNode } from "../tree_report.ts";
import { type ArrayNode, type Group, type Hierarchy, splitPath } from "./model.ts";

/** Names and types are padded to line up, but not to follow one that is longer than this. */
const MAX_NAME_WIDTH = 20;
const MAX_TYPE_WIDTH = 9;
const MAX_TITLE_LENGTH = 160;
const MAX_LABEL_LENGTH = 60;
const ATTRIBUTES: TreeStyle = { showsLines: true };
const READ_COORDINATES: Section = {
  kind: "hint",
  hint: { kind: "read-coordinates" },
  isJoined: true,
};

/** What it is, the tree of groups and arrays, and then the attributes. */
export function hierarchyReport(hierarchy: Hierarchy, view: View): Section[] {
  const { variant, groups, arrays, links, extent } = hierarchy;
  // Consolidated metadata may be older than the store, which bears on a selection too.
  const origin = variant.endsWith("consolidated") ? [facts(cell(variant))] : [];
  if (view.isFiltered && groups.size + arrays.size + (links?.size ?? 0) === 0) {
    return [...origin, noMatch("path")];
  }
  const root = groups.get("/");
  const title = textAt(root?.attributes, "title") ?? textAt(root?.attributes, "Title") ?? "";
  const top = view.isFiltered ? origin : [
    facts(
      cell(variant),
      groups.size > 1 && cell(counted(groups.size, "group"), "number"),
      cell(counted(arrays.size, "array"), "number"),
    ),
    facts(cell(shorten(title, MAX_TITLE_LENGTH), "string")),
    facts(...dimensionsOf(root).map(([label, text]) => ({ label, text, tone: "number" as const }))),
    ...extentSections(extent),
    ...extent?.isPostponed && view.detail !== "brief" ? [READ_COORDINATES] : [],
  ];
  const attributes = (path: string) =>
    (groups.get(path) ?? arrays.get(path))?.attributes ?? new Map();
  const described = [...groups.keys(), ...arrays.keys()].filter((path) =>
    path !== "/" && attributes(path).size > 0
  );
  const ofNodes = branch(
    [],
    described,
    "node",
    (path) => valueNode(cell(path.slice(1), "title"), attributes(path), view, ATTRIBUTES),
  );
  return [
    ...top,
    { kind: "tree", root: outline(hierarchy, view) },
    ...attributes("/").size === 0 ? [] : [
      {
        kind: "tree",
        title: "Attributes",
        opensPart: true,
        root: valueNode(undefined, attributes("/"), view, ATTRIBUTES),
      } as const,
    ],
    ...described.length === 0 || view.detail === "brief" ? [] : [
      {
        kind: "tree",
        title: "Attributes of groups and arrays",
        opensPart: true,
        root: ofNodes,
      } as const,
    ],
  ];
}

function branch<T>(label: Cell[], items: T[], noun: string, make: (item: T) => TreeNode): TreeNode {
  return {
    label,
    below: { count: items.length, noun, first: (count) => items.slice(0, count).map(make) },
  };
}

function outline({ groups, arrays, links = new Map() }: Hierarchy, view: View): TreeNode {
  const paths = new Set([...arrays.keys(), ...links.keys(), ...groups.keys()]);
  // A selection may lack the groups on the way to what it picked. Iterating a set visits what is added.
  for (const path of paths) paths.add(splitPath(path)[0]);
  const children = Map.groupBy(
    paths.values().filter((path) => path !== "/" || arrays.has(path)),
    (path) => splitPath(path)[0],
  );
  const groupNode = (path: string, label: Cell[]): TreeNode => {
    const below = children.get(path) ?? [];
    const widest = (texts: string[], max: number) =>
      texts.reduce((width, { length }) => length > max ? width : Math.max(width, length), 0);
    const nameWidth = widest(
      below.filter((child) => arrays.has(child)).map((child) => splitPath(child)[1]),
      MAX_NAME_WIDTH,
    );
    const typeWidth = widest(
      below.map((child) => arrays.get(child)?.datatype ?? ""),
      MAX_TYPE_WIDTH,
    );
    if (below.length === 0 && path !== "/") return { label };
    return branch(label, below, "node", (child) => {
      const name = splitPath(child)[1] || "/";
      const [array, link] = [arrays.get(child), links.get(child)];
      if (array) {
        return {
          label: [
            cell(name.padEnd(nameWidth), "key"),
            cell(`  ${array.datatype.padEnd(typeWidth)}`),
            ...arrayCells(array, view),
          ],
        };
      }
      if (link) {
        return {
          label: [
            cell(name, "key"),
            cell(
              ` → ${link.file ? `${link.file}:` : ""}${link.target}${
                link.file ? " (not followed)" : ""
              }`,
              "dim",
            ),
          ],
        };
      }
      const own = dimensionsOf(groups.get(child)).map((pair) => pair.join(" ")).join(", ");
      return groupNode(child, [cell(`${name}/`, "title"), cell(own && `  ${own}`, "dim")]);
    });
  };
  return groupNode("/", []);
}

function dimensionsOf(group: Group | undefined): [name: string, length: string][] {
  return [...group?.dimensions ?? []].map((
    [name, length],
  ) => [name, group?.unlimited?.includes(name) ? `${length} (unlimited)` : String(length)]);
}

function arrayCells(
  { shape, dimensions, chunks, compression, fields, value, attributes }: ArrayNode,
  view: View,
): Cell[] {
  const isBrief = view.detail === "brief";
  const axes = shape?.map((length, at) =>
    dimensions?.[at] && !isBrief ? `${dimensions[at]} ${length}` : length
  );
  const units = textAt(attributes, "units") ?? textAt(attributes, "unit");
  const storage = [
    chunks && chunks.length > 0 && `chunks ${chunks.join("×")}`,
    compression,
    fields && `{${[...fields.keys()].join(", ")}}`,
  ];
  const parts = [
    cell(axes ? axes.join(" × ") || "scalar" : "empty", "number"),
    cell(value === undefined || value === null ? "" : `= ${valueText(value, view)}`, "string"),
    cell(units && shorten(units, 48), "string"),
    cell(shorten(textAt(attributes, "long_name") ?? "", MAX_LABEL_LENGTH).replace(/\s+/g, " ")),
    cell(isBrief ? "" : shorten(storage.filter(Boolean).join(", "), 160), "dim"),
  ];
  return parts.filter(({ text }) => text).map(({ text, tone }) => cell(`  ${text}`, tone));
}

function valueText(value: Value, view: View): string {
  const items = childrenOf(value).map(([key, item]) =>
    (Array.isArray(value) ? "" : `${key}: `) + valueText(item, view)
  );
  const text = isScalar(value) ? scalarCell(value).text : `[${items.join(", ")}]`;
  return shorten(text.replace(/\s+/g, " "), view.detail === "whole" ? Infinity : MAX_LABEL_LENGTH);
}
