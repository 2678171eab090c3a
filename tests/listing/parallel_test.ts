import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fc from "fast-check";
import { listGlob } from "../../src/listing/glob.ts";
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
        if (ignores) store.seek = () => "";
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

const hash = (text) => createHash("md5").update(text).digest("hex");
const ORDERS = {
  sorted: (entries) => entries,
  shuffled: (entries) =>
    entries.map((entry) => [hash(entry.key), entry]).sort(([a], [b]) => a < b ? -1 : 1).map((
      [, entry],
    ) => entry),
  foldersFirst: (entries) => entries.toSorted((a, b) => b.isFolder - a.isFolder),
  foldersLast: (entries) => entries.toSorted((a, b) => a.isFolder - b.isFolder),
};

const SEEKS = {
  true: (key) => key,
  ignored: () => "",
  // As behind a proxy that takes a folder off the prefix, but leaves it on the key to start after.
  toTheEnd: (key) => `product/${key}`,
  toTheMiddle: (key) => `k5-product/${key}`,
};

Deno.test("a store that is unordered, sets folders apart, seeks wrongly or has short pages gives each entry once", async () => {
  const keys = fc.uniqueArray(fc.nat(9999), { minLength: 100, maxLength: 400, size: "max" });
  await fc.assert(
    fc.asyncProperty(
      keys,
      fc.constantFrom(0, 2, 50, 98),
      fc.constantFrom(...Object.keys(ORDERS)),
      fc.array(fc.constantFrom(0, 1, 9, 30, 70), { maxLength: 4 }),
      fc.boolean(),
      fc.constantFrom(...Object.keys(SEEKS)),
      async (numbers, share, order, lengths, recursive, seek) => {
        const all = numbers.flatMap((n) => n % 100 < share ? [`k${n}/a`, `k${n}/b`] : [`k${n}`]);
        const store = Object.assign(new MemoryStore(all), {
          isOrdered: false,
          seek: SEEKS[seek],
          reorder: ORDERS[order],
          lengthOf: (count) => [20, ...lengths][count % (lengths.length + 1)],
        });
        const wanted = [...new Set(recursive ? all : all.map((key) => key.replace(/\/.*/, "/")))]
          .sort();
        const listed = keysOf(await Array.fromAsync(listAll(store, { prefix: "", recursive })));
        assert.deepEqual(order === "sorted" ? listed : listed.sort(), wanted);
        const globbed = keysOf(
          await Array.fromAsync(listGlob(store, { prefix: "{k*,k1*}", recursive: false })),
        );
        assert.deepEqual(
          globbed.sort(),
          [...new Set(all.map((key) => key.replace(/\/.*/, "/")))].sort(),
        );
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});

Deno.test("a flat folder is listed in parallel on a store that promises no order, past a large folder in it", async () => {
  const keys = Array.from({ length: 20_000 }, (_, index) => `k${100_000 + index}`);
  const store = new MemoryStore([...keys, ...keys.map((key) => `k105000/${key}`)], 100);
  store.isOrdered = false;
  await compare(store, { prefix: "", recursive: false });
  assert.ok(store.mostAtOnce >= 12);
});

Deno.test("an order that breaks too late to be mended fails the listing", async () => {
  const store = new MemoryStore(
    Array.from({ length: 30_000 }, (_, index) => `k${100_000 + index}`),
  );
  const list = store.list.bind(store);
  // Seeking loses one early key, and a late page comes backwards.
  store.list = async (request) => {
    const { entries, next } = await list(request);
    const isSplit = request.signal !== undefined;
    if (isSplit && entries.some(({ key }) => key === "k129900")) {
      await new Promise((resolve) => setTimeout(resolve));
      entries.reverse();
    }
    return { entries: entries.filter(({ key }) => !isSplit || key !== "k102000"), next };
  };
  await assert.rejects(
    Array.fromAsync(listAll(store, { prefix: "", recursive: true })),
    /The listing is incomplete/,
  );
});
