/**
 * s3peek, a read-only terminal browser for S3. Run it with `--help`.
 * @module
 */
import { asFailure, Failure } from "./base/failure.ts";
import { PERMISSION_FLAGS } from "./base/manifest.ts";
import { exitCodeOf, SilentExit } from "./cli/exit_code.ts";
import { Stderr } from "./cli/terminal/stderr.ts";
import { PipeClosed } from "./cli/terminal/stdout.ts";

const stderr = new Stderr();

async function main(): Promise<void> {
  // Otherwise Deno would ask about each variable and file, in the middle of the browser's screen.
  if (Deno.permissions.querySync({ name: "env" }).state !== "granted") {
    const advice = `Install or run it with: ${PERMISSION_FLAGS.join(" ")}`;
    throw new Failure("usage", "s3peek was started without its permissions", advice);
  }
  const { run } = await import("./cli/commands/mod.ts");
  await run(Deno.args, stderr);
}

/** Exits at once: kept-alive connections and prefetches still in flight would hold the process. */
function exit(error?: unknown): never {
  const isQuiet = error === undefined || error instanceof PipeClosed || error instanceof SilentExit;
  const failure = isQuiet ? undefined : asFailure(error);
  // The browser gives the screen back on this event, which must come before any message.
  dispatchEvent(new Event("unload"));
  stderr.finish(failure);
  Deno.exit(error instanceof SilentExit ? error.exitCode : exitCodeOf(failure));
}

if (import.meta.main) {
  addEventListener("error", (event) => exit(event.error));
  addEventListener("unhandledrejection", (event) => exit(event.reason));
  main().then(() => exit(), exit);
}
