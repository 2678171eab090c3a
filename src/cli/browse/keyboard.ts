/**
 * Turns the bytes from a terminal into key presses.
 * @module
 */
import { emitKeypressEvents, type Interface } from "node:readline";
import { PassThrough } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import { bytewiseText } from "../../base/bytes.ts";
import type { Key } from "./state.ts";

// deno-lint-ignore no-control-regex
const REPORT = /(\x1b\[(?:<[\d;]*[Mm]?|M[^]{3})|\x1b\]11;[\w:/]*(?:\x07|\x1b\\?)?)/;
/** A report of the mouse, or of the background's colour, whose end is yet to come. */
// deno-lint-ignore no-control-regex
const UNFINISHED = /(<[\d;]*|\]11;[\w:/]*\x1b?)$/;
/** How long a lone Esc waits to see whether it starts a sequence. */
const ESCAPE_WAIT_MS = 30;

interface Keypress {
  sequence?: string;
  name?: string;
  ctrl?: boolean;
  meta?: boolean;
  shift?: boolean;
}

/**
 * Reads keys until the terminal is gone. A read cannot be cancelled, and would take a key that is
 * meant for another program, so each one waits for `mayRead`.
 */
export async function readKeys(
  onKey: (key: Key) => void,
  mayRead: () => Promise<void> | undefined,
  onReply: (reply: string) => void,
): Promise<void> {
  const bytes = new PassThrough();
  emitKeypressEvents(bytes, { escapeCodeTimeout: ESCAPE_WAIT_MS } as unknown as Interface);
  bytes.on("keypress", (_: unknown, press: Keypress) => keysOf(press).forEach(onKey));
  try {
    // readline would take a report for typed text. One may be cut between two reads.
    let carried = "";
    const buffer = new Uint8Array(4096);
    for (let length; (length = await Deno.stdin.read(buffer)) !== null;) {
      const parts = (carried + bytewiseText(buffer.subarray(0, length))).split(REPORT);
      carried = "";
      parts.forEach((part, at) => {
        if (at % 2 === 0) bytes.write(part, "latin1");
        else if (UNFINISHED.test(part) && at === parts.length - 2) carried = part;
        else if (part[1] === "]") onReply(part);
        else mouseKeyOf(part).forEach(onKey);
      });
      // By the next turn, the keys have been acted on.
      await nextTurn();
      await mayRead();
    }
  } finally {
    // The terminal is gone, so no key can ever end the session.
    onKey({ name: "ctrl-c", isText: false });
  }
}

/** Button 0 is the left one, and 64 and 65 are the wheel. Bits 2 to 4 are Shift, Alt and Ctrl. */
function mouseKeyOf(report: string): Key[] {
  const [button = 3, column = 0, row = 0] = report[2] === "M"
    ? [3, 4, 5].map((at) => report.charCodeAt(at) - 32)
    : report.slice(3, -1).split(";").map(Number);
  const name = { 0: "click", 64: "wheel-up", 65: "wheel-down" }[button & ~0b11100];
  const isRelease = report[2] === "<" && report.endsWith("m");
  return name && !isRelease ? [{ name, isText: false, at: { x: column - 1, y: row - 1 } }] : [];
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
