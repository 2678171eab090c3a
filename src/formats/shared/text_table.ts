import { MAX_COLUMNS, tooManyColumns } from "../../base/limits.ts";
import type { Value } from "../../base/value.ts";
import { lazily } from "../capabilities.ts";
import type { Format, OpenedObject } from "../format.ts";
import type { TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import type { ColumnTypes } from "./cell_types.ts";
import type { TableColumn } from "./columns.ts";
import { asksForTypes, SAMPLED_TYPES, shownOf, type Table, tableFormat } from "./table.ts";
import { feedText } from "./text_feed.ts";
import { Lines } from "./text_lines.ts";

/** More comment lines than this are left out of a table's metadata. */
export const MAX_COMMENTS = 100;

/** A table as a parser of lines has found it so far. */
export interface ParsedTable {
  name?: string;
  columns: TableColumn[];
  metadata: Map<string, Value>;
  /** Null where even the whole text would not tell. */
  rows: number | null;
}

/** The parser of a format in which each line is a row or a part of the header. */
export interface LineParser {
  readonly hasHeader: boolean;
  /** Set where only the rows show the types. */
  readonly types?: ColumnTypes;
  take(line: string): void;
  /** The text has ended at byte `end`. Gives what is doubtful, and throws if a header is missing. */
  finish(end: number): string[];
  tables(): ParsedTable[];
}

/** A format whose files a {@link LineParser} reads. */
export function lineFormat(
  parserFor: (object: OpenedObject) => LineParser,
): Format<Table, TableOptions> {
  return {
    ...tableFormat(),
    checks: lazily(() => import("./text_check.ts")),
    saving: lazily(async () => (await import("./saved_table.ts")).SAVING),
    read: (object, found, options) => readLines(object, parserFor(object), found, options),
  };
}

/** What is unknown of a table that was not read to its end. */
export function unreadOf(hasTypesFromRows: boolean): string {
  const types = ", and the types are those of the first rows";
  return `rows are not counted${hasTypesFromRows ? types : ""}`;
}

/** What a scan should know of the types that it shows. */
export function sampleCaveats(table: Table, types: ColumnTypes, { query }: TableOptions): string[] {
  return types.isSampled && query && asksForTypes([table], query) ? [SAMPLED_TYPES] : [];
}

/** Refuses a header with too many columns. */
export function checkWidth(columns: number): void {
  if (columns > MAX_COLUMNS) throw tooManyColumns("The table");
}

async function readLines(
  { source }: OpenedObject,
  parser: LineParser,
  found: PartialResult<Table>,
  options: TableOptions,
): Promise<void> {
  const lines = new Lines((line) => parser.take(line));
  const sink = {
    get hasHeader() {
      return parser.hasHeader;
    },
    get unread() {
      return unreadOf(parser.types !== undefined);
    },
    write: (text: string) => lines.write(text),
    endSample: () => (parser.types?.endSample(), false),
  };
  let isWhole = false;
  found.caveats = [];
  try {
    const end = await feedText(source, sink, found, options);
    if (end === undefined) return;
    lines.finish();
    found.caveats.push(...parser.finish(end));
    isWhole = true;
  } finally {
    for (const { name, columns, metadata, rows } of parser.tables()) {
      const shown = shownOf(columns, metadata, found, options);
      const table = { ...name && { name }, num_rows: isWhole ? rows : null, ...shown };
      found.headers.push(table);
      if (parser.types) found.caveats.push(...sampleCaveats(table, parser.types, options));
    }
  }
}
