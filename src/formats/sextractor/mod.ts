import { corrupt } from "../../base/failure.ts";
import { counted } from "../../base/units.ts";
import type { Value } from "../../base/value.ts";
import { ColumnTypes } from "../shared/cell_types.ts";
import type { Annotations, TableColumn } from "../shared/columns.ts";
import {
  checkWidth,
  lineFormat,
  type LineParser,
  MAX_COMMENTS,
  type ParsedTable,
} from "../shared/text_table.ts";
import { SEXTRACTOR_COLUMN } from "../sniff_text.ts";

/** A line of the header. A vector takes the numbers up to the next line's. */
interface Parameter extends Annotations {
  number: number;
  name: string;
}

/** A SExtractor catalog in ASCII_HEAD form: one header, from its numbered comments. */
export const format = lineFormat(() => new SextractorParser());

class SextractorParser implements LineParser {
  hasHeader = false;
  readonly types = new ColumnTypes();
  readonly #parameters: Parameter[] = [];
  readonly #comments: string[] = [];
  #width = 0;
  #rows = 0;
  #ragged = 0;

  take(line: string): void {
    const text = line.trim();
    if (text.startsWith("#")) return this.hasHeader ? undefined : this.#takeComment(text);
    if (text === "") return;
    const cells = text.split(/\s+/);
    if (!this.hasHeader) {
      if (this.#width === 0) throw noColumns();
      // Only a row shows how long the last vector is.
      checkWidth(cells.length);
      this.#width = Math.max(this.#width, cells.length);
      this.hasHeader = true;
    }
    this.#rows++;
    if (cells.length !== this.#width) this.#ragged++;
    this.types.add(cells, this.#width);
  }

  finish(): string[] {
    if (this.#width === 0) throw noColumns();
    if (this.#ragged === 0) return [];
    const [ragged, values] = [counted(this.#ragged, "row"), counted(this.#width, "value")];
    return [`${ragged} of ${this.#rows} did not have the header's ${values}.`];
  }

  tables(): ParsedTable[] {
    const parameters = this.#parameters;
    const columns = parameters.flatMap(({ number, name, ...annotations }, at): TableColumn[] => {
      const length = (parameters[at + 1]?.number ?? this.#width + 1) - number;
      // A vector's later items are named as astropy names them.
      return Array.from({ length }, (_, item) => ({
        name: item === 0 ? name : `${name}_${item}`,
        type: this.types.at(number - 1 + item) ?? "string",
        ...annotations,
      }));
    });
    const metadata = new Map<string, Value>();
    if (this.#comments.length > 0) metadata.set("comments", this.#comments);
    return columns.length > 0 ? [{ columns, metadata, rows: this.#rows }] : [];
  }

  #takeComment(line: string): void {
    const [, digits, name, rest = ""] = SEXTRACTOR_COLUMN.exec(line) ?? [];
    const number = Number(digits);
    if (!name || (this.#width === 0 ? number !== 1 : number <= this.#width)) {
      const comment = line.replace(/^#+\s*/, "");
      if (comment && this.#comments.length < MAX_COMMENTS) this.#comments.push(comment);
      return;
    }
    checkWidth(number);
    const unitAt = rest.endsWith("]") ? rest.lastIndexOf("[") : -1;
    this.#parameters.push({
      number,
      name,
      unit: unitAt < 0 ? undefined : rest.slice(unitAt + 1, -1).trim() || undefined,
      description: (unitAt < 0 ? rest : rest.slice(0, unitAt)).trim() || undefined,
    });
    this.#width = number;
  }
}

function noColumns() {
  return corrupt('It has no line such as "# 1 NUMBER", which starts a SExtractor catalog.');
}
