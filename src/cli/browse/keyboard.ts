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
const MOUSE_REPORT = /(\x1b\[(?:<[\d;]*[Mm]?|M[^]{3}))/;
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
): Promise<void> {
  const bytes = new PassThrough();
  emitKeypressEvents(bytes, { escapeCodeTimeout: ESCAPE_WAIT_MS } as unknown as Interface);
  bytes.on("keypress", (_: unknown, press: Keypress) => keysOf(press).forEach(onKey));
  try {
    // readline would take a mouse report for typed text. One may be cut between two reads.
    let carried = "";
    const buffer = new Uint8Array(4096);
    for (let length; (length = await Deno.stdin.read(buffer)) !== null;) {
      const parts = (carried + bytewiseText(buffer.subarray(0, length))).split(MOUSE_REPORT);
      carried = "";
      parts.forEach((part, at) => {
        if (at % 2 === 0) bytes.write(part, "latin1");
        else if (/<[\d;]*$/.test(part) && at === parts.length - 2) carried = part;
        else wheelKeyOf(part).forEach(onKey);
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
