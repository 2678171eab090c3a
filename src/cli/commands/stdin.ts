import { concat, encodingOf } from "../../base/bytes.ts";

/** stdin's first bytes, and all of it from its start. */
export async function openStdin(): Promise<
  { start: Uint8Array; chunks: AsyncGenerator<Uint8Array> }
> {
  const reader = Deno.stdin.readable[Symbol.asyncIterator]();
  let start: Uint8Array = new Uint8Array();
  // Enough to tell a first line from a format's magic, without waiting on a slow writer for more.
  while (start.length < 512 && !start.includes(0x0a)) {
    const next = await reader.next();
    if (next.done) break;
    start = concat([start, next.value]);
  }
  async function* chunks() {
    yield start;
    yield* reader;
  }
  return { start, chunks: chunks() };
}

/** The lines of a text that are not blank, as they arrive. */
export async function* linesOf(
  { start, chunks }: { start: Uint8Array; chunks: AsyncIterable<Uint8Array> },
): AsyncGenerator<string> {
  const decoder = new TextDecoder(encodingOf(start));
  let rest = "";
  for await (const chunk of chunks) {
    const lines = (rest + decoder.decode(chunk, { stream: true })).split(/\r?\n/);
    rest = lines.pop() ?? "";
    yield* lines.filter((line) => line.trim());
  }
  if (rest.trim()) yield rest;
}
