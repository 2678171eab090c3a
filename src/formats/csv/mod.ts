import { corrupt } from "../../base/failure.ts";
import { cell, facts } from "../../base/section.ts";
import { KIB } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import { lazily } from "../capabilities.ts";
import type { Format, OpenedObject } from "../format.ts";
import { nameParts } from "../names.ts";
import type { TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { columnTypes, shownOf, tableFormat } from "../shared/table.ts";
import { feedText, type TextSink } from "../shared/text_feed.ts";
import { LINE_END } from "../shared/text_lines.ts";
import { checkWidth, MAX_COMMENTS, sampleCaveats, unreadOf } from "../shared/text_table.ts";
import { describeStart } from "../sniff.ts";
import { DELIMITERS } from "./delimiter.ts";
import { type CsvLayout, layoutOf } from "./layout.ts";
import { Records } from "./records.ts";
import { RowCounter } from "./rows.ts";
import type { CsvTable } from "./table.ts";

/** The layout is worked out from this much text, or from as much as holds some whole lines. */
const SAMPLE = 16 * KIB;
const MIN_LINES = 3;

/** CSV, TSV, RDB and columns between blanks: one header, with the types that its rows show. */
export const format: Format<CsvTable, TableOptions> = {
  ...tableFormat<CsvTable>(({ delimiter }) => [
    facts(
      cell(`separated by ${DELIMITERS.get(delimiter) ?? delimiter}`, "dim"),
      cell("types as the rows show them", "dim"),
    ),
  ]),
  read,
  // Whether a sample happens to hold a fraction says nothing of a column.
  schemas: () => ({
    schemaOf: (tables) =>
      new Map(
        columnTypes(tables).entries().map((
          [name, type],
        ) => [name, type.replace(/^(int|float).*/, "number")]),
      ),
  }),
  checks: lazily(() => import("../shared/text_check.ts")),
  saving: lazily(async () => (await import("./saved.ts")).SAVING),
};

async function read(
  object: OpenedObject,
  found: PartialResult<CsvTable>,
  options: TableOptions,
): Promise<void> {
  const { source, isPromised } = object;
  const start = await source.read(0, FIRST_READ);
  const sink = new CsvSink(nameParts(object.name).extension, (layout, text) => {
    // deno-lint-ignore no-control-regex
    const at = text.slice(0, SAMPLE).search(/[\0-\x08\x0e-\x19]/);
    if (at >= 0) {
      const line = text.slice(0, at).split(LINE_END).length;
      throw corrupt(
        `${describeStart(start)} It is not text: line ${line} has a control character.`,
      );
    }
    if (!isPromised && !layout?.isConvincing) {
      throw corrupt(`${describeStart(start)} Its lines do not form a table.`);
    }
  });
  let isWhole = false;
  try {
    const end = await feedText(source, sink, found, options);
    if (end === undefined) sink.settle();
    else sink.finish(end);
    isWhole = end !== undefined;
  } finally {
    if (sink.table) found.headers.push(tableOf(sink.table, isWhole, found, options));
  }
}

/** A table whose layout is known, and its rows so far. */
interface OpenTable {
  layout: CsvLayout;
  comments: string[];
  records: Records;
  counter: RowCounter;
}

function tableOf(
  { layout, comments, counter }: OpenTable,
  isWhole: boolean,
  found: PartialResult<CsvTable>,
  options: TableOptions,
): CsvTable {
  const { names, units, isText, title, delimiter } = layout;
  const { types, rows } = counter;
  const schema = names.flatMap((name, at) => {
    const type = isText?.[at] ? "string" : types.at(at);
    // A spreadsheet may add columns that hold nothing at all.
    return name || type ? [{ name, type: type ?? "string", unit: units?.[at] || undefined }] : [];
  });
  const metadata = new Map<string, Value>();
  if (title) metadata.set("title", title);
  if (comments.length > 0) metadata.set("comments", comments);
  const table = {
    num_rows: isWhole ? rows : null,
    delimiter,
    ...shownOf(schema, metadata, found, options),
  };
  found.caveats = [
    ...layout.caveats,
    ...counter.caveats(isWhole),
    ...sampleCaveats(table, types, options),
  ];
  return table;
}

class CsvSink implements TextSink {
  readonly unread = unreadOf(true);
  table?: OpenTable;
  #sample = "";
  #lines = 0;

  /** `judge` throws where the text is not a table. */
  constructor(
    private readonly extension: string,
    private readonly judge: (layout: CsvLayout | undefined, text: string) => void,
  ) {}

  get hasHeader(): boolean {
    return this.table !== undefined;
  }

  get hasNames(): boolean {
    return this.#lines > 0;
  }

  write(text: string): void {
    if (this.table) return this.table.records.write(text);
    this.#sample += text;
    // A long run of rows that start with `#` is told from comments by the header above it.
    const mayBeRow = this.#lines > 0 || /^[^#\s]/.test(this.#sample)
      ? /[\r\n]./g
      : /[\r\n][^#\r\n]/g;
    this.#lines += text.match(mayBeRow)?.length ?? 0;
    if (this.#sample.length >= SAMPLE && (this.#lines >= MIN_LINES || text.includes("\0"))) {
      this.settle();
    }
  }

  endSample(): boolean {
    this.table?.counter.types.endSample();
    return false;
  }

  /** Works out the layout from the text so far, if that is not done yet. */
  settle(ending = ""): OpenTable | undefined {
    if (this.table) return this.table;
    const text = this.#sample;
    const layout = layoutOf(text + ending, this.extension);
    this.judge(layout, text);
    if (!layout) return;
    const { delimiter, names: { length: width } } = layout;
    checkWidth(width);
    const counter = new RowCounter(layout);
    const records = new Records(delimiter, (record) => counter.take(record), width);
    this.table = { layout, comments: commentsAbove(text, layout), records, counter };
    records.write(text);
    return this.table;
  }

  finish(end: number): void {
    const table = this.settle("\n");
    if (!table) throw corrupt("It has no complete lines other than comments and empty lines.");
    table.records.finish(end);
  }
}

function commentsAbove(text: string, { firstRowLine }: CsvLayout): string[] {
  const lines = text.slice(0, SAMPLE).split(LINE_END).slice(0, firstRowLine - 1);
  const end = lines.findIndex((line) => /^[^#]/.test(line));
  return lines.slice(0, end < 0 ? undefined : end)
    .map((line) => line.replace(/^#+/, "").trim()).filter(Boolean).slice(0, MAX_COMMENTS);
}
