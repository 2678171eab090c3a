import assert from "node:assert/strict";
import { collect, concat } from "../../src/base/bytes.ts";
import { openIndex } from "../../src/index/stored/open.ts";
import { LocalStore } from "../../src/store/local_store.ts";
import { parseLocation } from "../../src/store/location.ts";
import { below, fixture, fixtureFolder, seededRandom, utf8Text } from "../support/content.ts";
import { filler, fitsFile, image, primary } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";

const exposure = (seconds) => fitsFile(primary({ EXPTIME: seconds }), image("SCI", [8, 8]));
const numbered = (count) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`${String(at).padStart(5, "0")}.fits`, exposure(at)]),
  );
const SECONDS = { keywords: ["EXPTIME", "@modified"] };

async function assertAsLive(bench, index, options = SECONDS) {
  const { rows, notes } = await bench.scan([], { ...options, index });
  assert.deepEqual(rows, (await bench.scan("s3://b/", options)).rows);
  assert.doesNotMatch(notes.join(), /partial/);
}

Deno.test("an update reads only what is new, changed or failed, and drops what is gone", async () => {
  await using bench = await IndexBench.start({ ...numbered(6), "notes.txt": "No table here." });
  bench.bucket.rules.denies = (_, key) => key === "00005.fits";
  const old = await bench.index("old.parquet", "s3://b/", { keywords: ["EXPTIME"] });
  const [{ etag }] = bench.bucket.versionsOf("00003.fits");
  bench.bucket.put("00001.fits", exposure(77)).put("00002.fits", "", { isDeleteMarker: true })
    .put("00003.fits", exposure(3), { etag, modified: "2026-02-01T00:00:00.000Z" })
    .put("00009.fits", exposure(9)).rules = {};
  bench.server.log = [];
  const updated = await bench.index("new.parquet", [], { update: old });
  assert.deepEqual(bench.keysRead, ["00001.fits", "00003.fits", "00005.fits", "00009.fits"]);
  await assertAsLive(bench, updated);
  const { headers: [{ schema }] } = await bench.client.peek(updated);
  assert.equal(schema.at(-1).name, "EXPTIME");
});

Deno.test("an update asks after named objects and local files without reading them", async () => {
  await using bench = await IndexBench.start(numbered(2));
  const path = bench.sandbox.write("local/a.json", '{"EXPTIME": 1}');
  const places = ["s3://b/00000.fits", "s3://b/00001.fits", `${bench.sandbox.home}/local/`];
  const old = await bench.index("old.parquet", places);
  bench.bucket.put("00001.fits", exposure(77));
  // The same size and time, so that only a read would show the new value.
  const { mtime } = Deno.statSync(path);
  Deno.writeTextFileSync(path, '{"EXPTIME": 2}');
  Deno.utimeSync(path, mtime, mtime);
  bench.server.log = [];
  const values = async (index) =>
    (await bench.scan([], { ...SECONDS, index })).rows.map(({ values }) => values.EXPTIME);
  assert.deepEqual(await values(await bench.index("a.parquet", [], { update: old })), [1, 0, 77]);
  assert.deepEqual(bench.keysRead, ["00001.fits"]);
  Deno.utimeSync(path, mtime, new Date(mtime.getTime() + 5));
  assert.deepEqual(await values(await bench.index("b.parquet", [], { update: old })), [2, 0, 77]);
});

