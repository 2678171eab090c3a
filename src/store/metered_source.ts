import type { ByteSource } from "./byte_source.ts";

/**
 * A source that tells `reserve` of the bytes that each read asks for, and waits if that gives a promise.
 * The first `counted` bytes have been told already.
 */
export function metered(
  source: ByteSource,
  reserve: (bytes: number) => Promise<void> | undefined,
  counted: number,
): ByteSource {
  // A reader often asks again for a part of what it asked for last.
  let last = { start: 0, end: counted };
  const inTurn = (read: ByteSource["read"]): ByteSource["read"] => (offset, wanted) => {
    const end = Math.min(offset + wanted, source.size ?? Infinity);
    const isOnward = offset >= last.start && offset <= last.end;
    const more = end - (isOnward ? last.end : offset);
    if (more <= 0) return read.call(source, offset, wanted);
    last = { start: isOnward ? last.start : offset, end };
    return reserve(more)?.then(() => read.call(source, offset, wanted)) ??
      read.call(source, offset, wanted);
  };
  return {
    get size() {
      return source.size;
    },
    get reads() {
      return source.reads;
    },
    compression: source.compression,
    read: inTurn(source.read),
    readEagerly: source.readEagerly && inTurn(source.readEagerly),
    holds: source.holds?.bind(source),
    prefetch: source.prefetch?.bind(source),
    capFetched: source.capFetched?.bind(source),
  };
}
