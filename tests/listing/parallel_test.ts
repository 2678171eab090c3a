import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { pagesOf } from "../../src/listing/pages.ts";
import { listAll } from "../../src/listing/parallel.ts";
import { compareKeys } from "../../src/store/store.ts";
import { MemoryStore } from "../support/memory_store.ts";

const keysOf = (batches) => batches.flat().map(({ key }) => key);

async function compare(store, request) {
  const plain = await Array.fromAsync(pagesOf(store, request));
  store.requests = [];
  assert.deepEqual(
    keysOf(await Array.fromAsync(listAll(store, request))),
    keysOf(plain.map(({ entries }) => entries)),
  );
  const most = plain.length === 1 ? 1 : 2 * plain.length + 64;
  assert.ok(
    store.requests.length <= most,
    `${store.requests.length} requests for ${plain.length} pages`,
  );
  assert.ok(store.requests.every(({ startAfter = "" }) => startAfter.isWellFormed()));
}

const key = fc.string({
  unit: fc.constantFrom(..."ab09/ ._~é\uffff😀𝔸"),
  minLength: 1,
  maxLength: 7,
});

Deno.test("keys compare as their UTF-8 bytes do", () => {
  fc.assert(
    fc.property(
      key,
      key,
      (a, b) => Math.sign(compareKeys(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a parallel listing has the keys and order of a plain one, within the bound on requests", async () => {
  const keys = fc.array(key, { maxLength: 600, size: "max" });
  await fc.assert(
    fc.asyncProperty(
      keys,
      fc.integer({ min: 1, max: 12 }),
      fc.constantFrom("", "a", "a/"),
      fc.boolean(),
      fc.boolean(),
      async (all, pageSize, prefix, recursive, ignores) => {
        const store = new MemoryStore(
          all.map((name, index) => index % 3 ? prefix + name : name),
          pageSize,
        );
        store.ignoresStartAfter = ignores;
        await compare(store, { prefix, recursive });
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("flat, deep and skewed keys are all listed many pages at a time", async () => {
  const shapes = [
    (index) => `obs_${String(index).padStart(7, "0")}.fits`,
    (index) => createHash("md5").update(String(index)).digest("hex"),
    (index) => `${2015 + index % 10}/night${index % 370}/ccd${index % 7}/${index}`,
    (index) => `${index % 50 ? "raw_2026" : `log${index % 997}`}_${index ** 2}`,
  ];
  for (const shape of shapes) {
    const store = new MemoryStore(Array.from({ length: 20_000 }, (_, index) => shape(index)), 100);
    await compare(store, { prefix: "", recursive: true });
    assert.ok(store.mostAtOnce >= 12, `${store.mostAtOnce} at once for ${shape(1)}`);
  }
});

Deno.test("a listing fetches only so far ahead of its reader", async () => {
  const store = new MemoryStore(
    Array.from({ length: 20_000 }, (_, index) => `k${100_000 + index}`),
    10,
  );
  const listing = listAll(store, { prefix: "", recursive: true });
  for (let page = 0; page < 3; page++) await listing.next();
  await new Promise((resolve) => setTimeout(resolve));
  assert.ok(store.requests.length < 200, `${store.requests.length} of 2,000 pages`);
  await listing.return();
});
