import { after } from "../base/timer.ts";
import { MIB } from "../base/units.ts";

/** A reply that nobody has read for this long gives up its turn, which its own reader may be waiting for. */
const IDLE_MS = 1000;
const MAX_KEPT = 128 * MIB;

/** The one stream of a server that ignores `Range`. It is read as far as needed, and what has passed is kept. */
export class WholeReply {
  /** How many bytes have arrived. */
  length = 0;
  isOver = false;
  readonly #chunks: { start: number; bytes: Uint8Array }[] = [];
  #pulling?: Promise<void>;
  #cancelIdle?: () => void;

  constructor(
    private readonly stream: AsyncGenerator<Uint8Array>,
    private readonly onIdle: () => void,
  ) {}

  /** The offset of the first byte that is still kept. */
  get start(): number {
    return this.#chunks[0]?.start ?? 0;
  }

  /** The bytes from `start` up to `end`, or up to the object's end. */
  async *read(start: number, end: number): AsyncGenerator<Uint8Array> {
    try {
      while (start < end) {
        await this.reach(start + 1);
        if (start >= this.length) return;
        const part = this.#bytesAt(start).subarray(0, end - start);
        start += part.length;
        yield part;
      }
    } finally {
      this.#cancelIdle?.();
      if (!this.isOver) this.#cancelIdle = after(IDLE_MS, this.onIdle);
    }
  }

  /** Waits until so many bytes have arrived, or all. */
  async reach(length: number): Promise<void> {
    this.#cancelIdle?.();
    while (this.length < length && !this.isOver) await (this.#pulling ??= this.#pull());
  }

  /** Stops the download. */
  close(): void {
    this.#cancelIdle?.();
    this.stream.return(undefined).catch(() => {});
  }

  /** A failure stays in `#pulling`, so that a later read does not take it for the object's end. */
  async #pull(): Promise<void> {
    const next = await this.stream.next();
    this.#pulling = undefined;
    if (next.done) this.isOver = true;
    else {
      // A copy, since a short chunk would keep all of its buffer.
      this.#chunks.push({ start: this.length, bytes: next.value.slice() });
      this.length += next.value.length;
      while (this.length - this.start > MAX_KEPT) this.#chunks.shift();
    }
  }

  #bytesAt(offset: number): Uint8Array {
    const chunk = this.#chunks.findLast(({ start }) => start <= offset);
    if (!chunk) throw new Error("Bytes were let go while they were being read");
    return chunk.bytes.subarray(offset - chunk.start);
  }
}
