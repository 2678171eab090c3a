import { setTimeout as sleep } from "node:timers/promises";
import { sliceLine } from "../render/fit.ts";
import { paint, type Theme, THEMES } from "../render/theme.ts";
import { BACKGROUND_QUERY, shadeByReply } from "../terminal/background.ts";
import { writeNow } from "../terminal/stdout.ts";
import { readKeys } from "./keyboard.ts";
import type { Row } from "./screen_parts.ts";
import type { SessionEvent, SessionState } from "./state.ts";

const ENTER = "\x1b[?1049h\x1b[?25l";
const LEAVE = "\x1b[0m\x1b[?25h\x1b[?1049l";
/** Reports of buttons and the wheel, in the SGR form. */
const MOUSE = { on: "\x1b[?1000h\x1b[?1006h", off: "\x1b[?1006l\x1b[?1000l" };
const SIGNAL_CODES = { SIGHUP: 129, SIGINT: 130, SIGQUIT: 131, SIGTERM: 143 } as const;
/** Another thread may take a stop signal, so this one waits a moment for it to arrive. */
const STOP_WAIT_MS = 50;

/** The terminal, while the browser has it: keys and resizes in, rows out. */
export class Prompt {
  #drawn: (string | undefined)[] = [];
  #hasScreen = false;
  #hasMouse = false;
  /** Set while the shell or another program has the terminal. */
  #loan?: Promise<void>;

  /** Takes the screen. It is given back by {@link close}, or when the process ends in any way. */
  constructor(
    private readonly output: typeof Deno.stderr,
    private theme: Theme | undefined,
    asksForBackground: boolean,
    private readonly onEvent: (event: SessionEvent) => void,
  ) {
    addEventListener("unload", () => this.close());
    for (const [signal, code] of Object.entries(SIGNAL_CODES)) {
      // Ctrl-C and Ctrl-\ reach the whole job, but are meant for the program that has the terminal.
      const isKey = signal === "SIGINT" || signal === "SIGQUIT";
      Deno.addSignalListener(signal as Deno.Signal, () => (isKey && this.#loan) || Deno.exit(code));
    }
    Deno.addSignalListener("SIGWINCH", () => this.#redraw());
    this.#open();
    readKeys(
      (key) => key.name === "ctrl-z" ? this.#suspend() : onEvent({ type: "key", key }),
      () => this.#loan,
      (reply) => {
        const shade = shadeByReply(reply);
        if (!shade || !this.theme || !asksForBackground) return;
        this.theme = THEMES[shade];
        this.#redraw();
      },
    );
    if (theme && asksForBackground) writeNow(output, BACKGROUND_QUERY);
  }

  /** Writes the rows that differ from those on screen. Without `takesMouse`, text can be selected. */
  draw(rows: Row[], takesMouse: boolean): void {
    if (!this.#hasScreen) return;
    this.#takeMouse(takesMouse);
    const texts = rowTexts(rows, this.theme);
    writeNow(this.output, texts.filter((text, index) => text !== this.#drawn[index]).join(""));
    this.#drawn = texts;
  }

  /** Gives the terminal back as it was, and takes it again once the work is done. */
  lend(work: () => Promise<void>): Promise<void> {
    this.close();
    return this.#loan = work().finally(() => {
      this.#loan = undefined;
      this.#open();
      this.#redraw();
    });
  }

  /** Gives the terminal back as it was. */
  close(): void {
    if (!this.#hasScreen) return;
    this.#takeMouse(false);
    this.#hasScreen = false;
    writeNow(this.output, LEAVE);
    try {
      Deno.stdin.setRaw(false);
    } catch {
      // The terminal has hung up, so there is nothing to restore.
    }
  }

  #open(): void {
    Deno.stdin.setRaw(true);
    writeNow(this.output, ENTER);
    this.#hasScreen = true;
  }

  #redraw(): void {
    this.#drawn = [];
    this.onEvent({ type: "resize", ...screenSize() });
  }

  #takeMouse(takes: boolean): void {
    if (takes !== this.#hasMouse) writeNow(this.output, takes ? MOUSE.on : MOUSE.off);
    this.#hasMouse = takes;
  }

  /** A terminal in raw mode sends no signal for Ctrl-Z, so the whole job is stopped from here. */
  #suspend(): void {
    if (this.#loan) return;
    this.lend(() => {
      Deno.kill(0, "SIGTSTP");
      return sleep(STOP_WAIT_MS);
    });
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
