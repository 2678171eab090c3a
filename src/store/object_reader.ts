import { Failure } from "../base/failure.ts";
import { byteSize, KIB, MIB } from "../base/units.ts";
import { Backoff, TransientError } from "../net/retry.ts";
import { hostOf, labelOf, type Location } from "./location.ts";
import type { ByteRange, GetReply, Route, Store, StoredChecksum } from "./store.ts";
import { WholeReply } from "./whole_reply.ts";

/** How far we read through unwanted bytes when a server ignores `Range`. */
const MAX_SKIPPED = 64 * MIB;
/** So many unwanted bytes cost less than another request. */
const CHEAP_SKIP = 256 * KIB;

/** The hosts of each store that have not honoured `bytes=-N`, and so are not asked that again. */
const suffixRefusers = new WeakMap<Store, Set<string>>();

type Span = { start: number; end?: number };

/** The failure for an object that is no longer the one that we began to read. */
export function objectChanged(object: Location): Failure {
  const sentence = `The object changed while it was being read: ${labelOf(object)}`;
  return new Failure("changed", sentence, "Try again once its writer has finished.");
}

/** Reads ranges of one version of an object, resuming where a broken reply stopped. */
export class ObjectReader implements Disposable {
  /** Known after the first reply, if the store reports it. */
  size: number | null = null;
  /** The time of the last change, in milliseconds since 1970. It is known as the size is. */
  modified?: number;
  requests = 0;
  /** Bytes taken from replies, wanted or not. */
  fetched = 0;
  /** Whether the server has answered a range with more than that. */
  ignoresRanges = false;
  /** The tag of the version that is being read. It is known as the size is. */
  etag: string | null = null;
  /** Whether a reply with no tag and no time broke off, and another took up from there. */
  hasResumedBlindly = false;
  /** Set it to an empty list to ask for the store's checksums, which the first reply then adds. */
  checksums?: StoredChecksum[];
  #route?: Route;
  #whole?: WholeReply;
  /** The reply that feeds `#whole`, and how far into it anyone has asked. */
  #feed?: GetReply;
  #reached = 0;
  #isClosed = false;

  /** With `readsOften`, the stream of a server that ignores `Range` is kept until it is disposed of. */
  constructor(
    private readonly store: Store,
    readonly object: Location,
    private readonly signal?: AbortSignal,
    private readonly readsOften = false,
  ) {}

