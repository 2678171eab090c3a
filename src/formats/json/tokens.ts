import { Tokenizer, TokenizerError, TokenType } from "@streamparser/json";
import { parseInteger, type Scalar } from "../../base/value.ts";

/** A punctuation mark, or a scalar value. `offset` counts bytes of UTF-8. */
export type Token = { offset: number } & ({ mark: string } | { mark?: undefined; value: Scalar });

/** The text is not JSON, from `offset` on. */
export class JsonError extends Error {
  constructor(reason: string, readonly offset: number) {
    super(reason);
  }
}

const WORD_PART = /[-A-Za-z\\]/;
const MAX_EXACT_INTEGER_LENGTH = 4300;

/** Splits JSON into tokens as it arrives, taking Python's NaN and Infinity as numbers. */
export class JsonTokens extends Tokenizer {
  #number: Scalar = 0;
  #offset = 0;
  #isInString = false;
  #carried = "";

  constructor(private readonly take: (token: Token) => void) {
    super();
    this.onToken = ({ token, value, offset }) => {
      this.#offset = offset;
      if (token <= TokenType.COMMA) take({ mark: String(value), offset });
      else take({ value: token === TokenType.NUMBER ? this.#number : value as Scalar, offset });
    };
    this.onError = (error) => {
      if (!(error instanceof TokenizerError)) throw error;
      const [, found = "text", at] =
        /^Unexpected (".*?") .*absolute position "(\d+)/s.exec(error.message) ?? [];
      throw new JsonError(`${found} cannot come here`, at ? Number(at) : this.#offset);
    };
  }

  /** Takes more text. Unless it is the last, a word at its end waits for the rest of its letters. */
  feed(more: string, isLast = false): void {
    const all = this.#carried + more;
    let end = all.length;
    while (!isLast && end > 0 && WORD_PART.test(all.charAt(end - 1))) end--;
    this.#carried = all.slice(end);
    const text = all.slice(0, end);
    let done = 0;
    for (const { 0: word, index } of text.matchAll(/\\[^]|"|-?Infinity|NaN/g)) {
      if (word === '"') this.#isInString = !this.#isInString;
      else if (!this.#isInString && !word.startsWith("\\")) {
        // The library sees blanks in its place, which keeps its offsets true.
        this.write(text.slice(done, index) + " ".repeat(word.length));
        this.take({ value: Number(word), offset: this.#offset + 1 });
        done = index + word.length;
      }
    }
    this.write(text.slice(done));
  }

  /** Ends the text. False if that is in the middle of a token. */
  finish(): boolean {
    const isCutWord = !this.#isInString && this.#carried !== "" &&
      ["NaN", "Infinity", "-Infinity"].some((word) => word.slice(0, -1).startsWith(this.#carried));
    if (isCutWord) return false;
    this.feed("", true);
    let isWhole = true;
    this.onError = () => isWhole = false;
    this.end();
    return isWhole;
  }

  protected override parseNumber(text: string): number {
    const isInteger = text.length <= MAX_EXACT_INTEGER_LENGTH && /^-?\d+$/.test(text);
    this.#number = isInteger ? parseInteger(text) : Number(text);
    return 0;
  }
}
