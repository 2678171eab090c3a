import { cell, facts, remarks, type Section } from "../../base/section.ts";
import { counted } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import type { FormatBase, View } from "../format.ts";
import type { ScanQuery, TableOptions } from "../options.ts";
import type { KeywordMatch, Part } from "../part.ts";
import type { PartialResult } from "../result.ts";
import {
  capColumns,
  columnTree,
  metadataSection,
  pickColumns,
  schemaSection,
  type TableColumn,
} from "./columns.ts";
import { findPaths, matchPaths, prune } from "./paths.ts";
import { fieldsOfMetadata, leavesOf } from "./tree_part.ts";
import { noMatch, treeSection } from "./tree_report.ts";

/** A table of any format that has columns and metadata, under its JSON names. */
export interface Table {
  name?: string;
  /** Null where it is not known. */
  num_rows: number | bigint | null;
  /** Top-level columns, shown or not. */
  num_columns: number;
  schema: TableColumn[];
  metadata: Map<string, Value>;
  /** What the keywords select of the metadata, if anything. */
  values?: Map<string, Value>;
}

/** The default table's columns for a format of tables. */
export const TABLE_SUMMARY = ["@rows", "num_columns"];

/** The caveat of a scan that shows types which only the first rows gave. */
export const SAMPLED_TYPES = "The types are those of the first rows.";

/** A table's columns and metadata, narrowed to the keywords and the cap. */
export function shownOf(
  schema: TableColumn[],
  metadata: Map<string, Value>,
  found: PartialResult<unknown>,
  options: TableOptions,
): Pick<Table, "num_columns" | "schema" | "metadata" | "values"> {
  const values = prune(new Map([["metadata", metadata]]), options.keywords);
  return {
    num_columns: schema.length,
    schema: capColumns(pickColumns(schema, options.keywords), found, options),
    metadata,
    values: values.size > 0 ? values : undefined,
  };
}

/** The report and the keywords of tables. `lead` gives what comes before a table's columns. */
export function tableFormat<T extends Table>(
  lead: (table: T) => Section[] = () => [],
): Omit<FormatBase<T, TableOptions>, "saving"> {
  return {
    report(tables, view) {
      if (tables.length === 0) return [remarks(["It holds no table."], "dim")];
      return tables.flatMap((table, index): Section[] => [
        ...tables.length === 1 ? [] : [
          {
            kind: "text",
            lines: [] as [],
            title: `Table ${index + 1}`,
            opensPart: true,
          } as const,
        ],
        ...tableReport(table, lead(table), view),
      ]);
    },
    parts: (tables) => [tablePart(tables[0], (keyword) => lookupInTables(tables, keyword))],
    summary: TABLE_SUMMARY,
    schemas: () => ({ schemaOf: columnTypes }),
    viewer: () => ({ viewAs: () => "table" }),
  };
}

/** The values that a keyword names. The first table that has it counts, as the first HDU does in FITS. */
export function lookupInTables(tables: Table[], keyword: string): KeywordMatch[] {
  const matches = Iterator.from(tables).map((table) => matchPaths(treeOf(table), keyword));
  return matches.find(({ length }) => length > 0) ?? [];
}

/** The type of each column of some tables. Nested columns go by their paths. */
export function columnTypes(tables: Pick<Table, "schema">[]): Map<string, string> {
  const typesIn = (columns: TableColumn[], lead: string, isList = false): [string, string][] =>
    columns.flatMap(({ name, type, logical_type, subtype, arraysize, children = [] }) => {
      // Writers have their own names for a list's item, and the width of text follows the data.
      const path = isList ? `${lead}[]` : lead ? `${lead}.${name}` : name;
      const detail = logical_type ?? subtype ?? (/char/i.test(type) ? undefined : arraysize);
      const own: [string, string] = [path, detail ? `${type} (${detail})` : type];
      return [own, ...typesIn(children, path, type === "LIST")];
    });
  return new Map(
    tables.flatMap(({ schema }, at) =>
      typesIn(schema, "").map(([path, type]): [string, string] => [
        `the column ${path}${at > 0 ? ` of table ${at + 1}` : ""}`,
        type,
      ])
    ),
  );
}

/** Whether a query would select a table's count of rows, or one of these other counts. */
export function asksForCounts({ keywords, fields }: ScanQuery, ...others: string[]): boolean {
  const counts = new Map(["num_rows", ...others].map((name) => [name, null]));
  return fields.includes("rows") ||
    keywords.some((keyword) => findPaths(counts, keyword).length > 0);
}

/** Whether a query shows the types of a table's columns. */
export function asksForTypes(tables: Table[], { keywords }: ScanQuery): boolean {
  return keywords.some((keyword) =>
    lookupInTables(tables, keyword).some(({ name }) => /^columns(\..*\.type)?$/s.test(name))
  );
}

/** A table as a part. */
export function tablePart(table: Table | undefined, lookup: Part["lookup"]): Part {
  const names = () => table?.schema.map(({ name }) => name) ?? null;
  return {
    lookup,
    // Only the list of names shows that two schemas differ in their order.
    keywords: () => [...leavesOf(table && treeOf(table)), { name: "@names", value: names() }],
    ...fieldsOfMetadata({ metadata: table?.metadata, rows: table?.num_rows, names }),
  };
}

function tableReport(table: Table, lead: Section[], view: View): Section[] {
  const { name, num_rows, num_columns, schema, metadata, values } = table;
  const isBrief = view.detail === "brief";
  const sections = [
    facts(
      cell(name, "string"),
      num_rows === null
        ? cell("rows not counted", "dim")
        : cell(counted(num_rows, "row"), "number"),
      cell(counted(num_columns, "column"), "number"),
    ),
    ...lead,
    schemaSection(schema, isBrief),
  ];
  if (!view.isFiltered) return isBrief ? sections : [...sections, metadataSection(metadata)];
  if (values) return [...sections, treeSection(values, view)];
  return schema.length > 0 ? sections : [...sections, noMatch("column")];
}

function treeOf({ schema, values: _, extent: __, ...rest }: Table & { extent?: unknown }): Value {
  const fields = Object.entries<Value | undefined>(rest)
    .filter((field): field is [string, Value] => field[1] !== undefined);
  return new Map([...fields, ["columns", columnTree(schema)]]);
}
