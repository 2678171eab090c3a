import { Failure } from "../base/failure.ts";
import { byteSize, MIB } from "../base/units.ts";
import { Backoff, TransientError } from "../net/retry.ts";
import { hostOf, labelOf, type Location } from "./location.ts";
import type { ByteRange, GetReply, Store } from "./store.ts";

/** How far we read through unwanted bytes when a server ignores `Range`. */
const MAX_SKIPPED = 64 * MIB;

/** The failure for an object that is no longer the one that we began to read. */
export function objectChanged(object: Location): Failure {
  const sentence = `The object changed while it was being read: ${labelOf(object)}`;
  return new Failure("changed", sentence, "Try again once its writer has finished.");
}

/** Reads ranges of one version of an object, resuming where a broken reply stopped. */
export class ObjectReader {
  /** Known after the first reply, if the store reports it. */
  size: number | null = null;
  /** The time of the last change, in milliseconds since 1970. It is known as the size is. */
  modified?: number;
  requests = 0;
  /** Bytes taken from replies, wanted or not. */
  fetched = 0;
  /** Whether the server has answered a range with bytes from before it. */
  ignoresRanges = false;
  /** The tag of the version that is being read. It is known as the size is. */
  etag: string | null = null;

  constructor(
    private readonly store: Store,
    readonly object: Location,
    private readonly signal?: AbortSignal,
  ) {}

  /**
   * The bytes of a range, in order, ending early only at the object's end. `maxSkipped` bounds
   * the unwanted bytes to read through, for a server that ignores `Range`.
   */
  async *stream(range: ByteRange, maxSkipped = MAX_SKIPPED): AsyncGenerator<Uint8Array> {
    const backoff = new Backoff(this.signal);
    while (true) {
      let reply: GetReply | undefined;
      try {
        if ("suffix" in range && this.size !== null) range = this.#locate(range.suffix);
        reply = await this.#get(range, backoff.timeoutMultiplier);
        this.#checkVersion(reply);
        if (!reply.body) {
          // Some stores refuse a suffix that is longer than the object.
          if ("suffix" in range) {
            range = { start: 0, end: range.suffix };
            continue;
          }
          if (range.start === 0) this.size = 0;
          return;
        }
        const wanted: { start: number; end?: number } = "suffix" in range
          ? this.#locate(range.suffix)
          : { ...range };
        range = wanted;
        const end = Math.min(wanted.end ?? Infinity, this.size ?? Infinity);
        let position = reply.start;
        for await (const chunk of reply.body) {
          if (position === reply.start) this.#checkStart(wanted.start - position, maxSkipped);
          const taken = chunk.subarray(0, end - position);
          const part = taken.subarray(wanted.start - position);
          position += taken.length;
          this.fetched += taken.length;
          if (part.length > 0) {
            wanted.start = position;
            backoff.progressed(part.length);
            yield part;
          }
          // A reply that ends here is read out, so that its connection can be used again.
          if (taken.length < chunk.length) return;
        }
        if (this.size === null) this.size = position < end ? position : null;
        else if (position < end) {
          throw new TransientError("broken", this.#host, "The reply ended early");
        }
        return;
      } catch (error) {
        reply?.drop?.();
        if ("start" in range && range.start >= (range.end ?? this.size ?? Infinity)) return;
        await backoff.after(error);
      }
    }
  }

  #get(range: ByteRange, timeoutMultiplier: number): Promise<GetReply> {
    this.signal?.throwIfAborted();
    this.requests++;
    // A weak tag never satisfies If-Match, but comparing it below still works.
    const ifMatch = this.etag && !this.etag.startsWith("W/") ? this.etag : undefined;
    return this.store.get(this.object, { range, ifMatch, timeoutMultiplier, signal: this.signal });
  }

  #checkVersion(reply: GetReply): void {
    this.etag ??= reply.etag;
    this.size ??= reply.size;
    this.modified ??= reply.modified;
    if ((reply.etag ?? this.etag) !== this.etag || (reply.size ?? this.size) !== this.size) {
      throw objectChanged(this.object);
    }
  }

  #locate(suffix: number): { start: number; end: number } {
    if (this.size === null) {
      throw this.#badRanges("It sends neither the object's end nor its size.");
    }
    return { start: Math.max(0, this.size - suffix), end: this.size };
  }

  #checkStart(early: number, maxSkipped: number): void {
    if (early < 0) throw this.#badRanges("It sent other bytes than the ones asked for.");
    this.ignoresRanges ||= early > 0;
    if (early > maxSkipped) {
      throw this.#badRanges(`Going on would mean downloading ${byteSize(early)} first.`);
    }
  }

  #badRanges(detail: string): Failure {
    return new Failure("refused", `${this.#host} does not honour range requests`, detail);
  }

  get #host(): string {
    return hostOf(this.object);
  }
}
