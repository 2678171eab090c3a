import { tooLarge, truncated } from "../../base/limits.ts";
import { Lines, MAX_ROW_LENGTH } from "../shared/text_lines.ts";
import { splitPlainly, splitRecord } from "./split.ts";

/** One line, or several where quotes hold them together. */
export interface TextRecord {
  cells: string[];
  /** Its first line, and that line's number. */
  text: string;
  line: number;
  /** Whether it starts with `#`. Only the table's shape can tell whether that makes it a comment. */
  hasHash: boolean;
  /** Set where a quote was taken for a part of a value, or joined lines that each look like a row. */
  strayQuote?: "ignored" | "obeyed";
}

/** Splits text into records as it arrives. Lines that hold only blanks are skipped. */
export class Records {
  readonly #lines = new Lines((text) => this.#takeLine(text));
  #count = 0;
  /** The lines of a record whose quotes are still open. */
  #open: string[] = [];
  #openLength = 0;

  /** `width` is the number of columns. With it, a quote that a writer did not escape can be told. */
  constructor(
    private readonly delimiter: string,
    private readonly take: (record: TextRecord) => void,
    private readonly width?: number,
  ) {}

  write(text: string): void {
    this.#lines.write(text);
  }

  /** The text has ended, at byte `end`. */
  finish(end: number): void {
    this.#lines.finish();
    this.#giveUpQuote(this.#count);
    if (this.#open.length > 0) throw truncated("A quoted value is not closed", end);
  }

  #takeLine(text: string): void {
    const { delimiter, width = 0 } = this;
    if (this.#open.length > 0 && this.#isUnquotedRow(text)) this.#giveUpQuote(this.#count);
    const line = ++this.#count;
    if (this.#open.length > 0) return this.#continueRecord(text);
    if (text.trim() === "" && !(delimiter === "\t" && text.includes("\t"))) return;
    const { cells, isOpen } = splitRecord(text, delimiter);
    const hasHash = /^ *#/.test(text);
    // A comment may have any quotes, but a row such as `#7,"two` does go on in the next line.
    const isComment = hasHash && (/^ *#(\s|$)/.test(text) || cells.length >= width);
    if (isOpen && !isComment) this.#openLength = (this.#open = [text]).length;
    else if (!isOpen && cells.length !== width && this.#isUnquotedRow(text)) {
      this.#takeUnquoted(text, line);
    } else this.take({ cells, text, line, hasHash });
  }

  #continueRecord(last: string): void {
    const { delimiter } = this;
    const lines = this.#open;
    lines.push(last);
    this.#openLength += last.length + 1;
    if (this.#openLength > MAX_ROW_LENGTH) throw tooLarge("A row", MAX_ROW_LENGTH);
    if (!last.includes('"') || splitRecord(`" ${last}`, delimiter).isOpen) return;
    this.#open = [];
    this.take({
      cells: splitRecord(lines.join("\n"), delimiter).cells,
      text: lines[0] ?? "",
      line: this.#count - lines.length + 1,
      hasHash: false,
      strayQuote: lines.every((text) => this.#hasWidth(text)) ? "obeyed" : undefined,
    });
  }

  /** Takes an open line as a row by itself, if it is one. */
  #giveUpQuote(line: number): void {
    const [text = ""] = this.#open;
    if (this.#open.length !== 1 || !this.#isUnquotedRow(text)) return;
    this.#open = [];
    this.#takeUnquoted(text, line);
  }

  #takeUnquoted(text: string, line: number): void {
    const cells = splitPlainly(text, this.delimiter);
    this.take({ cells, text, line, hasHash: false, strayQuote: "ignored" });
  }

  /** Many writers of TSV quote nothing, since a value has no tabs. */
  #isUnquotedRow(text: string): boolean {
    return this.delimiter === "\t" && this.#hasWidth(text);
  }

  #hasWidth(text: string): boolean {
    const { width = 0 } = this;
    return width > 1 && splitPlainly(text, this.delimiter).length === width;
  }
}
