import { concat } from "../base/bytes.ts";
import type { ByteSource, ObjectSource } from "../store/byte_source.ts";

/** The content of a compressed stream. It only moves forward, and forgets what it has passed. */
export class DecompressedSource implements ByteSource {
  size: number | null = null;
  #held: Uint8Array = new Uint8Array();
  #heldStart = 0;
  /** A fault that came while looking ahead. It waits for the read that needs those bytes. */
  #fault?: { error: unknown };

  constructor(
    readonly compression: string,
    private readonly compressed: Pick<ByteSource, "reads" | "capFetched">,
    private readonly chunks: AsyncGenerator<Uint8Array>,
  ) {}

  get reads(): number {
    return this.compressed.reads;
  }

  /** The first `length` bytes or more, if there are so many. A decoder may give a few at a time. */
  async start(length: number): Promise<Uint8Array> {
    try {
      while (this.size === null && this.#held.length < length) {
        const next = await this.chunks.next();
        if (next.done) this.size = this.#held.length;
        else this.#held = concat([this.#held, next.value]);
      }
    } catch (error) {
      if (this.#held.length === 0) throw error;
      this.#fault = { error };
    }
    return this.#held;
  }

  async read(offset: number): Promise<Uint8Array> {
    while (this.size === null && offset >= this.#heldStart + this.#held.length) {
      if (this.#fault) throw this.#fault.error;
      const next = await this.chunks.next();
      this.#heldStart += this.#held.length;
      this.#held = next.value ?? new Uint8Array();
      if (next.done) this.size = this.#heldStart;
    }
    return this.#held.subarray(offset - this.#heldStart);
  }

  /** Lets the decoder go, which may hold memory or a lock. */
  async close(): Promise<void> {
    await this.chunks.return(undefined).catch(() => {});
  }

  capFetched(bytes: number): void {
    this.compressed.capFetched?.(bytes);
  }
}

/** A pipe as an object, with its first `startLength` bytes at hand. It cannot be skipped through. */
export async function pipeSource(
  chunks: AsyncGenerator<Uint8Array>,
  startLength: number,
): Promise<ObjectSource> {
  const source = new DecompressedSource("a pipe", { reads: 0 }, chunks);
  await source.start(startLength);
  return Object.assign(source, { readTail: () => Promise.resolve(new Uint8Array()) });
}
