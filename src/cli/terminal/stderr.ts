import type { Failure } from "../../base/failure.ts";
import type { Note, NoteLevel } from "../../base/hint.ts";
import { redact } from "../../base/secrets.ts";
import { counted } from "../../base/units.ts";
import { wrapLine } from "../render/fit.ts";
import { type Line, span, textOfLine } from "../render/line.ts";
import { type Progress, progressText } from "../render/progress.ts";
import { paintLines, type Theme } from "../render/theme.ts";
import { causeText, noteText } from "../render/wording.ts";
import { terminalWidth, writeNow } from "./stdout.ts";

const ERASE_LINE = "\r\x1b[K";
/** Work that ends sooner than this shows no progress at all. */
const FIRST_PROGRESS_MS = 400;
const PROGRESS_EVERY_MS = 100;

/** All that goes to stderr: escaped, without secrets, and with an error's sentence first. */
export class Stderr {
  theme?: Theme;
  readonly isTerminal = Deno.stderr.isTerminal();
  /** `quiet` leaves only errors, and `notes` adds what is routine. */
  verbosity: "quiet" | "normal" | "notes" = "normal";
  #warnings = new Set<string>();
  #routine = new Set<string>();
  #closing = "";
  readonly #began = performance.now();
  #nextProgress = this.#began + FIRST_PROGRESS_MS;
  #showsProgress = false;

  /** Prints lines now. */
  lines(lines: Line[]): void {
    this.clearProgress();
    const safe = lines.map(redacted);
    writeNow(Deno.stderr, paintLines(safe, this.theme));
  }

  /** Prints a remark now. */
  remark(text: string): void {
    if (this.verbosity !== "quiet") this.lines([[span(text, "dim")]]);
  }

  /** Keeps a note of either level for {@link finish}. */
  report(note: Note): void {
    (note.level === "info" ? this.#routine : this.#warnings).add(noteText(note));
  }

  /** Keeps a warning for {@link finish}, since the first line must be free for an error. */
  warn(text: string): void {
    this.#warnings.add(text);
  }

  /** Prints a note now, since the user may want to stop. A script's first line is kept free for an error. */
  reportNow(note: Note): void {
    const isPrompt = note.level === "info"
      ? this.verbosity === "notes"
      : this.isTerminal && this.verbosity !== "quiet";
    if (isPrompt) this.lines([noteLine(noteText(note), note.level)]);
    else this.report(note);
  }

  /** Sets the very last line. */
  closeWith(text: string): void {
    this.#closing = text;
  }

  /** Whether progress would be seen, and so is worth any work. */
  get wantsProgress(): boolean {
    return this.isTerminal && this.verbosity !== "quiet";
  }

  /** Shows how far the work is, on a terminal alone. */
  progress(describe: () => Progress | string): void {
    if (!this.wantsProgress || performance.now() < this.#nextProgress) return;
    this.#nextProgress = performance.now() + PROGRESS_EVERY_MS;
    this.#showsProgress = true;
    const progress = describe();
    const text = typeof progress === "string"
      ? progress
      : progressText(progress, performance.now() - this.#began, terminalWidth(Deno.stderr));
    writeNow(Deno.stderr, ERASE_LINE + text);
  }

  /** Takes the progress line away. */
  clearProgress(): void {
    if (this.#showsProgress) writeNow(Deno.stderr, ERASE_LINE);
    this.#showsProgress = false;
  }

  /** Prints the failure that ends the run, if any, and then the notes. */
  finish(failure?: Failure): void {
    const lines: Line[] = failure ? [[span("s3peek: ", "error"), span(failure.message)]] : [];
    const cause = failure && causeText(failure);
    if (cause) lines.push([span(`  ${cause}`)]);
    if (this.verbosity !== "quiet") lines.push(...this.#closingLines());
    const width = terminalWidth(Deno.stderr);
    // A line with a URI or a command is left to the terminal, so that it can be copied in one piece.
    const fit = (line: Line) =>
      /:\/\/|s3peek [a-z]+ /.test(textOfLine(line)) ? [line] : wrapLine(redacted(line), width);
    this.lines(lines.flatMap(fit));
  }

  #closingLines(): Line[] {
    const showsRoutine = this.verbosity === "notes";
    const { size } = this.#routine;
    const hidden = this.isTerminal && !showsRoutine && size > 0 &&
      `--notes shows ${counted(size, "note")}.`;
    const closing = [this.#closing, hidden].filter(Boolean).join(" ");
    return [
      ...this.#warnings.values().map((text) => noteLine(text)),
      ...showsRoutine ? this.#routine.values().map((text) => noteLine(text, "info")) : [],
      ...closing ? [[span(closing, "dim")]] : [],
    ];
  }
}

function noteLine(text: string, level?: NoteLevel): Line {
  return [
    level === "info" ? span("s3peek: note: ", "dim") : span("s3peek: warning: ", "warning"),
    span(text),
  ];
}

function redacted(line: Line): Line {
  return line.map((part) => ({ ...part, text: redact(part.text) }));
}
