/**
 * A digest takes as long as all the rest of a check. So those of large objects are worked out in a worker,
 * which is this module.
 * @module
 */
import { MIB } from "../base/units.ts";
import { type Hashing, startHashing } from "./hashes.ts";

/** Bytes go over in buffers of this size, and come back to be filled again. */
const BATCH = MIB;
const BUFFERS = 3;

/** Some more bytes of an object. Each job is answered, in the order of the jobs. */
interface Job {
  object: number;
  algorithms: string[];
  bytes: Uint8Array<ArrayBuffer>;
  isLast: boolean;
}

interface Answer {
  buffer: ArrayBuffer;
  digests?: Map<string, string>;
}

/** Owns the worker, which starts with the first object. A live worker keeps the process from ending. */
export class HashWorker implements Disposable {
  #worker?: Worker;
  readonly #waiting: PromiseWithResolvers<Answer>[] = [];
  #objects = 0;

  /** Works out one object's checksums. */
  start(algorithms: string[]): Hashing {
    const object = this.#objects++;
    const sent: Promise<Answer>[] = [];
    let [batch, length] = [new Uint8Array(BATCH), 0];
    const send = (isLast: boolean) =>
      this.#send({ object, algorithms, bytes: batch.subarray(0, length), isLast });
    const add = (bytes: Uint8Array): Promise<void> | void => {
      const part = bytes.subarray(0, BATCH - length);
      batch.set(part, length);
      if ((length += part.length) === BATCH) {
        return flush().then(() => add(bytes.subarray(part.length)));
      }
    };
    const flush = async () => {
      const returned = sent.push(send(false)) >= BUFFERS ? await sent.shift() : undefined;
      [batch, length] = [new Uint8Array(returned?.buffer ?? new ArrayBuffer(BATCH)), 0];
    };
    return { add, finish: async () => (await send(true)).digests ?? new Map() };
  }

  [Symbol.dispose](): void {
    this.#worker?.terminate();
    this.#fail(new DOMException("The result is no longer wanted", "AbortError"));
  }

  #send(job: Job): Promise<Answer> {
    const answer = Promise.withResolvers<Answer>();
    // Its failure comes out where it is awaited.
    answer.promise.catch(() => {});
    this.#waiting.push(answer);
    (this.#worker ??= this.#start()).postMessage(job, [job.bytes.buffer]);
    return answer.promise;
  }

  #start(): Worker {
    const worker = new Worker(import.meta.url, { type: "module" });
    worker.onmessage = ({ data }) => this.#waiting.shift()?.resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.#worker = undefined;
      this.#fail(new Error(event.message));
    };
    return worker;
  }

  #fail(error: Error): void {
    for (const { reject } of this.#waiting.splice(0)) reject(error);
  }
}

if ("WorkerGlobalScope" in globalThis) {
  const port = globalThis as unknown as {
    onmessage: unknown;
    postMessage(answer: Answer, transfer: ArrayBuffer[]): void;
  };
  const objects = new Map<number, Hashing>();
  const run = async ({ object, algorithms, bytes, isLast }: Job) => {
    const hashing = objects.get(object) ?? await startHashing(algorithms);
    objects.set(object, hashing);
    await hashing.add(bytes);
    if (isLast) objects.delete(object);
    const digests = isLast ? await hashing.finish() : undefined;
    port.postMessage({ buffer: bytes.buffer, digests }, [bytes.buffer]);
  };
  let turn = Promise.resolve();
  port.onmessage = ({ data }: { data: Job }) => turn = turn.then(() => run(data));
}
