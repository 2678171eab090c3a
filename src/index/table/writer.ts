import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { MIB } from "../../base/units.ts";
import { KEYWORD_TYPES, KeywordColumn } from "./keyword_column.ts";
import { compressed } from "../stored/section.ts";
import { metadataFor } from "./metadata.ts";
import {
  type ColumnInfo,
  type ColumnType,
  FIXED_COLUMNS,
  type TableRow,
  type TableValue,
} from "./rows.ts";

/** A row group ends at this many rows, or this much text. */
const MAX_GROUP = { rows: 8192, text: 8 * MIB };

const PHYSICAL: Record<ColumnType, Omit<SchemaElement, "name">> = {
  text: { type: "BYTE_ARRAY", converted_type: "UTF8" },
  logical: { type: "BOOLEAN" },
  int32: { type: "INT32" },
  int64: { type: "INT64" },
  double: { type: "DOUBLE" },
  time: {
    type: "INT64",
    converted_type: "TIMESTAMP_MICROS",
    logical_type: { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" },
  },
  // GeoParquet has a struct for a box, but astropy cannot read a file that holds one.
  box: { converted_type: "LIST", num_children: 1 },
  wkb: { type: "BYTE_ARRAY" },
};

const LIST_OF_DOUBLES: SchemaElement[] = [
  { name: "list", repetition_type: "REPEATED", num_children: 1 },
  { name: "element", repetition_type: "OPTIONAL", type: "DOUBLE" },
];

/** A column that is being written. */
interface Draft {
  name: string;
  type: ColumnType;
  data: TableValue[];
  /** The length of its longest text. */
  width: number;
}

/**
 * Writes the Parquet table. A keyword's type is known only at the end, so its column is written in
 * each type that it may still have, and the footer then names only one of them.
 */
export class TableWriter {
  /** The file's bytes, into which other sections may be put between row groups. */
  readonly bytes = new ByteWriter();
  readonly keywords: KeywordColumn[];
  readonly #drafts: Draft[];
  readonly #parquet: ParquetWriter;
  #pending = { rows: 0, text: 0 };

  constructor(keywords: string[], createdBy: string) {
    this.keywords = keywords.map((keyword) => new KeywordColumn(keyword));
    const variants = keywords.flatMap((_, at) =>
      KEYWORD_TYPES.map((type) => ({ name: draftName(at, type), type }))
    );
    this.#drafts = [...FIXED_COLUMNS, ...variants].map(({ name, type }) => ({
      name,
      type,
      data: [],
      width: 1,
    }));
    this.#parquet = new ParquetWriter({
      writer: this.bytes,
      schema: schemaOf(this.#drafts),
      codec: "ZSTD",
      compressors: { ZSTD: compressed },
      createdBy,
    });
  }

  add({ fixed, keywords }: TableRow): void {
    const values = fixed.concat(
      keywords.flatMap(({ value, unit }, at) => this.keywords[at]?.take(value, unit) ?? []),
    );
    this.#drafts.forEach((draft, at) => {
      const value = values[at] ?? null;
      if (value instanceof Uint8Array) this.#pending.text += value.length;
      draft.data.push(typeof value === "string" ? this.#kept(draft, value) : value);
    });
    const { rows, text } = this.#pending;
    this.#pending.rows++;
    if (rows + 1 >= MAX_GROUP.rows || text >= MAX_GROUP.text) this.flush();
  }

  /** Writes the rows so far as a row group. */
  flush(): void {
    if (this.#pending.rows === 0) return;
    const columnData = this.#drafts.map(({ name, data }) => ({
      name,
      data: data.splice(0),
      offsetIndex: false,
    }));
    this.#parquet.write({ columnData, rowGroupSize: this.#pending.rows });
    this.#pending = { rows: 0, text: 0 };
  }

  /** Writes the footer, with one more pair in its metadata. */
  finish(key: string, value: string): void {
    this.flush();
    const parquet = this.#parquet;
    const columns = this.#finalColumns();
    for (const group of parquet.row_groups) {
      group.columns = group.columns.filter(({ meta_data: chunk }) => {
        const name = columns.get(chunk?.path_in_schema[0] ?? "")?.name;
        if (chunk && name) chunk.path_in_schema[0] = name;
        return name !== undefined;
      });
      group.total_compressed_size = undefined;
    }
    parquet.schema = schemaOf([...columns.values()]);
    parquet.kvMetadata = [{ key, value }, ...metadataFor([...columns.values()])];
    parquet.finish();
  }

  /** A piece of a header keeps the whole header in memory, so a row group holds copies. */
  #kept(draft: Draft, text: string): string {
    const last = draft.data.at(-1);
    if (last === text) return last;
    draft.width = Math.max(draft.width, text.length);
    this.#pending.text += text.length;
    return ` ${text}`.slice(1);
  }

  /** The columns that the footer names, by the names of their drafts. */
  #finalColumns(): Map<string, ColumnInfo & { width: number }> {
    const columns = new Map<string, ColumnInfo>(FIXED_COLUMNS.map((one) => [one.name, one]));
    this.keywords.forEach(({ keyword, type, unit }, at) => {
      // SQL does not tell FORMAT from format.
      const taken = [...columns.values()].map(({ name }) => name.toLowerCase());
      let name = keyword;
      while (taken.includes(name.toLowerCase())) name += "_";
      columns.set(draftName(at, type), {
        name,
        type,
        unit,
        description: `The value of ${keyword}`,
      });
    });
    return new Map(this.#drafts.flatMap(({ name, width }) => {
      const column = columns.get(name);
      return column ? [[name, { ...column, width }] as const] : [];
    }));
  }
}

function draftName(keywordNumber: number, type: ColumnType): string {
  return `${keywordNumber} ${type}`;
}

function schemaOf(columns: Pick<ColumnInfo, "name" | "type">[]): SchemaElement[] {
  return [
    { name: "schema", num_children: columns.length },
    ...columns.flatMap(({ name, type }): SchemaElement[] => [
      { name, repetition_type: "OPTIONAL", ...PHYSICAL[type] },
      ...type === "box" ? LIST_OF_DOUBLES : [],
    ]),
  ];
}
