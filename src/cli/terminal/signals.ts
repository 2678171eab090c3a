import { Failure } from "../../base/failure.ts";

/** Slurm sends the second at a job's time limit, and a closed terminal the third. */
const SIGNAL_NUMBERS = { SIGINT: 2, SIGTERM: 15, SIGHUP: 1 };
/** A wrapper such as `timeout` or `deno task` may deliver one signal twice, well within this time. */
const ECHO_MS = 1000;

/**
 * For a command that must end its output properly. The first signal aborts what this gives, and a
 * second ends the process, even if nothing reads its output. `what` is that output, for the error.
 */
export function stopOnSignals(what: string): AbortSignal {
  const stopping = new AbortController();
  let firstAt: number | undefined;
  for (const [name, number] of Object.entries(SIGNAL_NUMBERS)) {
    Deno.addSignalListener(name as Deno.Signal, () => {
      if (firstAt !== undefined) {
        const wait = firstAt + ECHO_MS - performance.now();
        return void setTimeout(() => Deno.exit(128 + number), Math.max(wait, 0));
      }
      firstAt = performance.now();
      stopping.abort(new Failure("refused", `Stopped by ${name} before ${what} was complete`));
    });
  }
  return stopping.signal;
}
