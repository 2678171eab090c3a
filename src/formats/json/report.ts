import { cell, facts, scalarCell, type Section } from "../../base/section.ts";
import { counted } from "../../base/units.ts";
import { isScalar } from "../../base/value.ts";
import type { View } from "../format.ts";
import { type EarthExtent, extentSections } from "../shared/earth_extent.ts";
import { treeSection } from "../shared/tree_report.ts";
import type { JsonHeader } from "./read.ts";

const MAX_VALUE_LENGTH = 72;
const UNITS: Partial<Record<JsonHeader["type"], string>> = {
  object: "key",
  array: "item",
  jsonl: "record",
};

/** What the keywords selected, or else the type, the length, and all values or a glimpse of each key's. */
export function jsonReport(
  { type, length, sample, values, tree, isKeptWhole }: JsonHeader,
  view: View,
  extent?: EarthExtent,
): Section[] {
  if (view.isFiltered && values) return [treeSection(values, view)];
  const unit = UNITS[type];
  const rows = [...sample instanceof Map ? sample : []].map(([key, value]) => [
    cell(key, "key"),
    isScalar(value)
      ? scalarCell(value, MAX_VALUE_LENGTH)
      : cell(value instanceof Map ? "{…}" : "[…]", "dim"),
  ]);
  const title = type === "object" ? "Value" : `Value in the first ${unit}`;
  return [
    facts(
      cell(type === "jsonl" ? "JSON Lines" : type),
      !!unit &&
        (length === null ? cell("length unknown", "dim") : cell(counted(length, unit), "number")),
      !unit && isScalar(sample) && scalarCell(sample, MAX_VALUE_LENGTH),
    ),
    ...extentSections(extent),
    isKeptWhole && unit && view.detail === "whole" ? treeSection(tree, view) : {
      kind: "table",
      columns: [{ title: "Key", shrinksTo: 16 }, { title, shrinksTo: 12 }],
      rows,
    },
  ];
}
