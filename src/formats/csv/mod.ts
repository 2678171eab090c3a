import { corrupt } from "../../base/failure.ts";
import { MAX_COLUMNS, tooManyColumns } from "../../base/limits.ts";
import { cell, facts } from "../../base/section.ts";
import { counted, KIB } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { FIRST_READ } from "../../store/byte_source.ts";
import type { Format, OpenedObject, PartialResult, TableOptions } from "../format.ts";
import { lookupInTables, shownOf, type Table, tableFormat } from "../shared/table.ts";
import { feedText, type TextSink } from "../shared/text_feed.ts";
import { describeStart } from "../sniff.ts";
import { type CsvLayout, DELIMITERS, layoutOf } from "./layout.ts";
import { Records } from "./records.ts";
import { type CellType, typeOfCell, widerOf } from "./types.ts";

/** A delimited text table, under its JSON names. */
export interface CsvTable extends Table {
  delimiter: string;
}

/** The layout is worked out from this much text, or from as much as holds some whole lines. */
const SAMPLE = 16 * KIB;
const MIN_LINES = 3;
const MAX_COMMENTS = 100;

/** CSV and TSV: one header, with the types that its rows show. */
export const format: Format<CsvTable, TableOptions> = {
  ...tableFormat<CsvTable>(({ delimiter }) => [
    facts(
      cell(`separated by ${DELIMITERS.get(delimiter) ?? delimiter}`, "dim"),
      cell("types as the rows show them", "dim"),
    ),
  ]),
  read,
};

async function read(
  object: OpenedObject,
  found: PartialResult<CsvTable>,
  options: TableOptions,
): Promise<void> {
  const { source, isPromised } = object;
  const start = await source.read(0, FIRST_READ);
  const sink = new CsvSink((layout, text) => {
    // deno-lint-ignore no-control-regex
    if (/[\0-\x08\x0e-\x19]/.test(text.slice(0, SAMPLE))) throw corrupt(describeStart(start));
    if (!isPromised && !layout?.isConvincing) {
      throw corrupt(`${describeStart(start)} Its lines do not form a table.`);
    }
  });
  let isWhole = false;
  try {
    const unread = "rows are not counted, and the types are those of the first rows";
    const end = await feedText(source, sink, found, options, unread);
    if (end === undefined) sink.settle();
    else sink.finish(end);
    isWhole = end !== undefined;
  } finally {
    if (sink.layout) found.headers.push(tableOf(sink, sink.layout, isWhole, found, options));
  }
}

function tableOf(
  sink: CsvSink,
  layout: CsvLayout,
  isWhole: boolean,
  found: PartialResult<CsvTable>,
  options: TableOptions,
): CsvTable {
  const { names, units, title, delimiter } = layout;
  const types = sink.sampledTypes ?? sink.types;
  // A spreadsheet may add columns that hold nothing at all.
  const schema = names.flatMap((name, at) =>
    name || types[at] ? [{ name, type: types[at] ?? "string", unit: units?.[at] || undefined }] : []
  );
  const metadata = new Map<string, Value>();
  if (title) metadata.set("title", title);
  if (sink.comments.length > 0) metadata.set("comments", sink.comments);
  found.caveats = [...layout.caveats];
  if (sink.ragged > 0) {
    found.caveats.push(
      `${counted(sink.ragged, "row")} of ${sink.rows} did not have the header's ${
        counted(names.length, "value")
      }.`,
    );
  }
  const table = {
    num_rows: isWhole ? sink.rows : null,
    delimiter,
    ...shownOf(schema, metadata, found, options),
  };
  const showsTypes = (keyword: string) =>
    lookupInTables([table], keyword).some(({ name }) => /^columns(\..*\.type)?$/s.test(name));
  if (sink.sampledTypes && options.query?.keywords.some(showsTypes)) {
    found.caveats.push("The types are those of the first rows.");
  }
  return table;
}

class CsvSink implements TextSink {
  layout?: CsvLayout;
  types: (CellType | undefined)[] = [];
  comments: string[] = [];
  /** In a scan of a longer file, the types as they were after the first read. */
  sampledTypes?: (CellType | undefined)[];
  rows = 0;
  ragged = 0;
  #sample = "";
  #lines = 0;
  #records?: Records;

  /** `judge` throws where the text is not a table. */
  constructor(private readonly judge: (layout: CsvLayout | undefined, text: string) => void) {}

  get hasHeader(): boolean {
    return this.layout !== undefined;
  }

  write(text: string): void {
    if (this.#records) return this.#records.write(text);
    this.#sample += text;
    this.#lines += text.match(/[\r\n][^#\r\n]/g)?.length ?? 0;
    if (this.#sample.length >= SAMPLE && (this.#lines >= MIN_LINES || text.includes("\0"))) {
      this.settle();
    }
  }

  /** A scan's types must not depend on whether another of its keywords counts the rows. */
  endSample(): boolean {
    this.sampledTypes = [...this.types];
    return false;
  }

  /** Works out the layout from the text so far, if that is not done yet. */
  settle(ending = ""): Records | undefined {
    if (this.#records) return this.#records;
    const text = this.#sample;
    const layout = layoutOf(text + ending);
    this.judge(layout, text);
    if (!layout) return;
    if (layout.names.length > MAX_COLUMNS) throw tooManyColumns("The table");
    this.layout = layout;
    const lines = text.slice(0, SAMPLE).split(/\r\n?|\n/);
    this.comments = lines.slice(0, lines.findIndex((line) => /^[^#]/.test(line)))
      .map((line) => line.replace(/^#+/, "").trim()).filter(Boolean).slice(0, MAX_COMMENTS);
    let { lead } = layout;
    this.#records = new Records(layout.delimiter, (cells) => {
      if (cells.some(Boolean) && lead-- <= 0) this.#take(cells, layout.names.length);
    });
    this.#records.write(text);
    return this.#records;
  }

  finish(end: number): void {
    const records = this.settle("\n");
    if (!records) throw corrupt("It has no whole line but comments and empty ones.");
    records.finish(end);
  }

  #take(cells: string[], width: number): void {
    this.rows++;
    if (cells.length < width || cells.slice(width).some(Boolean)) this.ragged++;
    for (let at = Math.min(width, cells.length) - 1; at >= 0; at--) {
      if (this.types[at] !== "string") {
        this.types[at] = widerOf(this.types[at], typeOfCell(cells[at] ?? ""));
      }
    }
  }
}
