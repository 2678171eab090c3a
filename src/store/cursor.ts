import { concat } from "../base/bytes.ts";
import { truncated } from "../base/limits.ts";
import { MIB } from "../base/units.ts";
import { type ByteSource, FIRST_READ } from "./byte_source.ts";

const MAX_READ_BYTES = 8 * MIB;

/** Takes a source's bytes in order, in exact lengths, by reads that grow with the offset. */
export class Cursor {
  /** Where the next bytes are taken from. It may be moved forward. */
  offset = 0;
  #held: Uint8Array = new Uint8Array();
  #heldEnd = 0;

  /** `unfinished` starts the sentence for an object that ends too early. */
  constructor(private readonly source: ByteSource, private readonly unfinished: string) {}

  async isAtEnd(): Promise<boolean> {
    return (await this.#fill(1)).length === 0;
  }

  /** The next bytes, which stay the next. */
  async peek(length: number): Promise<Uint8Array> {
    const bytes = await this.#fill(length);
    if (bytes.length < length) throw truncated(this.unfinished, this.source.size ?? this.#heldEnd);
    return bytes.subarray(0, length);
  }

  async take(length: number): Promise<Uint8Array> {
    const bytes = await this.peek(length);
    this.offset += length;
    return bytes;
  }

  async #fill(length: number): Promise<Uint8Array> {
    this.#heldEnd = Math.max(this.#heldEnd, this.offset);
    const parts = [this.#held.subarray(this.#held.length - (this.#heldEnd - this.offset))];
    for (let missing; (missing = this.offset + length - this.#heldEnd) > 0;) {
      const usual = Math.min(Math.max(FIRST_READ, 3 * this.#heldEnd), MAX_READ_BYTES);
      const chunk = await this.source.read(this.#heldEnd, Math.max(missing, usual));
      if (chunk.length === 0) break;
      parts.push(chunk);
      this.#heldEnd += chunk.length;
    }
    return this.#held = concat(parts);
  }
}
