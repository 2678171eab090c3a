import { type Cell, cell, facts, pairs, type Section } from "../../base/section.ts";
import { isScalar, type Value } from "../../base/value.ts";
import type { View } from "../format.ts";
import { observationFacts } from "../shared/observation/mod.ts";
import { textOfCells, treeSection, type TreeStyle } from "../shared/tree_report.ts";
import { observationOf } from "../shared/observation/data_model.ts";
import { wcsRows } from "../shared/wcs_report.ts";
import type { AsdfHeader } from "./read.ts";
import { mainArrays, typeOfNode } from "./summary.ts";
import type { Tree } from "./tree.ts";

/** What the library wrote about itself, which nobody opens a file to read. */
const BOOKKEEPING = ["/history", "/asdf_library"];
/** What the data models of Roman and JWST call the parts that people look for, in that order. */
const TELLING_KEYS = ["meta", "instrument", "exposure", "observation", "target", "pointing"];
/** A list with more items, or with a longer text, is a log or a table. */
const LONG = { items: 12, characters: 60 };

/** The observation and the main arrays, and then the tree. */
export function asdfReport(header: AsdfHeader, view: View): Section[] {
  const { asdf_version, file_format_version, tags } = header;
  const tree = treeSection(bookkeepingLast(header.tree), view, styleOf(tags, view));
  const isShort = view.detail === "brief" || view.detail === "outline";
  if (view.isFiltered) return [tree];
  const arrays = mainArrays(header).map(([path, node]) => [
    cell(path, "key"),
    cell(datatypeText(node.get("datatype") ?? null)),
    cell(shapeText(node.get("shape") ?? null), "number"),
  ]);
  const columns = [
    { title: "Array", shrinksTo: 12, keepsEnd: true },
    { title: "Type", shrinksTo: 10 },
    { title: "Shape" },
  ];
  return [
    observationFacts(observationOf(header)),
    facts(
      view.detail !== "brief" && !!asdf_version && cell(`ASDF standard ${asdf_version}`, "dim"),
      view.detail !== "brief" && cell(`file format ${file_format_version ?? "unknown"}`, "dim"),
    ),
    { kind: "table", columns, rows: arrays },
    ...header.wcs ? [pairs(wcsRows(header.wcs, isShort))] : [],
    { ...tree, shrinks: "line" },
  ];
}

function bookkeepingLast(tree: Value): Value {
  if (!(tree instanceof Map)) return tree;
  const rank = (key: string) => Number(BOOKKEEPING.includes(`/${key}`));
  return new Map([...tree].sort(([a], [b]) => rank(a) - rank(b)));
}

function styleOf(tags: Tree["tags"], view: View): TreeStyle {
  const aside = (...notes: string[]): Cell[] =>
    notes.some(Boolean) ? [cell(` (${notes.filter(Boolean).join(", ")})`, "dim")] : [];
  return {
    isMinor: (pointer, value) =>
      BOOKKEEPING.includes(pointer) || (view.isOnScreen === true && isLog(value)),
    entriesOf: view.isOnScreen ? usefulFirst : undefined,
    note: (pointer) => tags.get(pointer)?.replace(/^(.*[/:])?/, "!"),
    brief(value, pointer, field) {
      const text = (key: string) => textOfCells(field(key));
      switch (typeOfNode(tags, pointer)) {
        case "ndarray": {
          const shape = value.get("shape");
          if (!Array.isArray(shape) || !value.has("datatype")) return;
          const source = typeof value.get("source") === "string" ? `in ${text("source")}` : "";
          const words = `${datatypeText(value.get("datatype") ?? null)} ${shapeText(shape)}`;
          return [cell(words, "violet"), ...aside(source, value.has("mask") ? "masked" : "")];
        }
        case "quantity":
          if (!text("unit")) return;
          return field("value")?.concat(cell(` ${text("unit")}`, "string"));
        case "time":
          if (value.has("location")) return;
          return field("value")?.concat(aside(text("format"), text("scale")));
        case "software":
          if (view.detail === "whole" || !text("name")) return;
          return [cell(`${text("name")} ${text("version")}`, "string")];
      }
    },
  };
}

/** Whether a value is a list that would fill a screen, as a log of processing does. */
function isLog(value: Value): boolean {
  if (!Array.isArray(value)) return false;
  const isSentence = (item: Value) => typeof item === "string" && item.length > LONG.characters;
  return value.length > LONG.items || value.some(isSentence);
}

function usefulFirst(mapping: Map<string, Value>, pointer: string): [string, Value][] {
  if (pointer === "") return [...mapping];
  const rankOf = ([key, value]: [string, Value]) =>
    isLog(value)
      ? 1
      : TELLING_KEYS.includes(key)
      ? TELLING_KEYS.indexOf(key) - TELLING_KEYS.length
      : 0;
  return [...mapping].sort((a, b) => rankOf(a) - rankOf(b));
}

function shapeText(shape: Value): string {
  return Array.isArray(shape) ? `(${shape.join(", ")}${shape.length === 1 ? "," : ""})` : "";
}

function datatypeText(datatype: Value): string {
  if (isScalar(datatype)) return String(datatype);
  if (datatype instanceof Map) {
    return `${datatype.get("name") ?? ""}: ${datatypeText(datatype.get("datatype") ?? null)}`;
  }
  const [kind, length] = datatype;
  if (typeof length === "number") return `${kind}[${length}]`;
  return `{${datatype.map(datatypeText).join(", ")}}`;
}
