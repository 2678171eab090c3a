import type { Pass, PassResult } from "./messages.ts";

/** A sound pass takes a second or two at most. */
const TIMEOUT_MS = 30_000;
/** HDF5 leaks a little with each read that fails, so a worker serves only so many passes. */
const MAX_PASSES = 20_000;

interface Running {
  worker: Promise<Worker>;
  /** How many pages of each file it has been sent. */
  sent: Map<number, number>;
  closed: number[];
  passes: number;
  /** A file whose damage it has met. No other is then read by it. */
  spoiledBy?: number;
}

let running: Running | undefined;
let turn: Promise<unknown> = Promise.resolve();

/** Starts to load HDF5, if that has not been done. */
function warmUp(): Running {
  return running ??= {
    // The module is only imported for its place, which keeps it in every bundle.
    worker: import("./worker.ts").then(({ WORKER_URL }) =>
      new Worker(WORKER_URL, { type: "module" })
    ),
    sent: new Map(),
    closed: [],
    passes: 0,
  };
}

/** Makes a pass with all of a file's pages. Passes take turns, so that a crash has one culprit. */
export function runPass(pass: Omit<Pass, "closed">): Promise<PassResult> {
  const result = turn.then(() => runAlone(pass));
  turn = result.catch(() => {});
  return result;
}

/** Lets the worker forget a file. */
export function closeFile(file: number): void {
  if (running?.sent.delete(file)) running.closed.push(file);
}

async function runAlone(pass: Omit<Pass, "closed">): Promise<PassResult> {
  const { file } = pass;
  if (running && ((running.spoiledBy ?? file) !== file || running.passes > MAX_PASSES)) retire();
  const current = warmUp();
  const worker = await current.worker;
  const pages = new Map(pass.pages.entries().drop(current.sent.get(file) ?? 0));
  current.sent.set(file, pass.pages.size);
  current.passes++;
  const { promise, resolve, reject } = Promise.withResolvers<PassResult>();
  const stuck = {
    outcomes: new Map(),
    missing: [],
    guesses: [],
    failure: "HDF5 did not finish",
    hasCrashed: true,
  };
  const timer = setTimeout(() => resolve(stuck), TIMEOUT_MS);
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => (event.preventDefault(), retire(), reject(new Error(event.message)));
  worker.postMessage({ ...pass, pages, closed: current.closed.splice(0) } satisfies Pass);
  const result = await promise.finally(() => clearTimeout(timer));
  if (result.hasCrashed) retire();
  else if (result.outcomes.values().some(({ fault }) => fault)) current.spoiledBy = file;
  return result;
}

function retire(): void {
  running?.worker.then((worker) => worker.terminate());
  running = undefined;
}
