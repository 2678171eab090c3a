import xterm from "@xterm/headless";
import { PREVIEW_FROM } from "../../src/cli/browse/state.ts";
import { type Env, RUN_ARGS, type Sandbox } from "./sandbox.ts";

/** What a terminal sends for some keys. */
export const KEY = {
  up: "\x1b[A",
  down: "\x1b[B",
  right: "\x1b[C",
  left: "\x1b[D",
  home: "\x1b[H",
  end: "\x1b[F",
  pageUp: "\x1b[5~",
  pageDown: "\x1b[6~",
  enter: "\r",
  backspace: "\x7f",
  escape: "\x1b",
  ctrlC: "\x03",
};

/** How to start a program in a terminal. */
export interface PtyOptions {
  width?: number;
  height?: number;
  env?: Env;
  /** An installed s3peek, in place of the source. */
  program?: string;
}

/** Over SSH, the clipboard is the terminal's, which {@link Pty.copied} reads. */
export const OVER_SSH = { env: { SSH_TTY: "1" } };

/**
 * A terminal too low for the preview. A test that counts requests needs one, since a preview makes
 * its own wherever the cursor happens to rest.
 */
export const NO_PREVIEW = { height: PREVIEW_FROM.height - 1 };

/** Only a broken test waits this long. */
const TIMEOUT_MS = 30_000;
const IS_MAC = Deno.build.os === "darwin";
const READ_WRITE_NO_CTTY = 2 | (IS_MAC ? 0x20000 : 0x100);

const { symbols: libc } = Deno.dlopen(IS_MAC ? "libSystem.dylib" : "libc.so.6", {
  posix_openpt: { parameters: ["i32"], result: "i32" },
  grantpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname: { parameters: ["i32"], result: "pointer" },
  read: { parameters: ["i32", "buffer", "usize"], result: "isize", nonblocking: true },
  write: { parameters: ["i32", "buffer", "usize"], result: "isize" },
  close: { parameters: ["i32"], result: "i32" },
});

/** s3peek in a real pseudo-terminal, with an emulator that shows what a user would see. */
export class Pty implements AsyncDisposable {
  readonly terminal = new xterm.Terminal({ allowProposedApi: true });
  /** All that the program has written. */
  raw = "";
  #master = libc.posix_openpt(READ_WRITE_NO_CTTY);
  #path: string;
  /** Held open, so that the terminal and its modes outlive the program. */
  #slave: Deno.FsFile;
  #child?: Deno.ChildProcess;
  #reading: Promise<void>;
  #onOutput = () => {};

