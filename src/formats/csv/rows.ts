import { counted } from "../../base/units.ts";
import { ColumnTypes, isNumeric, typeOfCell } from "../shared/cell_types.ts";
import { cellsOf, isRuleAcross } from "./delimiter.ts";
import type { CsvLayout } from "./layout.ts";
import type { TextRecord } from "./records.ts";
import { BLANKS } from "./split.ts";

/** What can make a count of rows doubtful, each with the sentence that says so. */
const DOUBTS = {
  ignored: "a quote that is not closed was taken for a part of the value",
  obeyed: "a quoted value joins lines that each look like a row, so its quote may be a stray one",
  commentCounted: "a # comes first, but the line has the table's shape and is counted as a row",
  rowSkipped: "a # comes before what looks like a row, which is taken for a comment",
};

/** Tells a table's rows from its other records, and counts them. */
export class RowCounter {
  readonly types = new ColumnTypes();
  rows = 0;
  #ragged = 0;
  /** Rows of empty cells since the last other row. A spreadsheet pads its end with such rows. */
  #empty = 0;
  #lastLabel = "";
  readonly #doubts = new Map<keyof typeof DOUBTS, { count: number; line: number }>();

  constructor(private readonly layout: CsvLayout) {}

  take(record: TextRecord): void {
    const { names: { length: width }, firstRowLine } = this.layout;
    if (record.line < firstRowLine || (width > 1 && isRuleAcross(record))) return;
    if (record.hasHash && !this.#isRow(record)) return;
    const cells = this.#cellsOf(record);
    if (!cells.some(Boolean)) return void this.#empty++;
    if (record.strayQuote) this.#doubt(record.strayQuote, record);
    this.rows += this.#empty + 1;
    this.#empty = 0;
    if (cells.length < width || cells.slice(width).some(Boolean)) this.#ragged++;
    this.types.add(cells, width);
    this.#lastLabel = cells[0] ?? "";
  }

  /** What is doubtful about the rows so far. `isWhole` says that there are no others. */
  caveats(isWhole: boolean): string[] {
    const caveats = [...this.#doubts].map(([doubt, { count, line }]) =>
      `In line ${line}${count > 1 ? ` and ${counted(count - 1, "other")}` : ""}, ${DOUBTS[doubt]}.`
    );
    if (this.#ragged > 0) {
      const values = counted(this.layout.names.length, "value");
      caveats.push(
        `${counted(this.#ragged, "row")} of ${this.rows} did not have the header's ${values}.`,
      );
    }
    if (isWhole && this.#empty > 0) {
      caveats.push(
        `The count leaves out ${counted(this.#empty, "row")} of empty cells at the end.`,
      );
    }
    if (isWhole && /^(grand )?(totals?|sum):?$/i.test(this.#lastLabel)) {
      caveats.push(
        `The last row starts with "${this.#lastLabel}", and is counted like the others.`,
      );
    }
    return caveats;
  }

  #cellsOf(record: TextRecord): string[] {
    const { names, delimiter, starts } = this.layout;
    if (starts) return starts.map((start, at) => record.text.slice(start, starts[at + 1]).trim());
    return record.cells.length > names.length ? cellsOf(record, delimiter) : record.cells;
  }

  /** Whether a record that starts with `#` is a row. Between blanks it never is, as in NumPy. */
  #isRow(record: TextRecord): boolean {
    const { names: { length: width }, delimiter } = this.layout;
    const { cells, text } = record;
    if (delimiter === BLANKS) {
      const bare = cells[0] === "#" ? cells.slice(1) : cells;
      const looksLikeRow = bare.length === width &&
        bare.some((cell) => isNumeric(typeOfCell(cell)));
      if (looksLikeRow) this.#doubt("rowSkipped", record);
      return false;
    }
    if (cells.length !== width || /^[#\s]*-{3}/.test(text)) return false;
    if (!/^ *#+( |$)/.test(text)) return true;
    // A remark may have just as many commas as a row, but not numbers where the rows do.
    if (width === 1 || !cells.every((cell, at) => at === 0 || this.types.allows(at, cell))) {
      return false;
    }
    this.#doubt("commentCounted", record);
    return true;
  }

  #doubt(kind: keyof typeof DOUBTS, { line }: TextRecord): void {
    const doubt = this.#doubts.get(kind) ?? { count: 0, line };
    doubt.count++;
    this.#doubts.set(kind, doubt);
  }
}
