import {
  type Cell,
  cell,
  type Column,
  pairs,
  scalarCell,
  type Section,
  shorten,
} from "../../base/section.ts";
import { byteSize, grouped } from "../../base/units.ts";
import { isScalar, type Value } from "../../base/value.ts";
import { wildcardTest } from "../../base/wildcard.ts";
import type { TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";

const MAX_METADATA_LENGTH = 72;

/** A column's unit, description and UCD, under its JSON names. */
export interface Annotations {
  unit?: string;
  description?: string;
  ucd?: string;
}

/** A column of any kind of table, under its JSON names. */
export interface TableColumn extends Annotations {
  name: string;
  type: string;
  /** These say more of the type, in the terms of Parquet, Arrow, VOTable and ECSV. */
  logical_type?: string;
  arrow_type?: string;
  arraysize?: string;
  subtype?: string;
  children?: this[];
}

/** The columns that show a {@link Annotations}. They outlast statistics where room is short. */
export const ANNOTATION_COLUMNS: Column[] = [
  { title: "Unit", shrinksTo: 12, dropRank: 1 },
  { title: "UCD", shrinksTo: 16, dropRank: 3 },
  { title: "Description", shrinksTo: 24, dropRank: 2 },
];

/** The cells under {@link ANNOTATION_COLUMNS}. A brief view has room for the unit alone. */
export function annotationCells({ unit, ucd, description }: Annotations, isBrief: boolean): Cell[] {
  if (isBrief) return [cell(unit, "string")];
  return [cell(unit, "string"), cell(ucd, "dim"), cell(description?.replace(/\s+/g, " "))];
}

/** A row for each column, with nested ones indented. `rest` gives the cells after the name. */
export function columnRows<T extends TableColumn>(
  schema: T[],
  rest: (column: T) => Cell[],
  depth = 0,
): Cell[][] {
  return schema.flatMap((column) => [
    [cell("  ".repeat(depth) + column.name, "key"), ...rest(column)],
    ...columnRows(column.children ?? [], rest, depth + 1),
  ]);
}

/** The one name that says most of a column's type. */
export function typeText(
  { type, logical_type, arrow_type, arraysize, subtype }: TableColumn,
): string {
  return arrow_type ?? logical_type ?? subtype ?? (arraysize ? `${type}[${arraysize}]` : type);
}

/** Annotations from the first of some names that `field` has text for. */
export function annotationsFrom(field: (name: string) => Value | undefined): Annotations {
  const first = (...names: string[]) =>
    names.map((name) => field(name) ?? null).map((value) =>
      isScalar(value) ? String(value ?? "") : ""
    ).find(Boolean);
  const meaning = {
    unit: first("unit", "units"),
    description: first("description", "doc", "comment"),
    ucd: first("ucd"),
  };
  return Object.fromEntries(Object.entries(meaning).filter(([, text]) => text));
}

/** A table of columns that have only a type and annotations. */
export function schemaSection(schema: TableColumn[], isBrief: boolean): Section {
  return {
    kind: "table",
    columns: [
      { title: "Column", shrinksTo: 20 },
      { title: "Type", shrinksTo: 12 },
      ...ANNOTATION_COLUMNS,
    ],
    rows: columnRows(
      schema,
      (column) => [cell(typeText(column)), ...annotationCells(column, isBrief)],
    ),
  };
}

/** Key/value metadata, with long values summarised. */
export function metadataSection(metadata: ReadonlyMap<string, Value>): Section {
  const rows = [...metadata].map(([key, value]) => {
    if (typeof value !== "string" && isScalar(value)) return [cell(key, "key"), scalarCell(value)];
    const whole = flatText(value);
    const text = whole.replace(/\s+/g, " ");
    if (text.length <= MAX_METADATA_LENGTH) return [cell(key, "key"), scalarCell(text)];
    const size = byteSize(new TextEncoder().encode(whole).length);
    return [cell(key, "key"), cell(`${shorten(text, 24)} (${size}, whole in JSON output)`, "dim")];
  });
  return pairs(rows, "Metadata");
}

function flatText(value: Value): string {
  if (isScalar(value)) return String(value);
  if (Array.isArray(value)) return `[${value.map(flatText).join(", ")}]`;
  return `{${[...value].map(([key, item]) => `${key}: ${flatText(item)}`).join(", ")}}`;
}

/** Columns by name, so that `columns.ra.unit` is a path. */
export function columnTree(columns: TableColumn[]): Map<string, Value> {
  return new Map(columns.map(({ name, children = [], ...rest }) => {
    const known = Object.entries<Value>(rest).filter(([, value]) => value !== undefined);
    return [name, new Map([...known, ...columnTree(children)])];
  }));
}

/** The columns that patterns pick, by name or by dotted path, each inside those that hold it. */
export function pickColumns<T extends TableColumn>(schema: T[], patterns: string[]): T[] {
  if (patterns.length === 0) return schema;
  const passes = wildcardTest(patterns);
  const pick = (columns: T[], leads: string[]): T[] =>
    columns.flatMap((column) => {
      const paths = leads.map((lead) => lead + column.name);
      if (paths.some(passes)) return [column];
      // A list's own item need not be named on the way to its fields.
      const isItem = leads[0] !== "" && columns.length === 1 &&
        /^(element|item)$/.test(column.name);
      const below = [...paths.map((path) => `${path}.`), ...isItem ? leads.slice(0, 4) : []];
      const children = pick(column.children ?? [], below);
      return children.length > 0 ? [{ ...column, children }] : [];
    });
  const fromRoot = pick(schema, [""]);
  if (fromRoot.length > 0 || patterns.every((pattern) => pattern.startsWith("*."))) return fromRoot;
  return pickColumns(schema, patterns.map((pattern) => `*.${pattern}`));
}

/** The columns within the cap. An omission says if there are more. */
export function capColumns<T>(
  columns: T[],
  found: PartialResult<unknown>,
  options: TableOptions,
): T[] {
  const { maxColumns = Infinity } = options;
  if (options.query || columns.length <= maxColumns) return columns;
  found.omissions.push({
    what: `Only the first ${grouped(maxColumns)} of ${grouped(columns.length)} columns are shown.`,
    cap: { kind: "columns" },
  });
  return columns.slice(0, maxColumns);
}