Deno.test("an update reads again what can change while its own object does not", async () => {
  const log = "delta/_delta_log/00000000000000000003.json";
  await using bench = await IndexBench.start({
    ...below("a.zarr/", fixtureFolder("arrays/v3.zarr")),
    ...below("delta/", fixtureFolder("delta")),
  });
  const old = await bench.index("old.parquet", "s3://b/");
  const { rows } = await bench.scan("s3://b/delta/", { keywords: ["band"] });
  const path = rows[0].s3_uri.slice("s3://b/delta/".length).replaceAll("%", "%25");
  const add = { path, partitionValues: { band: "moved" }, size: 1, dataChange: false };
  const root = utf8Text(fixture("arrays/v3.zarr/zarr.json"));
  bench.bucket.put(log, JSON.stringify({ add }))
    .put("a.zarr/zarr.json", root.replace(/"title": *"[^"]*"/, '"title": "New"'));
  const updated = await bench.index("new.parquet", [], { update: old });
  const options = { keywords: ["title", "band"], formats: ["all"] };
  await assertAsLive(bench, updated, options);
  const { rows: [store, moved] } = await bench.scan([], { ...options, index: updated });
  assert.deepEqual([store.values.title, moved.values.band], ["New", "moved"]);
});

for (const cause of ["a signal", "a failed listing"]) {
  Deno.test(`after ${cause} the index is partial, and an update finishes it`, async () => {
    await using bench = await IndexBench.start(numbered(1040));
    const stopping = new AbortController();
    bench.server.intercept = ({ key, query }) => {
      if (cause === "a signal" && key === "00300.fits") stopping.abort(new Error("Stopped"));
      const isLater = query.has("continuation-token") || query.has("start-after");
      if (cause !== "a signal" && isLater) return { status: 403, body: "" };
    };
    const chunks = [];
    await assert.rejects(async () => {
      const options = { signal: stopping.signal, concurrency: 8 };
      for await (const chunk of bench.client.index("s3://b/", options)) chunks.push(chunk);
    }, cause === "a signal" ? /Stopped/ : { name: "S3PeekError" });
    bench.server.intercept = undefined;
    bench.server.bucket("i").put("part.parquet", concat(chunks));
    const { rows, notes } = await bench.scan([], { index: "s3://i/part.parquet" });
    assert.ok(rows.length > 200 && rows.length < 1040 && rows.every(({ error }) => !error));
    assert.match(notes[1], /^The index is partial, so files may be missing/);
    bench.server.log = [];
    const whole = await bench.index("whole.parquet", [], { update: "s3://i/part.parquet" });
    assert.equal(bench.keysRead.length, 1040 - rows.length);
    await assertAsLive(bench, whole);
  });
}

Deno.test("a search fetches only the part of a remote index that it needs", async () => {
  await using bench = await IndexBench.start();
  const random = seededRandom(1);
  const count = 8300;
  for (let at = 0; at < count; at++) {
    const noise = Array.from({ length: 40 }, () => random().toString(36).slice(2)).join("");
    const facts = { EXPTIME: at, OTHER: at, noise };
    bench.sandbox.write(`many/${String(at).padStart(5, "0")}.json`, JSON.stringify(facts));
  }
  const index = await bench.index("a.parquet", `${bench.sandbox.home}/many/`, {
    keywords: ["EXPTIME"],
  });
  const [{ content: { size } }] = bench.server.bucket("i").versionsOf("a.parquet");
  const cost = async (condition, at = []) => {
    bench.server.log = [];
    const { rows } = await bench.scan(at, { where: [condition], index });
    assert.ok(bench.server.log.every(({ headers }) => headers.range));
    return { rows: rows.length, requests: bench.server.log.length, bytes: bench.server.bytesSent };
  };
  // These cross from the first group of files into the second.
  const byColumn = await cost("EXPTIME>=8100");
  assert.equal(byColumn.rows, 200);
  assert.ok(byColumn.requests <= 8 && byColumn.bytes < size / 10, JSON.stringify(byColumn));
  const byHeaders = await cost("OTHER>=8100");
  assert.equal(byHeaders.rows, 200);
  assert.ok(byHeaders.requests <= 14 && byHeaders.bytes > size / 2, JSON.stringify(byHeaders));
  const narrowed = await cost("OTHER>=0", `${bench.sandbox.home}/many/0400?.json`);
  assert.equal(narrowed.rows, 10);
  assert.ok(narrowed.bytes < size / 10);
});

Deno.test("an update takes room for each file's own headers, and not for its whole block", async () => {
  const large = JSON.stringify({ text: "x".repeat(2 ** 20) });
  await using bench = await IndexBench.start({ ...numbered(200), "large.json": large });
  const path = bench.sandbox.write("i.parquet", await collect(bench.client.index("s3://b/")));
  const index = await openIndex({ of: () => new LocalStore() }, parseLocation(path));
  const roomFor = async (key) => {
    let room = 0;
    await (await (await index.lookup()).find(`s3://b/${key}`)).saved((bytes) => room = bytes);
    return room;
  };
  // A file that takes much room waits its turn, so the changed files would be read one by one.
  assert.ok(await roomFor("00199.fits") < 2000);
  assert.ok(await roomFor("large.json") > 900_000);
});

Deno.test("headers that are too large to keep fail only the question that needs them", async () => {
  const large = JSON.stringify({ TELESCOP: "T", other: 1, text: "x".repeat(33 * 2 ** 20) });
  await using bench = await IndexBench.start({ "a.fits": exposure(1), "large.json": large });
  const notes = [];
  const index = await bench.index("a.parquet", "s3://b/", {
    onWarning: (note) => notes.push(note),
  });
  assert.match(notes.join(), /The headers of 1 file are too large to keep/);
  const { rows: [small, row] } = await bench.scan([], { where: ["other=null"], index });
  assert.equal(small.error, null);
  assert.match(row.error, /^The index does not hold the headers of s3:\/\/b\/large.json.*32.0 MiB/);
  await assertAsLive(bench, index, { keywords: ["@telescope"] });
});

Deno.test("a keyword's column takes the first type that holds all its values", async () => {
  const of = (...values) => values.map((value) => `{"FORMAT": 1, "v": ${value}}`);
  const cases = [
    [of(1, 2.5, null), "DOUBLE"],
    [of(true, false), "BOOLEAN"],
    [of(1, "9007199254740993"), "INT64"],
    [of(1.5, "9007199254740993"), "BYTE_ARRAY"],
    [of(1, '"n/a"', "[1]"), "BYTE_ARRAY"],
  ];
  for (const [bodies, type] of cases) {
    const files = Object.fromEntries(bodies.map((body, at) => [`${at}.json`, body]));
    await using bench = await IndexBench.start(files);
    const notes = [];
    const options = { keywords: ["v", "FORMAT"], onWarning: (note) => notes.push(note) };
    const index = await bench.index("a.parquet", "s3://b/", options);
    const { headers: [{ schema }] } = await bench.client.peek(index);
    assert.deepEqual(schema.slice(-2).map((column) => [column.name, column.type]), [
      ["v", type],
      ["FORMAT_", "DOUBLE"],
    ]);
    assert.equal(/v has values of several types/.test(notes.join()), type === "BYTE_ARRAY");
  }
});

Deno.test("a catalog's own partitions answer a position, in an index of more", async () => {
  await using bench = await IndexBench.start({
    ...below("hats/", fixtureFolder("hats")),
    "z.fits": fitsFile(primary(filler(3))),
  });
  const index = await bench.index("a.parquet", "s3://b/");
  for (const more of [{}, { keywords: ["num_rows"] }, { radius: "90d", where: ["@rows>1"] }]) {
    const options = { covers: "274.73 -13.85", ...more };
    const { rows } = await bench.scan("s3://b/hats", { ...options, index });
    assert.ok(rows.length > 0);
    assert.deepEqual(rows, (await bench.scan("s3://b/hats", options)).rows);
  }
});

Deno.test("an index says where it cannot answer for a location or a format", async () => {
  await using bench = await IndexBench.start({
    "in/a.fits": exposure(1),
    "in/b.json": "{}",
    "out/c.fits": exposure(2),
  });
  const index = await bench.index("a.parquet", "s3://b/in/", { formats: ["fits"] });
  await assert.rejects(bench.scan("s3://b/out/", { index }), {
    message: "Not in the index: s3://b/out/",
  });
  assert.match(
    (await bench.scan("s3://b/out/c.fits", { index })).rows[0].error,
    /^Not in the index/,
  );
  const { rows, notes } = await bench.scan("s3://b/", { index, formats: ["fits", "json"] });
  assert.equal(rows.length, 1);
  assert.match(notes.join(), /made without json files.*holds only a part of s3:\/\/b\//);
  await assert.rejects(collect(bench.client.index("s3://b/", { keywords: ["EXP*"] })), {
    message: 'A column needs one keyword, and cannot be "EXP*"',
  });
});

Deno.test("an index of signed links says that it holds their signatures", async () => {
  await using bench = await IndexBench.start({ "a.fits": exposure(1) });
  const { url } = await bench.client.share("s3://b/a.fits");
  const notes = [];
  await bench.index("a.parquet", url, { onWarning: (note) => notes.push(note) });
  assert.match(notes.join(), /^The index holds a signed link to 1 file.*X-Amz-Signature=…/);
});
