import assert from "node:assert/strict";
import { isoTime } from "../../src/base/units.ts";
import { candidateAt } from "../../src/scan/select/candidate.ts";
import { Sample } from "../../src/summary/sample.ts";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fails, json, ok } from "../support/expect.ts";
import { fitsFile, image, mosaic, primary } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";
import { clientTest, DEMO } from "../support/library.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { Pty } from "../support/pty.ts";

const DAY = 86_400_000;
const dayAt = (at) => isoTime(Date.UTC(2020, 0, 1) + at * DAY);
const frame = (cards, ra = 10, dec = 20, scale = 0.01) =>
  fitsFile(
    primary(cards),
    image("SCI", [100, 100], {
      ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 50.5, CRPIX2: 50.5 },
      ...{ CRVAL1: ra, CRVAL2: dec, CDELT1: -scale, CDELT2: scale },
    }),
  );
/** A frame for each day but the hundredth. */
const nights = (count) =>
  Object.fromEntries(
    Array.from({ length: count + 1 }, (_, at) => [
      `n/${10000 + at}.fits`,
      frame({ "DATE-OBS": dayAt(at).slice(0, -1), FILTER: "gr"[at % 2] }, at % 50, 20),
    ]).toSpliced(100, 1),
  );
const sizeOf = (files) => Object.values(files).reduce((sum, { length }) => sum + length, 0);
const mapOf = (text) => text.split("\n").flatMap((line) => /│(.*)│$/.exec(line)?.[1] ?? []);

clientTest("a summary has du's totals and the tally's fields, with no warning", async (given) => {
  const { client, sandbox } = given;
  const [summary, usage] = [await client.summary(DEMO), await client.du(DEMO)];
  assert.deepEqual([summary.objects, summary.size_bytes], [usage.objects, usage.size_bytes]);
  assert.equal(summary.formats.reduce((sum, { objects }) => sum + objects, 0), usage.objects);
  const keywords = ["@telescope", "@instrument", "@filter"];
  const valuesOf = (tallies) => tallies.map(({ keyword, values }) => [keyword, values]);
  assert.deepEqual(valuesOf(summary.fields), valuesOf(await client.tally(DEMO, { keywords })));
  assert.deepEqual(
    summary.datasets.map((
      { s3_uri, layout, num_rows },
    ) => [s3_uri.slice(DEMO.length), layout, num_rows]),
    [["catalogs/hats/", "hats", 7004], ["climate/tas.zarr/", "zarr", null]],
  );
  assert.deepEqual([summary.is_sample, summary.sky.files, summary.earth.files], [false, 40, 8]);
  const { stdout, stderr } = await sandbox.run(["summary", DEMO, "-o", "json"]);
  assert.deepEqual([JSON.parse(stdout), stderr], [summary, ""]);
  const ofGlob = await sandbox.run(["summary", `${DEMO}**`, "-o", "json"]);
  assert.deepEqual([JSON.parse(ofGlob.stdout), ofGlob.stderr], [summary, ""]);
  const twice = await client.summary([DEMO, `${DEMO}jwst/`, `${DEMO}catalogs/sources.parquet`]);
  assert.deepEqual(twice, summary);
  await fails(
    sandbox.run(["peek", `${DEMO}jwst/`]),
    /This is a folder/,
    /s3peek summary s3:\S+jwst\/ /,
  );
});

clientTest(
  "it fits a screen, shows only what applies, and can do without Unicode",
  async (given) => {
    const { sandbox } = given;
    for (const [width, height, env] of [[80, 40, {}], [140, 40, {}], [80, 40, { LC_ALL: "C" }]]) {
      await using pty = await Pty.start(sandbox, ["summary", DEMO], { width, height, env });
      assert.equal(await pty.exit(), 0);
      assert.equal(pty.terminal.buffer.active.baseY, 0, pty.screen);
      assert.match(
        pty.screen,
        /^\ns3:\/\/demo-archive\/ .*Format.*Dataset.*Telescope.*Time.*Sky.*Earth/s,
      );
      assert.equal(/^[ -~\n]*$/.test(pty.screen), "LC_ALL" in env);
    }
    const text = await ok(sandbox.run(["summary", `${DEMO}scenes/`]));
    assert.match(text, /Time.*Earth/s);
    assert.doesNotMatch(text, /Dataset|Telescope|Sky|sample/);
  },
);

