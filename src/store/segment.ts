import { concat } from "../base/bytes.ts";

const NO_BYTES = new Uint8Array();

/** A range of an object, whose bytes may still be arriving. */
export class Segment {
  /** Settles when the last byte is in. */
  readonly done: Promise<void>;
  #chunks: Uint8Array[] = [];
  #length = 0;
  #isOver = false;
  #arrival?: PromiseWithResolvers<void>;

  /** `isGuess` marks bytes that nobody has asked for yet, so that their failure is nobody's. */
  constructor(
    readonly start: number,
    readonly end: number,
    stream: AsyncIterable<Uint8Array> | Uint8Array[],
    readonly isGuess = false,
  ) {
    this.done = this.#fill(stream);
    // A reader that has what it needs never hears of a later failure.
    this.done.catch(() => {});
  }

  /** All its bytes from `offset` on. Empty where the object ends before that. */
  async rest(offset: number): Promise<Uint8Array> {
    await this.done;
    if (this.#chunks.length > 1) this.#chunks = [concat(this.#chunks)];
    return this.#chunkAt(offset);
  }

  /** The next bytes from `offset` on, as soon as there are any. */
  async next(offset: number): Promise<Uint8Array> {
    while (offset >= this.start + this.#length) {
      if (this.#isOver) return this.done.then(() => NO_BYTES);
      await (this.#arrival ??= Promise.withResolvers()).promise;
    }
    return this.#chunkAt(offset);
  }

  #chunkAt(offset: number): Uint8Array {
    let position = offset - this.start;
    for (const chunk of this.#chunks) {
      if (position < chunk.length) return chunk.subarray(position);
      position -= chunk.length;
    }
    return NO_BYTES;
  }

  async #fill(stream: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<void> {
    try {
      for await (const chunk of stream) {
        this.#chunks.push(chunk);
        this.#length += chunk.length;
        this.#wake();
      }
    } finally {
      this.#isOver = true;
      this.#wake();
    }
  }

  #wake(): void {
    this.#arrival?.resolve();
    this.#arrival = undefined;
  }
}
