import type { Resources } from "../../base/resources.ts";
import { after } from "../../base/timer.ts";
import type { Outcome, Pass, PassResult } from "./messages.ts";

/** A pass over a valid file takes a second or two at most. */
const TIMEOUT_MS = 30_000;
/** HDF5 leaks a little with each read that fails, so a worker serves only so many passes. */
const MAX_PASSES = 20_000;

const TIMED_OUT: PassResult = {
  outcomes: new Map(),
  missing: [],
  guesses: [],
  failure: "HDF5 did not finish",
  hasCrashed: true,
};

interface Running {
  worker: Promise<Worker>;
  /** How many pages of each file it has been sent. */
  sent: Map<number, number>;
  closed: number[];
  passes: number;
  /** A file whose damage it has met. It then reads no other. */
  damagedFile?: number;
}

/** Owns the worker that runs HDF5's code. A live worker keeps the process from ending. */
export class Hdf5Engine implements Disposable {
  #running?: Running;
  #queue: Promise<unknown> = Promise.resolve();
  #nextFile = 0;
  #openFiles = 0;
  #idleMs: number;
  #cancelIdleStop?: () => void;

  constructor({ idleMs }: Resources) {
    this.#idleMs = idleMs;
  }

  /** Gives a file the number that its passes carry. */
  openFile(): number {
    this.#cancelIdleStop?.();
    this.#openFiles++;
    return this.#nextFile++;
  }

  /** Makes a pass with all of a file's pages. Passes take turns, so that a crash has one cause. */
  runPass(pass: Omit<Pass, "closed">): Promise<PassResult> {
    const result = this.#queue.then(() => this.#runAlone(pass));
    this.#queue = result.catch(() => {});
    return result;
  }

  /** Lets the worker forget a file. */
  closeFile(file: number): void {
    if (this.#running?.sent.delete(file)) this.#running.closed.push(file);
    if (--this.#openFiles > 0 || this.#idleMs === Infinity) return;
    if (this.#idleMs === 0) this.#stop();
    else this.#cancelIdleStop = after(this.#idleMs, () => this.#stop());
  }

  /** Stops the worker now, or as soon as the files that are still being read are closed. */
  [Symbol.dispose](): void {
    this.#cancelIdleStop?.();
    this.#idleMs = 0;
    if (this.#openFiles === 0) this.#stop();
  }

  async #runAlone(pass: Omit<Pass, "closed">): Promise<PassResult> {
    const { file } = pass;
    const { damagedFile = file, passes = 0 } = this.#running ?? {};
    if (damagedFile !== file || passes > MAX_PASSES) this.#stop();
    const running = this.#running ??= start();
    const worker = await running.worker;
    const pages = new Map(pass.pages.entries().drop(running.sent.get(file) ?? 0));
    running.sent.set(file, pass.pages.size);
    running.passes++;
    const { promise, resolve, reject } = Promise.withResolvers<PassResult>();
    const timer = setTimeout(() => resolve(TIMED_OUT), TIMEOUT_MS);
    worker.onmessage = ({ data }) => resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.#stop();
      reject(new Error(event.message));
    };
    worker.postMessage({ ...pass, pages, closed: running.closed.splice(0) } satisfies Pass);
    const result = await promise.finally(() => clearTimeout(timer));
    if (result.hasCrashed) this.#stop();
    else if (result.outcomes.values().some(isDamaged)) running.damagedFile = file;
    return result;
  }

  #stop(): void {
    this.#running?.worker.then((worker) => worker.terminate(), () => {});
    this.#running = undefined;
  }
}

function isDamaged({ fault, object }: Outcome): boolean {
  return Boolean(fault || object?.unreadable.size);
}

function start(): Running {
  // The module is imported only for its URL, which also keeps it in every bundle.
  const worker = import("./worker.ts")
    .then(({ WORKER_URL }) => new Worker(WORKER_URL, { type: "module" }));
  return { worker, sent: new Map(), closed: [], passes: 0 };
}
