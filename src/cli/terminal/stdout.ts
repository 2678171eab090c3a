import { Failure, messageOf } from "../../base/failure.ts";

/** Whoever read our output has stopped, as `head` does. That is not an error, but ends the work. */
export class PipeClosed extends Error {}

const ENCODER = new TextEncoder();

/** Writes all of the data to stdout. `console.log` would carry on into a closed pipe. */
export async function print(data: string | Uint8Array): Promise<void> {
  const bytes = typeof data === "string" ? ENCODER.encode(data) : data;
  for (let done = 0; done < bytes.length;) {
    try {
      done += await Deno.stdout.write(bytes.subarray(done));
    } catch (error) {
      if (error instanceof Deno.errors.BrokenPipe) throw new PipeClosed();
      if (!(error instanceof Deno.errors.WouldBlock)) {
        throw new Failure("refused", "Cannot write the output", messageOf(error));
      }
      await new Promise((resolve) => setTimeout(resolve, 1));
    }
  }
}

/** Writes all of the text before it returns. A stream that is gone is ignored. */
export function writeNow(stream: { writeSync(bytes: Uint8Array): number }, text: string): void {
  const bytes = ENCODER.encode(text);
  for (let done = 0; done < bytes.length;) {
    try {
      done += stream.writeSync(bytes.subarray(done));
    } catch (error) {
      if (!(error instanceof Deno.errors.WouldBlock)) return;
    }
  }
}

/** The columns that a stream has: its terminal's, or no end of them in a pipe. */
export function terminalWidth(stream: { isTerminal(): boolean }): number {
  return stream.isTerminal() ? Deno.consoleSize().columns || 80 : Infinity;
}
