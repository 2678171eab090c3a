/**
 * Working out an index's columns takes nearly as long as reading the files does. So it runs beside
 * that, in a worker, which is this module.
 * @module
 */
import type { Assembler } from "./assembler.ts";
import type { Batch, Progress, Subject } from "./messages.ts";

const NAME = "s3peek index";

/** An {@link Assembler} in a worker. It answers batches in their order. */
export class AssemblerThread implements Disposable {
  readonly #worker = new Worker(import.meta.url, { type: "module", name: NAME });
  readonly #waiting: PromiseWithResolvers<Progress>[] = [];
  #failure?: Error;

  constructor(subject: Subject) {
    this.#worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
    this.#worker.onerror = (event) => {
      event.preventDefault();
      this.#failure = new Error(event.message);
      for (const { reject } of this.#waiting.splice(0)) reject(this.#failure);
    };
    this.#worker.postMessage(subject);
  }

  take(batch: Batch): Promise<Progress> {
    const reply = Promise.withResolvers<Progress>();
    // The caller may wait for it only after the next batch has gone.
    reply.promise.catch(() => {});
    if (this.#failure) reply.reject(this.#failure);
    else {
      this.#worker.postMessage(batch);
      this.#waiting.push(reply);
    }
    return reply.promise;
  }

  [Symbol.dispose](): void {
    this.#worker.terminate();
  }
}

// A program that uses the library may itself be a worker.
if ("WorkerGlobalScope" in globalThis && globalThis.name === NAME) {
  const port = globalThis as unknown as { onmessage: unknown; postMessage(reply: Progress): void };
  let ready: Promise<Assembler> | undefined;
  port.onmessage = ({ data }: { data: Subject & Batch }) => {
    ready = ready?.then(async (assembler) => {
      port.postMessage(await assembler.take(data));
      return assembler;
    }) ?? import("./assembler.ts").then(({ Assembler }) => new Assembler(data));
  };
}
