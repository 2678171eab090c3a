/**
 * Starts one program, feeds its stdin, and reports how it ended.
 * @module
 */
import { Failure, messageOf } from "../../base/failure.ts";
import { redact } from "../../base/secrets.ts";
import type { Launch } from "./launch.ts";

/** How much of the end of a program's stderr is kept, for its last line. */
const KEPT_STDERR = 4096;
/** A viewer stops reading after the part that it shows. One that has paused this long has its data. */
const SATISFIED_AFTER_MS = 5000;

/** Runs a program to its end. `onStart` is called once it needs nothing more from s3peek. */
export function run(launch: Launch, usesTerminal: boolean, onStart: () => void): Promise<void> {
  const child = spawn(launch, usesTerminal);
  onStart();
  if (launch.stdin !== undefined) {
    // A program that ends without reading its stdin is judged by its exit code.
    new Blob([launch.stdin]).stream().pipeTo(child.stdin).catch(() => {});
  }
  return endOf(child, launch, usesTerminal);
}

/** Runs a program on some bytes. It starts with the first bytes, so a refusal opens no window. */
export async function runOnBytes(
  launch: Launch,
  usesTerminal: boolean,
  onStart: () => void,
  chunks: AsyncIterable<Uint8Array>,
): Promise<void> {
  let running: ReturnType<typeof start> | undefined;
  let hasData = false;
  let hasHungUp = false;
  const start = () => {
    const child = spawn(launch, usesTerminal);
    const end = endOf(child, launch, usesTerminal);
    end.catch(() => {});
    return { child, end, stdin: child.stdin.getWriter() };
  };
  const onData = () => {
    if (!hasData) onStart();
    hasData = true;
  };
  try {
    for await (const chunk of chunks) {
      const { stdin } = running ??= start();
      const timer = setTimeout(onData, SATISFIED_AFTER_MS);
      try {
        await stdin.write(chunk);
      } catch (error) {
        hasHungUp = true;
        throw error;
      } finally {
        clearTimeout(timer);
      }
    }
  } catch (error) {
    if (!hasHungUp) {
      // It would otherwise show the start of an image as if that were all of it.
      await running?.child[Symbol.asyncDispose]();
      throw error;
    }
  }
  const { stdin, end } = running ?? start();
  await stdin.close().catch(() => {});
  onData();
  await end;
}

async function endOf(child: Deno.ChildProcess, launch: Launch, usesTerminal: boolean) {
  const stderr = stderrOf(launch, usesTerminal);
  let said = stderr === "null" ? "To see its messages, run it with t." : "";
  if (stderr === "piped") {
    for await (const text of child.stderr.pipeThrough(new TextDecoderStream())) {
      said = (said + text).slice(-KEPT_STDERR);
    }
  }
  const { success, code, signal } = await child.status;
  if (success) return;
  const how = signal ? `was ended by ${signal}` : `ended with exit code ${code}`;
  const lastLine = said.trim().split("\n").at(-1) ?? "";
  throw new Failure("refused", `${launch.command[0]} ${how}`, redact(lastLine));
}

function stderrOf({ ignoresSigpipe }: Launch, usesTerminal: boolean): "inherit" | "piped" | "null" {
  return usesTerminal ? "inherit" : ignoresSigpipe ? "piped" : "null";
}

/** A program in the background gets a session of its own, so that it outlives the browser. */
function spawn(launch: Launch, usesTerminal: boolean): Deno.ChildProcess {
  const [program = "", ...args] = launch.command;
  const isFed = launch.stdin !== undefined || launch.readsObject;
  try {
    const child = new Deno.Command(program, {
      args,
      stdin: isFed ? "piped" : usesTerminal ? "inherit" : "null",
      stdout: usesTerminal ? "inherit" : "null",
      stderr: stderrOf(launch, usesTerminal),
      detached: !usesTerminal,
    }).spawn();
    if (!usesTerminal) child.unref();
    return child;
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "It is not on PATH." : messageOf(error);
    throw new Failure("usage", `Cannot start ${program}`, cause);
  }
}