Deno.test("a map is zoomed to the data, also across RA 0 and at a pole, with east to the left", async () => {
  await using bench = await IndexBench.start({
    "seam/a.fits": frame({}, 359, 0),
    "seam/b.fits": frame({}, 1, 1),
    "seam/c.fits": frame({}, 1, 1),
    "pole/a.fits": frame({}, 0, 90),
  });
  const text = await ok(bench.sandbox.run(["summary", "s3://b/seam/"]));
  const rows = mapOf(text).filter((row) => row.trim());
  assert.match(rows[0], /^ +█{8,} {20,}$/);
  assert.match(rows.at(-1), /^ {20,}▒{8,} +$/);
  assert.match(text, /\n +[23]\.\d+ +(360\.0|0\.0)\d* +35[67]\.\d+\n/);
  const { sky } = await bench.client.summary("s3://b/seam/");
  assert.ok(sky.radius > 1.7 && sky.radius < 3 && Math.abs(sky.ra - 0.333) < 0.01);
  assert.match(mapOf(await ok(bench.sandbox.run(["summary", "s3://b/pole/"])))[0], /^█+$/);
});

Deno.test("a sample is spread out and claims no gap, where --all and an index are exact", async () => {
  await using bench = await IndexBench.start({
    ...nights(2400),
    "n/m.fits": mosaic({ RA_TARG: 10, DEC_TARG: 20 }),
    "n/z.parquet": fixture("arrow.parquet"),
  });
  const { client, server, sandbox } = bench;
  const sample = await client.summary("s3://b/n/");
  const read = bench.keysRead;
  assert.deepEqual([sample.objects, sample.files_read, read.length, sample.is_sample], [
    2402,
    2000,
    2000,
    true,
  ]);
  for (const hundred of [100, 107, 115, 123]) {
    const count = read.filter((key) => key.startsWith(`n/${hundred}`)).length;
    assert.ok(count > 75 && count < 90, `${count}`);
  }
  assert.ok(read.includes("n/z.parquet") && read.includes("n/m.fits"));
  assert.ok(server.log.filter(({ key }) => key === "n/m.fits").length < 10);
  assert.equal(sample.sky.files, 1999);
  assert.deepEqual([sample.time.gaps, sample.time.series], [[], []]);
  assert.match(await ok(sandbox.run(["summary", "s3://b/n/"])), /a sample of 2,000 of 2,402/);

  const tested = await client.summary("s3://b/n/", { where: ["FILTER=g"] });
  assert.deepEqual([tested.objects, tested.formats, tested.is_sample], [null, [], true]);

  const all = await client.summary("s3://b/n/", { all: true });
  assert.deepEqual([all.files_read, all.is_sample, all.time.step], [2402, false, "P1D"]);
  assert.deepEqual(all.time.gaps, [{ start: dayAt(100), end: dayAt(101) }]);
  const index = await bench.index("n.parquet", "s3://b/n/");
  server.log.length = 0;
  assert.deepEqual(await client.summary([], { index }), all);
  const ofIndex = await client.summary([], { index, where: ["@filter=r"], during: "2020" });
  assert.deepEqual([ofIndex.objects, ofIndex.time.step, ofIndex.sky.files], [183, "P2D", 183]);
  assert.deepEqual(server.log.filter(({ bucket }) => bucket === "b"), []);
  assert.deepEqual((await client.summary([], { index, shard: "1/2" })).time.series, []);
});

Deno.test("a sample of a long listing follows no cycle in it", () => {
  const sample = new Sample(2000);
  for (let at = 0; at < 128_000; at++) {
    sample.add(candidateAt({ scheme: "s3", bucket: "b", key: `${1e6 + at}.fits` }));
  }
  const numbers = sample.files().map(({ location }) => parseInt(location.key) - 1e6);
  assert.equal(new Set(numbers).size, 2000);
  for (const classOf of [(at) => at % 8, (at) => Math.floor(at / 16_000)]) {
    const counts = [...Map.groupBy(numbers, classOf).values()].map(({ length }) => length);
    assert.ok(
      counts.length === 8 && counts.every((count) => count > 190 && count < 310),
      `${counts}`,
    );
  }
});