  /**
   * The bytes of a range, in order, ending early only at the object's end. `maxSkipped` bounds
   * the unwanted bytes to read through, for a server that ignores `Range`.
   */
  async *stream(range: ByteRange, maxSkipped = MAX_SKIPPED): AsyncGenerator<Uint8Array> {
    const backoff = new Backoff(this.signal);
    let reply = this.#whole ? undefined : await this.#open(range, backoff);
    try {
      const isTailOfUnknown = "suffix" in range && this.size === null;
      if (reply?.isWhole && (isTailOfUnknown || (this.readsOften && this.#isMoreThan(range)))) {
        this.#keep(reply, backoff);
        reply = undefined;
      }
      if (this.#whole && !reply) return yield* this.#fromWhole(this.#whole, range, maxSkipped);
      const span = "suffix" in range ? this.#locate(range.suffix) : range;
      yield* this.#resuming(span, reply, backoff, maxSkipped);
    } catch (error) {
      reply?.drop?.();
      throw error;
    } finally {
      if (!this.readsOften) this[Symbol.dispose]();
    }
  }

  /** Stops the download of a whole object, if one is being kept. */
  [Symbol.dispose](): void {
    if (!this.#whole) return;
    this.#isClosed = true;
    this.#whole.close();
    this.#feed?.drop?.();
  }

  /** The first reply for a range. */
  async #open(range: ByteRange, backoff: Backoff): Promise<GetReply> {
    if ("start" in range) return this.#openSpan(range, backoff);
    if (this.size !== null) return this.#get(this.#locate(range.suffix), backoff);
    const refusers = suffixRefusers.get(this.store) ?? new Set();
    suffixRefusers.set(this.store, refusers);
    let reply = refusers.has(this.#host) ? undefined : await this.#get(range, backoff);
    if (reply?.body && !(reply.isWhole && (this.size ?? 0) > range.suffix + CHEAP_SKIP)) {
      return reply;
    }
    if (!reply?.body) {
      // The start gives the size. It is also the tail where a store refused one longer than the object.
      const end = reply ? range.suffix : 1;
      reply = await this.#get({ start: 0, end }, backoff);
      if (!reply.body) this.size = 0;
      if (reply.isWhole || (this.size ?? Infinity) <= end) return reply;
    }
    reply.drop?.();
    refusers.add(this.#host);
    return this.#get(this.#locate(range.suffix), backoff);
  }

  /** Azure ignores or refuses a range with no end. Its answer or the first byte then gives the size. */
  async #openSpan(span: Span, backoff: Backoff): Promise<GetReply> {
    const isOpen = span.start > 0 && span.end === undefined && this.size === null;
    const reply = await this.#get(span, backoff);
    if (!isOpen || (reply.body && !(reply.isWhole && span.start > CHEAP_SKIP))) return reply;
    if (!reply.body) (await this.#get({ start: 0, end: 1 }, backoff)).drop?.();
    if (span.start >= (this.size ?? 0)) return reply;
    reply.drop?.();
    return this.#get(span, backoff);
  }

  async #get(wanted: ByteRange, backoff: Backoff): Promise<GetReply> {
    const canClose = "start" in wanted && wanted.start > 0 && wanted.start < (this.size ?? 0);
    const range = canClose ? { ...wanted, end: wanted.end ?? this.size ?? undefined } : wanted;
    while (true) {
      let reply: GetReply | undefined;
      try {
        this.signal?.throwIfAborted();
        this.requests++;
        reply = await this.store.get(this.object, {
          range,
          // A weak tag never satisfies If-Match, but comparing it below still works.
          ifMatch: this.etag && !this.etag.startsWith("W/") ? this.etag : undefined,
          route: this.#route,
          wantsChecksum: this.checksums !== undefined && this.fetched === 0,
          timeoutMultiplier: backoff.timeoutMultiplier,
          signal: this.signal,
        });
        this.#route = reply.route ?? this.#route;
        this.#checkVersion(reply);
        if (reply.checksums) this.checksums = reply.checksums;
        return reply;
      } catch (error) {
        reply?.drop?.();
        await backoff.after(error);
      }
    }
  }

  /** A span's bytes, from the first reply and from as many more as it takes. */
  async *#resuming(
    span: Span,
    first: GetReply | undefined,
    backoff: Backoff,
    maxSkipped: number,
    isFeed = false,
  ): AsyncGenerator<Uint8Array> {
    const wanted = { ...span };
    for (let next = first;; next = undefined) {
      const reply = next ?? await this.#get(wanted, backoff);
      if (isFeed) this.#feed = reply;
      if (!reply.body) {
        if (wanted.start === 0) this.size = 0;
        return;
      }
      try {
        const end = Math.min(wanted.end ?? Infinity, this.size ?? Infinity);
        let position = reply.start;
        for await (const chunk of reply.body) {
          if (position === reply.start) this.#checkStart(wanted.start - position, maxSkipped);
          const taken = chunk.subarray(0, end - position);
          const part = taken.subarray(wanted.start - position);
          position += taken.length;
          if (!isFeed) this.fetched += taken.length;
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
        reply.drop?.();
        if (this.#isClosed) throw error;
        if (wanted.start >= (wanted.end ?? this.size ?? Infinity)) return;
        await backoff.after(error);
        this.hasResumedBlindly ||= wanted.start > span.start && !this.etag && !this.modified;
      }
    }
  }

  #isMoreThan(range: ByteRange): boolean {
    const size = this.size ?? Infinity;
    return "suffix" in range ? range.suffix < size : range.start > 0 || (range.end ?? size) < size;
  }

  #keep(reply: GetReply, backoff: Backoff): void {
    this.ignoresRanges = true;
    // Reads that went at once have each been sent the whole object.
    if (this.#whole) return reply.drop?.();
    this.#feed = reply;
    const stream = this.#resuming({ start: 0 }, reply, backoff, Infinity, true);
    this.#whole = new WholeReply(stream, () => this.#feed?.release?.());
  }

  async *#fromWhole(
    whole: WholeReply,
    range: ByteRange,
    maxSkipped: number,
  ): AsyncGenerator<Uint8Array> {
    const furthest = Math.min(this.#reached + maxSkipped, MAX_SKIPPED);
    if ("suffix" in range && this.size === null) {
      await whole.reach(furthest + range.suffix + 1);
      if (!whole.isOver) {
        throw this.#badRanges(`It gives no size, and the end lies beyond ${byteSize(furthest)}.`);
      }
    }
    const { start, end = Infinity } = "suffix" in range ? this.#locate(range.suffix) : range;
    if (start > Math.max(this.#reached, furthest) || start < whole.start) {
      throw this.#tooFar(start);
    }
    let position = start;
    for await (const part of whole.read(start, end)) {
      position += part.length;
      this.fetched += Math.max(0, position - this.#reached);
      this.#reached = Math.max(this.#reached, position);
      yield part;
    }
  }

  #checkVersion({ etag, size, modified }: GetReply): void {
    // Mirrors may differ in a file's time, so that counts only where there is no tag.
    const isOther = etag && this.etag
      ? etag !== this.etag
      : (modified ?? this.modified) !== (this.modified ?? modified);
    this.etag ??= etag;
    this.size ??= size;
    this.modified ??= modified;
    if (isOther || (size ?? this.size) !== this.size) throw objectChanged(this.object);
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
    if (early > maxSkipped) throw this.#tooFar(early);
  }

  #tooFar(bytes: number): Failure {
    return this.#badRanges(`Going on would mean downloading ${byteSize(bytes)} first.`);
  }

  #badRanges(detail: string): Failure {
    return new Failure("refused", `${this.#host} does not honour range requests`, detail);
  }

  get #host(): string {
    return hostOf(this.object);
  }
}
