import { tooLarge } from "../../base/limits.ts";
import { MIB } from "../../base/units.ts";

/** The most characters in one row of a text table. */
export const MAX_ROW_LENGTH = 8 * MIB;

/** What ends a line, on any system. */
export const LINE_END = /\r\n?|\n/;

/** Splits text into lines as it arrives. */
export class Lines {
  #rest = "";
  #endedInReturn = false;

  constructor(private readonly take: (line: string) => void) {}

  write(text: string): void {
    if (text === "") return;
    const lines = (this.#endedInReturn ? text.replace(/^\n/, "") : text).split(LINE_END);
    this.#endedInReturn = text.endsWith("\r");
    lines[0] = this.#rest + lines[0];
    if (lines[0].length > MAX_ROW_LENGTH) throw tooLarge("A row", MAX_ROW_LENGTH);
    this.#rest = lines.pop() ?? "";
    for (const line of lines) this.take(line);
  }

  /** The text has ended. DOS put a Ctrl-Z there. */
  finish(): void {
    if (this.#rest !== "" && this.#rest !== "\x1a") this.take(this.#rest);
    this.#rest = "";
  }
}
