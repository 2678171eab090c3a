import { type Options, parse } from "csv-parse/sync";
import { corrupt, messageOf } from "../../base/failure.ts";
import { tooLarge, truncated } from "../../base/limits.ts";
import { MIB } from "../../base/units.ts";

const MAX_RECORD_LENGTH = 8 * MIB;

const LENIENT: Options = {
  comment: "#",
  comment_no_infix: true,
  record_delimiter: ["\r\n", "\n", "\r"],
  relax_column_count: true,
  relax_quotes: true,
  skip_empty_lines: true,
};

/** Splits text into records as it arrives. Comments and empty lines are skipped, and cells are trimmed. */
export class Records {
  #rest = "";
  /** A record that spans pieces is tried again only when its text has doubled. */
  #retryAt = 0;

  constructor(
    private readonly delimiter: string,
    private readonly take: (cells: string[]) => void,
  ) {}

  write(text: string): void {
    this.#rest += text;
    if (this.#rest.length > MAX_RECORD_LENGTH) throw tooLarge("A row", MAX_RECORD_LENGTH);
    if (this.#rest.length < this.#retryAt) return;
    this.#parse(Math.max(this.#rest.lastIndexOf("\n"), this.#rest.lastIndexOf("\r")) + 1);
    this.#retryAt = 2 * this.#rest.length;
  }

  /** The text has ended, at byte `end`. */
  finish(end: number): void {
    if (!this.#parse(this.#rest.length)) throw truncated("A quoted value is not closed", end);
  }

  /** Takes the whole records in so much of the text. False if it ends inside quotes. */
  #parse(length: number): boolean {
    const { delimiter } = this;
    const text = this.#rest.slice(0, length);
    let taken = 0;
    const on_record = (cells: string[], { bytes }: { bytes: number }) => {
      taken = bytes;
      this.take(cells.map((cell) => cell.trim()));
      return null;
    };
    try {
      parse(text, {
        ...LENIENT,
        delimiter,
        on_record,
        ltrim: delimiter !== " " && delimiter !== "\t",
      });
      this.#rest = this.#rest.slice(length);
      return true;
    } catch (error) {
      if (!(error instanceof Error && "code" in error)) throw error;
      if (error.code !== "CSV_QUOTE_NOT_CLOSED") {
        throw corrupt(`It is not valid CSV: ${messageOf(error)}.`);
      }
      this.#rest = new TextDecoder().decode(new TextEncoder().encode(text).subarray(taken)) +
        this.#rest.slice(length);
      return false;
    }
  }
}
