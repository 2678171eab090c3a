import { corrupt } from "../../base/failure.ts";
import { MAX_COLUMNS, tooManyColumns, truncated } from "../../base/limits.ts";
import { counted, grouped, KIB } from "../../base/units.ts";
import { YamlError } from "../asdf/events.ts";
import { lazily } from "../capabilities.ts";
import { Records } from "../csv/records.ts";
import type { Format, OpenedObject } from "../format.ts";
import type { TableOptions } from "../options.ts";
import type { PartialResult } from "../result.ts";
import { shownOf, type Table, tableFormat } from "../shared/table.ts";
import { feedText, type TextSink } from "../shared/text_feed.ts";
import { type AstropyHeader, parseAstropyHeader } from "./header.ts";

/** What comes before a fault is parsed many times over, so only this much of it is tried. */
const MAX_SALVAGED = 128 * KIB;

/** ECSV: one header, from the YAML in its first comment lines. */
export const format: Format<Table, TableOptions> = {
  ...tableFormat(),
  read,
  checks: lazily(() => import("../shared/text_check.ts")),
  saving: lazily(async () => (await import("../shared/saved_table.ts")).SAVING),
};

async function read(
  { source }: OpenedObject,
  found: PartialResult<Table>,
  options: TableOptions,
): Promise<void> {
  const sink = new EcsvSink();
  let rows: number | null = null;
  try {
    const end = await feedText(source, sink, found, options);
    if (end !== undefined) rows = sink.finish(end);
  } finally {
    const header = sink.header ?? sink.salvage();
    if (header) {
      found.headers.push({
        num_rows: rows,
        ...shownOf(header.columns, header.metadata, found, options),
      });
    }
  }
}

class EcsvSink implements TextSink {
  readonly unread = "rows are not counted";
  header?: AstropyHeader;
  #text = "";
  #records?: Records;
  /** The line of names is a record too. */
  #rows = -1;
  #lastWidth = 0;

  get hasHeader(): boolean {
    return this.header !== undefined;
  }

  write(text: string): void {
    if (this.#records) return this.#records.write(text);
    const recent = this.#text.slice(-1) + text;
    const found = /[\r\n](?=[^#\s]| +[^#\s])/.exec(recent);
    this.#text += text;
    if (!found) return;
    const end = this.#text.length - recent.length + found.index + 1;
    const { delimiter } = this.header = this.#parse(this.#text.slice(0, end));
    this.#records = new Records(delimiter, ({ cells, hasHash }) => {
      if (hasHash) return;
      this.#rows++;
      this.#lastWidth = cells.length;
    });
    this.#records.write(this.#text.slice(end));
  }

  /** The number of rows, once the text has ended at byte `end`. */
  finish(end: number): number {
    if (!this.header || !this.#records) {
      throw truncated("The ECSV header has no line of names after it", end);
    }
    this.#records.finish(end);
    const { length } = this.header.columns;
    if (this.#lastWidth >= length) return this.#rows;
    throw truncated(
      `The last line has ${counted(this.#lastWidth, "value")} for ${counted(length, "column")}`,
      end,
    );
  }

  /** The columns in as many whole lines as parse. */
  salvage(): AstropyHeader | undefined {
    const lines = this.#text.slice(0, MAX_SALVAGED).split("\n");
    for (let dropped = 1; dropped < lines.length; dropped *= 2) {
      try {
        return this.#parse(lines.slice(0, -dropped).join("\n"));
      } catch {
        // Fewer lines may do.
      }
    }
  }

  #parse(comments: string): AstropyHeader {
    const yaml = comments.split(/\r\n?|\n/)
      .map((line) => /^\s*(##|#\s*%ECSV)/.test(line) ? "" : line.replace(/^\s*# ?/, "")).join("\n");
    try {
      const header = parseLeniently(yaml);
      if (header.columns.length > MAX_COLUMNS) throw tooManyColumns("The ECSV header");
      if (header.columns.length > 0) return header;
      throw corrupt("The ECSV header has no list of columns under datatype.");
    } catch (error) {
      if (!(error instanceof YamlError)) throw error;
      const line = grouped(yaml.slice(0, error.position).split("\n").length);
      throw corrupt(`The ECSV header is not valid YAML at line ${line}: ${error.message}.`)
        .causedBy(error);
    }
  }
}

/** The Gaia archive puts a block scalar's `|` under its key with no indent, which PyYAML allows. */
function parseLeniently(yaml: string): AstropyHeader {
  try {
    return parseAstropyHeader(yaml);
  } catch (error) {
    const mended = yaml.replace(/: *\n *([|>][-+\d]{0,2}) *$/gm, ": $1");
    if (mended === yaml) throw error;
    return parseAstropyHeader(mended);
  }
}