  private constructor() {
    libc.grantpt(this.#master);
    libc.unlockpt(this.#master);
    const name = libc.ptsname(this.#master);
    if (!name) throw new Error("There is no pseudo-terminal to be had");
    this.#path = Deno.UnsafePointerView.getCString(name);
    this.#slave = Deno.openSync(this.#path, { read: true, write: true });
    this.#reading = this.#read();
  }

  /** Starts s3peek with these arguments. */
  static async start(sandbox: Sandbox, args: string[], options: PtyOptions = {}): Promise<Pty> {
    const { width = 80, height = 24, env, program } = options;
    const pty = new Pty();
    await pty.resize(width, height);
    const command = [...program ? [program] : [Deno.execPath(), ...RUN_ARGS], ...args];
    const line = ["-c", 'exec "$@" <"$0" >"$0" 2>"$0"', pty.#path, ...command];
    pty.#child = new Deno.Command("/bin/sh", {
      ...sandbox.options(line, { TERM: "xterm-256color", ...env }),
      // A session of its own makes this its controlling terminal, and keeps its signals from the tests.
      detached: true,
    }).spawn();
    return pty;
  }

  /** Starts an interactive bash, which has job control, and `s3peek` on its PATH. */
  static async shell(sandbox: Sandbox, options: PtyOptions = {}): Promise<Pty> {
    const env = { PATH: sandbox.shellPath(), PS1: "$ ", ...options.env };
    const pty = await Pty.start(sandbox, ["--norc", "-i"], {
      ...options,
      env,
      program: "/bin/bash",
    });
    await pty.waitFor("$ ");
    return pty;
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** The rows on screen. */
  get lines(): string[] {
    const { buffer: { active }, rows } = this.terminal;
    return Array.from(
      { length: rows },
      (_, row) => active.getLine(active.baseY + row)?.translateToString(true) ?? "",
    );
  }

  /** The screen, with rows that run on joined as a selection would join them. */
  get screen(): string {
    const { active } = this.terminal.buffer;
    return this.lines.map((line, row) =>
      (active.getLine(active.baseY + row)?.isWrapped ? "" : "\n") + line
    ).join("");
  }

  /** What was last sent to the terminal's clipboard. */
  get copied(): string {
    return atob(this.raw.split("\x1b]52;c;").at(-1)?.split("\x07")[0] ?? "");
  }

  send(...keys: string[]): void {
    const bytes = new TextEncoder().encode(keys.join(""));
    libc.write(this.#master, bytes, BigInt(bytes.length));
  }

  /** Sends keys, and waits until the screen shows something. */
  press(keys: string[], expected: string | RegExp | (() => boolean)): Promise<string> {
    this.send(...keys);
    return this.waitFor(expected);
  }

  /** Waits until the screen shows something, and gives the screen. */
  async waitFor(expected: string | RegExp | (() => boolean)): Promise<string> {
    const isMet = typeof expected === "function"
      ? expected
      : () =>
        typeof expected === "string" ? this.screen.includes(expected) : expected.test(this.screen);
    for (
      const deadline = Date.now() + TIMEOUT_MS;
      !isMet();
      await new Promise((resolve) => setTimeout(resolve, 10))
    ) {
      if (Date.now() > deadline) {
        throw new Error(`The screen never showed ${expected}:${this.screen}`);
      }
    }
    return this.screen;
  }

  /**
   * Quits a browser that a shell started, and waits for the prompt. One that outlived the shell could
   * be stopped as it restores the terminal, and would then hold it open for ever.
   */
  async quitToShell(): Promise<void> {
    const isAtPrompt = () =>
      this.terminal.buffer.active.type === "normal" && this.screen.trimEnd().endsWith("\n$");
    await this.press(["q"], isAtPrompt);
  }

  /** The milliseconds from a key to the first output after it. */
  async timeKey(key: string): Promise<number> {
    await new Promise((resolve) => setTimeout(resolve, 20));
    const started = performance.now();
    await new Promise<void>((resolve) => (this.#onOutput = resolve, this.send(key)));
    return performance.now() - started;
  }

  async resize(width: number, height: number): Promise<void> {
    this.terminal.resize(width, height);
    await this.stty("cols", String(width), "rows", String(height));
    this.kill("SIGWINCH");
  }

  /** Runs stty on the terminal. */
  async stty(...args: string[]): Promise<string> {
    const { stdout } = await new Deno.Command("stty", {
      args: [IS_MAC ? "-f" : "-F", this.#path, ...args],
    }).output();
    return new TextDecoder().decode(stdout);
  }

  kill(signal: Deno.Signal): void {
    this.#child?.kill(signal);
  }

  /** Waits for the program's end and for the last of its output, and gives the exit code. */
  async exit(): Promise<number | undefined> {
    const status = await this.#child?.status;
    const mark = "\x1b]2;the end\x07";
    this.#slave.writeSync(new TextEncoder().encode(mark));
    await this.waitFor(() => this.raw.endsWith(mark));
    this.raw = this.raw.slice(0, -mark.length);
    await new Promise<void>((resolve) => this.terminal.write("", resolve));
    return status?.code;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    try {
      // An interactive shell ignores SIGTERM.
      this.kill("SIGHUP");
    } catch {
      // It has ended already.
    }
    await this.#child?.status;
    this.#slave.close();
    await this.#reading;
    libc.close(this.#master);
    this.terminal.dispose();
  }

  async #read(): Promise<void> {
    const decoder = new TextDecoder();
    const buffer = new Uint8Array(65_536);
    for (
      let length;
      (length = Number(await libc.read(this.#master, buffer, BigInt(buffer.length)))) > 0;
    ) {
      this.#onOutput();
      const text = decoder.decode(buffer.subarray(0, length), { stream: true });
      this.raw += text;
      this.terminal.write(text);
    }
  }
}
