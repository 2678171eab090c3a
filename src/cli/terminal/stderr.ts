import type { Failure } from "../../base/failure.ts";
import { redact } from "../../base/secrets.ts";
import { wrapLine } from "../render/fit.ts";
import { type Line, span, textOfLine } from "../render/line.ts";
import { paintLines, type Theme } from "../render/theme.ts";
import { causeText } from "../render/wording.ts";
import { terminalWidth, writeNow } from "./stdout.ts";

const ERASE_LINE = "\r\x1b[K";
/** Work that ends sooner than this shows no progress at all. */
const FIRST_PROGRESS_MS = 400;
const PROGRESS_EVERY_MS = 100;

/** All that goes to stderr: escaped, without secrets, and with an error's sentence first. */
export class Stderr {
  theme?: Theme;
  readonly isTerminal = Deno.stderr.isTerminal();
  #warnings = new Set<string>();
  #remarks: Line[] = [];
  #closing: Line[] = [];
  #nextProgress = performance.now() + FIRST_PROGRESS_MS;
  #showsProgress = false;

  /** Prints lines now. */
  lines(lines: Line[]): void {
    this.clearProgress();
    const safe = lines.map(redacted);
    writeNow(Deno.stderr, paintLines(safe, this.theme));
  }

  /** Prints a remark now. */
  note(text: string): void {
    this.lines([[span(text, "dim")]]);
  }

  /** Keeps a warning for {@link finish}, since the first line must be free for an error. */
  warn(text: string): void {
    this.#warnings.add(text);
  }

  /** Prints a warning now, since the user may want to stop. */
  warnNow(text: string): void {
    this.lines([warningLine(text)]);
  }

  /** Keeps a remark for {@link finish}, to follow the warnings. */
  remark(text: string): void {
    this.#remarks.push([span(text, "dim")]);
  }

  /** Sets the very last line. */
  closeWith(text: string): void {
    this.#closing = [[span(text, "dim")]];
  }

  /** Shows how far the work is, on a terminal alone. */
  progress(describe: () => string): void {
    if (!this.isTerminal || performance.now() < this.#nextProgress) return;
    this.#nextProgress = performance.now() + PROGRESS_EVERY_MS;
    this.#showsProgress = true;
    writeNow(Deno.stderr, `${ERASE_LINE}${describe()}…`);
  }

  /** Takes the progress line away. */
  clearProgress(): void {
    if (this.#showsProgress) writeNow(Deno.stderr, ERASE_LINE);
    this.#showsProgress = false;
  }

  /** Prints the failure that ends the run, if any, and then the warnings. */
  finish(failure?: Failure): void {
    const lines: Line[] = failure ? [[span("s3peek: ", "error"), span(failure.message)]] : [];
    const cause = failure && causeText(failure);
    if (cause) lines.push([span(`  ${cause}`)]);
    for (const text of this.#warnings) lines.push(warningLine(text));
    const width = terminalWidth(Deno.stderr);
    // A line with a URI or a command is left to the terminal, so that it can be copied in one piece.
    const fit = (line: Line) =>
      /:\/\/|s3peek [a-z]+ /.test(textOfLine(line)) ? [line] : wrapLine(redacted(line), width);
    this.lines([...lines, ...this.#remarks, ...this.#closing].flatMap(fit));
  }
}

function warningLine(text: string): Line {
  return [span("s3peek: warning: ", "warning"), span(text)];
}

function redacted(line: Line): Line {
  return line.map((part) => ({ ...part, text: redact(part.text) }));
}
