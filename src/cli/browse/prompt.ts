import { emitKeypressEvents, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { bytewiseText } from "../../base/bytes.ts";
import { sliceLine } from "../render/fit.ts";
import type { Line } from "../render/line.ts";
import { paint, type Theme } from "../render/theme.ts";
import { writeNow } from "../terminal/stdout.ts";
import type { Key, SessionEvent, SessionState } from "./state.ts";

/** One row of the screen. */
export interface Row {
  line: Line;
  /** How many of its cells show the cursor's background. */
  cursorWidth?: number;
  /** Whether it goes on from the row above, so that the terminal selects them as one line. */
  runsOn?: boolean;
}

const ENTER = "\x1b[?1049h\x1b[?25l";
const LEAVE = "\x1b[0m\x1b[?25h\x1b[?1049l";
/** Reports of buttons and the wheel, in the SGR form. */
const MOUSE = { on: "\x1b[?1000h\x1b[?1006h", off: "\x1b[?1006l\x1b[?1000l" };
// deno-lint-ignore no-control-regex
const MOUSE_REPORT = /(\x1b\[(?:<[\d;]*[Mm]?|M[^]{3}))/;
/** How long a lone Esc waits to see whether it starts a sequence. */
const ESCAPE_WAIT_MS = 30;
const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 } as const;

/** The terminal, while the browser has it: keys and resizes in, rows out. */
export class Prompt {
  #drawn: (string | undefined)[] = [];
  #isOpen = true;
  #hasMouse = false;

  /** Takes the screen. It is given back by {@link close}, or when the process ends in any way. */
  constructor(private readonly theme: Theme | undefined, onEvent: (event: SessionEvent) => void) {
    addEventListener("unload", () => this.close());
    for (const [signal, code] of Object.entries(SIGNAL_CODES)) {
      Deno.addSignalListener(signal as Deno.Signal, () => Deno.exit(code));
    }
    Deno.addSignalListener("SIGWINCH", () => {
      this.#drawn = [];
      onEvent({ type: "resize", ...screenSize() });
    });
    Deno.stdin.setRaw(true);
    writeNow(Deno.stdout, ENTER);
    readKeys((key) => onEvent({ type: "key", key }));
  }

  /** Writes the rows that differ from those on screen. */
  draw(rows: Row[]): void {
    if (!this.#isOpen) return;
    const texts = rowTexts(rows, this.theme);
    writeNow(Deno.stdout, texts.filter((text, index) => text !== this.#drawn[index]).join(""));
    this.#drawn = texts;
  }

  /** Asks the terminal to report the mouse, or leaves the mouse to it. */
  takeMouse(takes: boolean): void {
    if (!this.#isOpen || takes === this.#hasMouse) return;
    this.#hasMouse = takes;
    writeNow(Deno.stdout, takes ? MOUSE.on : MOUSE.off);
  }

  /** Gives the terminal back as it was. */
  close(): void {
    if (!this.#isOpen) return;
    this.takeMouse(false);
    this.#isOpen = false;
    writeNow(Deno.stdout, LEAVE);
    try {
      Deno.stdin.setRaw(false);
    } catch {
      // The terminal has hung up, so there is nothing to restore.
    }
  }
}

/** The terminal's size. One that reports none counts as 80 × 24. */
export function screenSize(): SessionState["screen"] {
  const { columns, rows } = Deno.consoleSize();
  return { width: columns || 80, height: rows || 24 };
}

/** What draws each row in its place. Rows that run on are part of the text of their first. */
function rowTexts(rows: Row[], theme?: Theme): string[] {
  const erase = (index: number) => `\x1b[${index + 1};1H\x1b[2K`;
  const texts: string[] = [];
  let first = 0;
  rows.forEach(({ line, cursorWidth = 0, runsOn }, index) => {
    const text = paint(sliceLine(line, 0, cursorWidth), theme, "cursor") +
      paint(sliceLine(line, cursorWidth, Infinity), theme);
    if (runsOn) texts[first] = erase(index) + texts[first] + text;
    else first = index;
    texts.push(runsOn ? "" : erase(index) + text);
  });
  return texts;
}

interface Keypress {
  sequence?: string;
  name?: string;
  ctrl?: boolean;
  meta?: boolean;
  shift?: boolean;
}

async function readKeys(onKey: (key: Key) => void): Promise<void> {
  const bytes = new PassThrough();
  emitKeypressEvents(bytes, { escapeCodeTimeout: ESCAPE_WAIT_MS } as unknown as Interface);
  bytes.on("keypress", (_: unknown, press: Keypress) => keysOf(press).forEach(onKey));
  try {
    // readline would take a mouse report for typed text. One may be cut between two reads.
    let carried = "";
    for await (const chunk of Deno.stdin.readable) {
      const parts = (carried + bytewiseText(chunk)).split(MOUSE_REPORT);
      carried = "";
      parts.forEach((part, at) => {
        if (at % 2 === 0) bytes.write(part, "latin1");
        else if (/<[\d;]*$/.test(part) && at === parts.length - 2) carried = part;
        else wheelKeyOf(part).forEach(onKey);
      });
    }
  } finally {
    // The terminal is gone, so no key can ever end the session.
    onKey({ name: "ctrl-c", isText: false });
  }
}

/** Buttons 64 and 65 are the wheel. Bits 2 to 4 are Shift, Alt and Ctrl. */
function wheelKeyOf(report: string): Key[] {
  const button = (report[2] === "M" ? report.charCodeAt(3) - 32 : parseInt(report.slice(3))) &
    ~0b11100;
  return button === 64 || button === 65
    ? [{ name: button === 64 ? "wheel-up" : "wheel-down", isText: false }]
    : [];
}

function keysOf({ sequence = "", name = "", ctrl, meta, shift }: Keypress): Key[] {
  const named = (name: string) => ({ name, isText: false });
  const text = meta ? sequence.slice(1) : sequence;
  // Esc and a key in quick succession arrive as one press with Alt, which we have no use for.
  const lead = meta && text.length > 0 && (text.length === 1 || text.startsWith("\x1b"))
    ? [named("escape")]
    : [];
  if (/^\P{Cc}$/u.test(text)) return [...lead, { name: text, isText: true }];
  const modifier = ctrl ? "ctrl-" : shift && name === "tab" ? "shift-" : "";
  return [...lead, named(modifier + (name === "return" ? "enter" : name))];
}
