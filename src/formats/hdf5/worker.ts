/**
 * HDF5's code is synchronous, and a damaged file can make it crash or spin. So it runs in a worker,
 * which is this module.
 * @module
 */
import type { Pass, PassResult } from "./messages.ts";

/** Where this module is, in the source and in a bundle alike. */
export const WORKER_URL = import.meta.url;

if ("WorkerGlobalScope" in globalThis) {
  const port = globalThis as unknown as {
    onmessage: unknown;
    postMessage(result: PassResult): void;
  };
  const loading = import("./passes.ts").then(({ startPasses }) => startPasses());
  port.onmessage = async ({ data }: { data: Pass }) => port.postMessage((await loading)(data));
}
