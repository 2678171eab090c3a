/**
 * s3peek, a read-only terminal browser for S3. Run it with `--help`.
 * @module
 */
import { run } from "./commands/mod.ts";
import { asFailure } from "./failure.ts";
import { Stderr } from "./terminal/stderr.ts";
import { PipeClosed } from "./terminal/stdout.ts";

const stderr = new Stderr();

/** Exits at once: kept-alive connections and guesses still in flight would hold the process. */
function exit(error?: unknown): never {
  const failure = error === undefined || error instanceof PipeClosed ? undefined : asFailure(error);
  // The browser gives the screen back on this event, which must come before any message.
  dispatchEvent(new Event("unload"));
  stderr.finish(failure);
  Deno.exit(failure?.exitCode ?? 0);
}

if (import.meta.main) {
  addEventListener("error", (event) => exit(event.error));
  addEventListener("unhandledrejection", (event) => exit(event.reason));
  run(Deno.args, stderr).then(() => exit(), exit);
}