Deno.test("a lake's tables have a peek's rows, and their live and dead bytes", async () => {
  const layouts = { delta: "delta", hats: "hats", hive: "parquet", iceberg: "iceberg" };
  const tables = Object.keys(layouts).map((name) => below(`lake/${name}/`, fixtureFolder(name)));
  await using bench = await IndexBench.start(Object.assign({}, ...tables));
  const { client } = bench;
  const { datasets } = await client.summary("s3://b/lake/");
  assert.deepEqual(datasets.map(({ layout }) => layout), Object.values(layouts));
  for (const [at, { s3_uri, num_rows, num_files, size_bytes, dead_bytes }] of datasets.entries()) {
    const [own] = (await client.peek(s3_uri, { all: true })).headers;
    assert.deepEqual([num_rows, num_files, size_bytes], [
      own.num_rows,
      own.num_files,
      own.size_bytes,
    ]);
    const data = Object.entries(tables[at]).filter(([key]) =>
      /(?<!_delta_log.*)\.parquet$/.test(key)
    );
    assert.equal(
      dead_bytes,
      /delta|iceberg/.test(s3_uri) ? sizeOf(Object.fromEntries(data)) - size_bytes : null,
    );
  }
  assert.ok(datasets[0].dead_bytes > 0);
  const [part] = (await client.summary("s3://b/lake/hive/year=2025/")).datasets;
  assert.ok(part.s3_uri.endsWith("year=2025/") && part.num_rows < datasets[2].num_rows);
  const index = await bench.index("lake.parquet", "s3://b/lake/delta/");
  const [indexed] = (await client.summary([], { index })).datasets;
  assert.deepEqual(indexed, { ...datasets[0], layout: null, dead_files: null, dead_bytes: null });
});

Deno.test("the listing shows a missing partition even in a sample, which counts no rows", async () => {
  const part = doublesParquet({ x: [0, 1] });
  const files = Array.from({ length: 2200 }, (_, at) => [dayAt(at % 100).slice(0, 10), at])
    .filter(([day]) => day !== "2020-03-09").map((
      [day, at],
    ) => [`e.parquet/dt=${day}/${at}.parquet`, part]);
  await using bench = await IndexBench.start({
    ...Object.fromEntries(files),
    "e.parquet/dt=2020-03-09/_SUCCESS": "",
  });
  const { is_sample, files_read, time, datasets: [{ num_rows, num_files }] } = await json(
    bench.sandbox.run(["summary", "s3://b/e.parquet", "-o", "json"]),
  );
  assert.deepEqual([is_sample, files_read, num_rows, num_files], [true, 2000, null, 2178]);
  assert.deepEqual(time.gaps, [{ start: "2020-03-09T00:00:00Z", end: "2020-03-10T00:00:00Z" }]);
});

Deno.test("flags narrow it, and a file that cannot be read is counted and warned of", async () => {
  const files = {
    "a.fits": frame({ FILTER: "g" }),
    "b.fits": frame({ FILTER: "r" }),
    "c.csv": "x\n1\n",
  };
  await using bench = await IndexBench.start({ ...files, "d.fits": "SIMPLE  = cut" });
  const { client, sandbox } = bench;
  const objects = async (...given) => (await client.summary(...given)).objects;
  assert.equal(await objects("s3://b/", { where: ["FILTER=g"] }), 1);
  assert.equal(await objects("s3://b/", { formats: ["csv"] }), 1);
  assert.equal(await objects("s3://b/", { formats: ["fits"] }), 3);
  assert.equal(await objects("s3://b/[ab].fits"), 2);
  await assert.rejects(objects("s3://b/none.zarr"), { kind: "not-found" });
  assert.equal(await objects(["s3://b/a.fits", "s3://b/none.fits"]), 1);
  assert.equal(
    await objects("s3://b/", { shard: "1/2" }) + await objects("s3://b/", { shard: "2/2" }),
    4,
  );
  const { code, stdout, stderr } = await sandbox.run(["summary", "s3://b/"]);
  assert.equal(code, 0);
  assert.match(stdout, /4 objects.*\n.*3 files\. 1 could not be read/);
  assert.match(stderr, /^s3peek: warning: Left out 1 file that could not be read.*d\.fits/);
  await fails(sandbox.run(["summary", "s3://b/none/"]), /not found/, /No object or folder/);
});

Deno.test("a compressed file is read only up to its first image", async () => {
  const noise = crypto.getRandomValues(new Uint8Array(60_000));
  const more = Array.from({ length: 100 }, () => ({ ...image("MORE", [15_000]), data: noise }));
  const wcs = {
    CTYPE1: "RA---TAN",
    CTYPE2: "DEC--TAN",
    CRVAL1: 5,
    CRVAL2: 5,
    CDELT1: -0.01,
    CDELT2: 0.01,
  };
  const file = fitsFile(primary(), image("SCI", [9, 9], wcs), ...more);
  const packed = new Blob([file.read(0, file.size)]).stream().pipeThrough(
    new CompressionStream("gzip"),
  );
  const bytes = await new Response(packed).bytes();
  await using bench = await IndexBench.start({ "a.fits.gz": bytes });
  assert.equal((await bench.client.summary("s3://b/")).sky.files, 1);
  const asked = bench.server.log.filter(({ key }) => key === "a.fits.gz")
    .map(({ headers }) => Number(/-(\d+)/.exec(headers.range)?.[1] ?? Infinity));
  assert.ok(asked.length > 0 && Math.max(...asked) < bytes.length / 10, `${asked}`);
});
