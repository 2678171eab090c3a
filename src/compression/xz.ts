import library from "xz-decompress";
import { hasMagic } from "../base/bytes.ts";
import { beyondReader, corrupt } from "../base/failure.ts";
import { truncated } from "../base/limits.ts";
import { grouped } from "../base/units.ts";
import { type ByteSource, chunksOf } from "../store/byte_source.ts";

const STREAM_START = "\xfd7zX";
/** What the decoder's codes mean, where that is more than damage. */
const LIMITS = new Map([
  ["2", "has a kind of checksum"],
  ["3", "needs an amount of memory"],
  ["4", "needs an amount of memory"],
  ["6", "has a filter"],
]);

/** Stream by stream, since the decoder stops after one. It serves one file at a time. */
export async function* unxz(compressed: ByteSource): AsyncGenerator<Uint8Array> {
  const pieces = piecesOf(compressed);
  let position = 0;
  let isOver = false;
  let fault: { error: unknown } | undefined;
  for await (const first of { [Symbol.asyncIterator]: () => ({ next: () => pieces.next() }) }) {
    position += first.length;
    // What lies between two streams is padding.
    if (!hasMagic(first, STREAM_START)) continue;
    const input = new ReadableStream<Uint8Array>({
      start: (controller) => controller.enqueue(first),
      async pull(controller) {
        // The decoder reads ahead, so a fault must wait until what came before it is handed over.
        const next = await pieces.next().catch((error): undefined => {
          fault = { error };
        });
        position += next?.value?.length ?? 0;
        isOver = !next?.value;
        if (next?.value) controller.enqueue(next.value);
        else controller.close();
      },
    }, { highWaterMark: 0 });
    const output = new library.XzReadableStream(input).getReader();
    try {
      for (let next; !(next = await output.read()).done;) {
        if (next.value.length > 0) yield next.value;
      }
    } catch (error) {
      if (fault) throw fault.error;
      if (isOver) throw truncated("The xz stream is not finished", position);
      const limit = LIMITS.get(/\d+$/.exec(String(error))?.[0] ?? "");
      const trouble = limit
        ? `is damaged, or ${limit} that s3peek does not support,`
        : "is damaged";
      throw (limit ? beyondReader : corrupt)(
        `The xz stream ${trouble} before byte ${grouped(position)}.`,
      );
    } finally {
      await output.cancel().catch(() => {});
    }
  }
}

/** The bytes, cut wherever a stream may start, which is at a multiple of four. */
async function* piecesOf(compressed: ByteSource): AsyncGenerator<Uint8Array, undefined> {
  let offset = 0;
  for await (const chunk of chunksOf(compressed, 0)) {
    let start = 0;
    for (let at = 4 - offset % 4; at < chunk.length; at += 4) {
      if (chunk[at] !== 0xfd || !hasMagic(chunk, STREAM_START, at)) continue;
      yield chunk.subarray(start, at);
      start = at;
    }
    yield chunk.subarray(start);
    offset += chunk.length;
  }
}
