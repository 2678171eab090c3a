import { corrupt } from "../../base/failure.ts";
import { truncated } from "../../base/limits.ts";
import { counted, grouped } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { baseNameOf } from "../../store/location.ts";
import type { Format } from "../format.ts";
import type { TableOptions } from "../options.ts";
import type { Table } from "../shared/table.ts";
import { LINE_END } from "../shared/text_lines.ts";
import { lineFormat, type LineParser, type ParsedTable } from "../shared/text_table.ts";
import { type Description, DescriptionParser, isRule } from "./description.ts";

/** This many lines after a rule are checked against the description, to tell rows from notes. */
const LINES_CHECKED = 100;
const NUMBER = /^([-+]? *[\d.]+([ed]?[-+]\d+|[ed]\d+)?|-*|nan)$/i;
const NOTE = /^(Notes?\b|\(End\)|[A-Z][\w -]*:\s*$)/;

/**
 * The machine-readable tables of the AAS journals and of CDS. A table has its description above its
 * rows, or in a ReadMe beside it. A ReadMe by itself gives a header for each table that it describes.
 */
export const format: Format<Table, TableOptions> = {
  ...lineFormat(({ name, description }) =>
    description === undefined ? new MrtParser() : new DescribedRows(readMe(description), name)
  ),
  descriptions: () => ({
    describes: (text, name) => readMe(text).descriptionOf(baseNameOf(name)) !== undefined,
  }),
};

class MrtParser implements LineParser {
  readonly #header = new DescriptionParser();
  #rows = 0;
  /** The lines since the last rule: how many, how many of them look like rows, and the first. */
  #run = { lines: 0, fitting: 0, first: "" };
  #isReadMe = false;

  /** A ReadMe may go on to describe other tables, so its header ends only where rows begin. */
  get hasHeader(): boolean {
    const { lines, fitting, first } = this.#run;
    return this.#rows > 0 || (fitting > 0 && !NOTE.test(first)) || lines > 10 * LINES_CHECKED;
  }

  take(line: string): void {
    const header = this.#header;
    const wasOpen = header.open !== undefined;
    header.take(line);
    const description = header.descriptions.at(-1);
    const run = this.#run;
    if (!description || header.open || wasOpen || isRule(line)) {
      // Notes lie between rules, but some tables also have a rule among or below their rows.
      const areRows = run.fitting === Math.min(run.lines, LINES_CHECKED) && !NOTE.test(run.first);
      this.#rows = header.open || !areRows ? 0 : this.#rows + run.lines;
      this.#run = { lines: 0, fitting: 0, first: "" };
    } else if (line.trim()) {
      run.first ||= line;
      this.#isReadMe ||= line.startsWith("(End)");
      if (run.lines++ < LINES_CHECKED && fits(line, description)) run.fitting++;
    }
  }

  finish(end: number): string[] {
    const { descriptions, open } = this.#header;
    if (descriptions.length === 0) throw corrupt("It has no Byte-by-byte Description.");
    if (open) throw truncated("The Byte-by-byte Description is not closed by a rule", end);
    if (this.#count() !== null) return [];
    return [
      this.#describesOthers
        ? "It describes other files, so their rows are not counted."
        : "No rule divides its notes from its rows, so the rows are not counted.",
    ];
  }

  tables(): ParsedTable[] {
    const header = this.#header;
    return header.descriptions.filter(({ fields }) => fields.length > 0)
      .map((description) => tableOf(header, description, description.files, this.#count()));
  }

  get #describesOthers(): boolean {
    const { descriptions, records } = this.#header;
    const hasRows = this.#rows > 0 || (this.#run.lines > 0 && !NOTE.test(this.#run.first));
    return descriptions.length > 1 || (!hasRows && (this.#isReadMe || records.size > 0));
  }

  #count(): number | null {
    return this.#describesOthers || NOTE.test(this.#run.first)
      ? null
      : this.#rows + this.#run.lines;
  }
}

/** The rows of a file that a ReadMe describes. */
class DescribedRows implements LineParser {
  readonly hasHeader = true;
  readonly #name: string;
  #rows = 0;

  constructor(private readonly header: DescriptionParser, name: string) {
    this.#name = baseNameOf(name);
  }

  take(line: string): void {
    if (line.trim()) this.#rows++;
  }

  finish(): string[] {
    const stated = this.header.records.get(this.#name) ?? this.#rows;
    if (stated === this.#rows) return [];
    return [`It has ${counted(this.#rows, "row")}, but its ReadMe states ${grouped(stated)}.`];
  }

  tables(): ParsedTable[] {
    const description = this.header.descriptionOf(this.#name);
    return description ? [tableOf(this.header, description, [this.#name], this.#rows)] : [];
  }
}

function readMe(text: string): DescriptionParser {
  const parser = new DescriptionParser();
  for (const line of text.split(LINE_END)) parser.take(line);
  return parser;
}

function tableOf(
  { sections, records }: DescriptionParser,
  { fields }: Description,
  files: string[],
  rows: number | null,
): ParsedTable {
  const name = files.join(", ");
  const metadata = new Map<string, Value>(sections);
  const stated = records.get(name);
  if (stated !== undefined) metadata.set("records", stated);
  return { name, columns: fields.map(({ column }) => column), metadata, rows };
}

/** Whether a line has a number or a blank in each column of numbers, and a number in some. */
function fits(line: string, { fields }: Description): boolean {
  const cells = fields.filter(({ column, start }) => !/A/i.test(column.type) && start < line.length)
    .map(({ start, end }) => line.slice(start, Math.min(end, start + 40)).trim());
  return cells.every((cell) => NUMBER.test(cell)) && cells.some((cell) => /\d/.test(cell));
}
