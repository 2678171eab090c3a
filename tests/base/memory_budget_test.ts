import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { mapWithinMemory } from "../../src/base/memory_budget.ts";
import { MIB } from "../../src/base/units.ts";
import { bytesOf, fixture, seededRandom } from "../support/content.ts";
import { IndexBench } from "../support/indexing.ts";
import { wideParquet } from "../support/parquet_builder.ts";

const turn = () => new Promise((resolve) => setImmediate(resolve));

/** Runs files that each take these amounts in turn, and gives the most that was held and open at once. */
async function peaksOf(files) {
  const [now, peak] = [{ held: 0, open: 0 }, { held: 0, open: 0 }];
  const change = (name, by) => peak[name] = Math.max(peak[name], now[name] += by);
  const read = async (steps, share) => {
    change("open", 1);
    for (const bytes of steps) {
      await share.reserve(bytes);
      change("held", bytes);
      await turn();
    }
    change("open", -1);
    return steps;
  };
  const results = [];
  for await (const steps of mapWithinMemory(files, 128, read)) {
    results.push(steps);
    change("held", -steps.reduce((sum, bytes) => sum + bytes));
  }
  assert.deepEqual(results, files);
  return peak;
}

Deno.test("small files are all read at once, and large ones a few at a time", async () => {
  const [small, wide, long] = [[MIB / 4], [MIB, 40 * MIB], Array(60).fill(MIB / 4)];
  const times = (count, steps) => Array(count).fill(steps);
  assert.equal((await peaksOf(times(500, small))).open, 128);
  for (const large of [wide, long]) {
    const { held } = await peaksOf([...times(300, small), ...times(130, large)]);
    assert.ok(held < 400 * MIB, `${held / MIB} MiB`);
  }
});

Deno.test("every file gets its turn, even one that is larger than the whole budget", async () => {
  const random = seededRandom(1);
  const step = () => Math.ceil(2 ** (10 + 20 * random()));
  const files = Array.from({ length: 400 }, () => Array.from({ length: 1 + 4 * random() }, step));
  assert.ok((await peaksOf(files)).open > 1);
});

Deno.test("an index fetches only a few large footers at once, whatever else is among them", async () => {
  // No first read is as long as this footer, so its size shows only once the file has been begun.
  const wide = wideParquet(12_000);
  const others = [["fits.xz", fixture("packed/sample.fits.xz")], [
    "parquet.gz",
    gzipSync(bytesOf(wide)),
  ]];
  await using bench = await IndexBench.start();
  for (let at = 10; at < 26; at++) bench.bucket.put(`${at}.parquet`, wide);
  for (const [ending, body] of others) {
    bench.bucket.put(`20.${ending}`, body).put(`30.${ending}`, body);
  }
  // While the first file is held back, no file can be handed on. A slow machine only sees fewer.
  const { promise: released, resolve } = Promise.withResolvers();
  let timer;
  bench.server.intercept = async ({ key }) => {
    if (key !== "10.parquet") return;
    timer ??= setTimeout(() => resolve(bench.server.bytesSent), 1500);
    await released;
  };
  const index = await bench.index("a.parquet", "s3://b/");
  const footers = await released / (wide.length - 100_000);
  assert.ok(footers < 9, `${footers} footers`);
  const { rows } = await bench.scan([], { keywords: ["@format"], index });
  assert.deepEqual([rows.length, rows.filter(({ error }) => error)], [20, []]);
});
