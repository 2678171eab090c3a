import { Failure } from "../base/failure.ts";
import { isOutOfFiles, OPEN_FILES } from "../base/open_files.ts";
import { networkError } from "./errors.ts";
import { PortBlocked } from "./fetch_client.ts";
import type { Host } from "./host.ts";
import type { Exchange, HttpCall, ResponseHead } from "./http.ts";
import type { Network } from "./network.ts";

/** A reply's headers, and the attempt that they answer. */
export interface Answer {
  attempt: Attempt;
  head: ResponseHead;
}

/** One sending of a request. It holds a place with its host and a file descriptor until it ends. */
export class Attempt {
  readonly answer: Promise<Answer>;
  readonly startedAt = performance.now();
  /** That of the connections when it started. */
  readonly generation: number;
  #holdsPlace = true;

  private constructor(
    private readonly call: HttpCall,
    private readonly exchange: Exchange,
    private readonly host: Host,
    { generation }: Network,
  ) {
    this.generation = generation;
    this.answer = exchange.head.then((head) => ({ attempt: this, head }), this.#fail);
  }

  /** Waits for the request's turn, signs it and sends it. */
  static async start(call: HttpCall, network: Network, caBundle?: string): Promise<Attempt> {
    const host = network.host(call);
    network.throwIfClosed();
    await host.turn(call.signal);
    await OPEN_FILES.take();
    try {
      await network.pacer.turn();
      const signed = call.sign ? { ...call, headers: await call.sign() } : call;
      const client = await network.clientFor(signed, caBundle);
      network.throwIfClosed();
      call.signal?.throwIfAborted();
      return new Attempt(call, client.start(signed), host, network);
    } catch (error) {
      OPEN_FILES.release();
      host.release();
      throw error;
    }
  }

  /** The body's next bytes, or undefined at its end. */
  read(): Promise<Uint8Array | undefined> {
    return this.exchange.read().catch(this.#fail);
  }

  /** Lets another request have its place. */
  release(): void {
    if (!this.#holdsPlace) return;
    this.#holdsPlace = false;
    OPEN_FILES.release();
    this.host.release();
  }

  abort(): void {
    this.exchange.abort();
    this.release();
  }

  readonly #fail = (error: unknown): never => {
    const isOurs = error instanceof PortBlocked || error instanceof Failure || isOutOfFiles(error);
    throw isOurs ? error : networkError(error, this.call.origin);
  };
}
