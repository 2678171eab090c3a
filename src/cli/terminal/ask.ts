import { writeNow } from "./stdout.ts";

/** Asks a question on the terminal. Undefined where there is none. */
export async function ask(question: string): Promise<string | undefined> {
  if (!Deno.stdin.isTerminal() && !Deno.stderr.isTerminal()) return;
  const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  if (Deno.stdin.isTerminal() && Deno.stderr.isTerminal()) {
    writeNow(Deno.stderr, `\r\x1b[K${question}`);
    const line = new Uint8Array(256);
    return decode(line.subarray(0, await Deno.stdin.read(line) ?? 0));
  }
  // One of the two is redirected. Deno opens /dev/tty only with every permission, so a shell does.
  const script = 'printf %s "$1" >/dev/tty && read -r answer </dev/tty && printf %s "$answer"';
  const { success, stdout } = await new Deno.Command("/bin/sh", {
    args: ["-c", script, "sh", question],
  }).output();
  return success ? decode(stdout) : undefined;
}
