import assert from "node:assert/strict";
import { collect } from "../../src/base/bytes.ts";
import { ObjectReader } from "../../src/store/object_reader.ts";

/** Reads two ranges from a store whose replies have these sizes and ETags. */
async function readTwice(...replies) {
  const get = (_, { range }) =>
    Promise.resolve({
      ...replies.shift(),
      start: range.start,
      body: ReadableStream.from([new Uint8Array(4)]),
    });
  const reader = new ObjectReader({ get }, {
    scheme: "http",
    bucket: "",
    key: "http://127.0.0.1:9/a",
  });
  await collect(reader.stream({ start: 0, end: 4 }));
  return collect(reader.stream({ start: 4, end: 8 }));
}

Deno.test("an object whose size or ETag changes between two reads is refused", async () => {
  assert.equal((await readTwice({ size: 10, etag: null }, { size: 10, etag: null })).length, 4);
  const changed = { kind: "changed" };
  await assert.rejects(readTwice({ size: 10, etag: null }, { size: 11, etag: null }), changed);
  await assert.rejects(readTwice({ size: 10, etag: "W/1" }, { size: 10, etag: "W/2" }), changed);
});
