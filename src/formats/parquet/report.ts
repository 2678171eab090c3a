import { cell, type Column, facts, scalarCell, type Section, shorten } from "../../base/section.ts";
import { byteSize, counted, grouped } from "../../base/units.ts";
import type { Scalar } from "../../base/value.ts";
import type { View } from "../format.ts";
import {
  ANNOTATION_COLUMNS,
  annotationCells,
  columnRows,
  metadataSection,
  schemaSection,
} from "../shared/columns.ts";
import { extentSections } from "../shared/earth_extent.ts";
import { noMatch, treeSection } from "../shared/tree_report.ts";
import type { ParquetHeader } from "./read.ts";
import type { ParquetColumn } from "./schema.ts";

const MAX_BOUND_LENGTH = 30;
const MAX_WRITER_LENGTH = 72;

const COLUMNS: Column[] = [
  { title: "Column", shrinksTo: 20 },
  { title: "Type", shrinksTo: 24 },
  { title: "Physical", dropRank: 9 },
  { title: "Nullable", dropRank: 8 },
  { title: "Nulls", alignsRight: true, dropRank: 6 },
  { title: "Min", shrinksTo: 12, dropRank: 5 },
  { title: "Max", shrinksTo: 12, dropRank: 5 },
  { title: "Stored", alignsRight: true, dropRank: 7 },
  ...ANNOTATION_COLUMNS,
];

/** The counts, the schema and the key/value metadata. */
export function parquetReport(header: ParquetHeader, view: View): Section[] {
  const { codecs, compressed_bytes, uncompressed_bytes, created_by, schema, values } = header;
  const isBrief = view.detail === "brief";
  const sizes = `${byteSize(compressed_bytes)} stored, ${byteSize(uncompressed_bytes)} raw`;
  const sections = [
    facts(
      cell(counted(header.num_rows, "row"), "number"),
      cell(counted(header.num_columns, "column"), "number"),
      cell(counted(header.num_row_groups, "row group"), "number"),
    ),
    facts(
      cell(codecs.join(", ")),
      codecs.length > 0 && cell(sizes),
      !isBrief && cell(shorten(created_by ?? "", MAX_WRITER_LENGTH), "dim"),
    ),
    ...extentSections(header.extent),
    schemaTable(schema, isBrief),
  ];
  if (!view.isFiltered) {
    return isBrief ? sections : [...sections, metadataSection(header.metadata)];
  }
  if (values) return [...sections, treeSection(values, view)];
  return schema.length > 0 ? sections : [...sections, noMatch("column")];
}

function schemaTable(schema: ParquetColumn[], isBrief: boolean): Section {
  if (isBrief) return schemaSection(schema, true);
  const bound = (value: Scalar = null) =>
    value === null ? cell("") : scalarCell(value, MAX_BOUND_LENGTH);
  const rows = columnRows(schema, (column) => {
    const { type, nullable, null_count = null, compressed_bytes } = column;
    const logical = column.arrow_type ?? column.logical_type;
    return [
      cell(logical || type),
      cell(logical ? type : "", "dim"),
      cell(nullable ? "yes" : "no", "dim"),
      cell(null_count === null ? "" : grouped(null_count)),
      bound(column.min),
      bound(column.max),
      cell(compressed_bytes ? byteSize(compressed_bytes) : "", "dim"),
      ...annotationCells(column, false),
    ];
  });
  return { kind: "table", columns: COLUMNS, rows };
}
