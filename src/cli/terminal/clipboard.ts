import { writeNow } from "./stdout.ts";

/** What became of text for the clipboard. A terminal does not tell whether what is sent arrives. */
export type CopyOutcome = "copied" | "sent" | "none";

const TOOLS = [
  ["pbcopy"],
  ["wl-copy"],
  ["xclip", "-selection", "clipboard"],
  ["xsel", "--clipboard", "--input"],
] as const;
/** A tool that cannot reach its display may hang. */
const TIMEOUT_MS = 2000;

/** Each outcome, in words that follow the name of what was copied. */
export const COPY_WORDS: Record<CopyOutcome, string> = {
  copied: "was copied to the clipboard.",
  sent: "was sent to your terminal's clipboard (OSC 52).",
  none: "was not copied: no clipboard tool worked (pbcopy, wl-copy, xclip, xsel).",
};

/** Whether the user's screen and clipboard are on another machine. */
export function isOverSsh(env: Record<string, string>): boolean {
  return Boolean(env.SSH_TTY || env.SSH_CONNECTION || env.SSH_CLIENT);
}

/** Puts text on the clipboard. Over SSH only the terminal can reach the user's own. */
export async function copy(
  text: string,
  env: Record<string, string>,
  terminal: typeof Deno.stderr,
): Promise<CopyOutcome> {
  const bytes = new TextEncoder().encode(text);
  if (isOverSsh(env) && terminal.isTerminal()) {
    writeNow(terminal, `\x1b]52;c;${bytes.toBase64()}\x07`);
    return "sent";
  }
  for (const [tool, ...args] of TOOLS) {
    if (await pipeTo(tool, args, bytes).catch(() => false)) return "copied";
  }
  return "none";
}

async function pipeTo(tool: string, args: string[], bytes: Uint8Array): Promise<boolean> {
  // xclip and wl-copy leave a child behind, which would hold any pipe of ours open.
  const child = new Deno.Command(tool, { args, stdin: "piped", stdout: "null", stderr: "null" })
    .spawn();
  const timer = setTimeout(() => child.kill("SIGKILL"), TIMEOUT_MS);
  const writer = child.stdin.getWriter();
  const wrote = await writer.write(bytes).then(() => writer.close()).then(() => true, () => false);
  const { success } = await child.status;
  clearTimeout(timer);
  return wrote && success;
}
