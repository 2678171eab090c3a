import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { below, fixture, fixtureFolder, utf8Text } from "../support/content.ts";
import { json, serverTest } from "../support/expect.ts";
import { parquetFile, wideParquet } from "../support/parquet_builder.ts";
import { readFolder } from "../support/read.ts";

const [HIVE, HATS, DELTA, ICEBERG] = ["hive", "hats", "delta", "iceberg"].map(fixtureFolder);
const PART = fixture("hive/year=2025/part-0.parquet");
const STARS = ["id", "ra", "dec", "flux", "name"];

const brief = (
  { header: { layout, num_rows, num_files, partition_columns, version } },
) => [layout, num_rows, num_files, partition_columns, version];
const names = ({ header }) => header.schema.map(({ name }) => name);
const many = (count, pathOf) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [pathOf(index), PART]));
const without = (files, pattern) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !pattern.test(path)));
const commit = (version, ...actions) => ({
  [`_delta_log/${String(version).padStart(20, "0")}.json`]: actions.map((action) =>
    JSON.stringify(action)
  ).join("\n"),
});
const icebergWith = (change) => {
  const path = Object.keys(ICEBERG).find((name) => name.startsWith("metadata/00003"));
  return { ...ICEBERG, [path]: change(utf8Text(ICEBERG[path])) };
};

Deno.test("a Hive folder gives its partitions and counts, without its sidecars", async () => {
  const result = await readFolder({
    ...HIVE,
    _SUCCESS: "",
    _metadata: PART,
    "_temporary/0/a.parquet": PART,
    "year=2025/.a.crc": "x",
    "README.md": "#",
  });
  assert.deepEqual([brief(result), names(result)], [["parquet", 4, 3, ["year"], undefined], [
    ...STARS,
    "year",
  ]]);
  assert.deepEqual([result.header.schema[5].type, result.data.warnings], ["INT64", [
    "Left out 1 file that is not Parquet, such as README.md.",
  ]]);
  assert.deepEqual(brief(await readFolder({ "sky%20area=a%2Fb/20260101_0001_abcde": PART })), [
    "parquet",
    2,
    1,
    ["sky area"],
    undefined,
  ]);
  assert.equal((await readFolder({ "2026/01/a.parquet": PART })).header.num_rows, 2);
});

Deno.test("a large plain folder is sampled, and counted only when all is asked for", async () => {
  const files = many(300, (index) => `part-${index}.parquet`);
  const sampled = await readFolder(files);
  assert.deepEqual([
    brief(sampled).slice(1, 3),
    sampled.log.filter((key) => key.endsWith(".parquet")).length,
  ], [[null, 300], 16]);
  assert.match(sampled.data.omitted[0], /sample of 16 of 300 files.*--all/);
  const whole = await readFolder(files, { all: true });
  assert.deepEqual([whole.header.num_rows, whole.data.truncated, whole.roundTrips < 8], [
    600,
    false,
    true,
  ]);
  assert.deepEqual(
    brief(await readFolder(many(7000, (index) => `n=${index}/a.parquet`))).slice(1, 3),
    [null, null],
  );
  assert.ok((await readFolder(files, { all: true, maxBytes: 5000 })).fetched <= 5000);
});

Deno.test("schemas that disagree and files that are cut are reported", async () => {
  const mixed = await readFolder({ ...HIVE, "year=2027/odd.parquet": wideParquet(1) });
  assert.match(
    mixed.data.warnings[0],
    /schemas disagree. In 1 file, such as year=2027\/odd.parquet, id is missing/,
  );
  const cut = await readFolder({ ...HIVE, "year=2027/cut.parquet": PART.subarray(0, 500) });
  assert.deepEqual([cut.exit, cut.header.num_rows, cut.header.num_columns], [3, null, 6]);
  assert.match(cut.data.error, /1 file could not be read. In year=2027\/cut.parquet/);
});

Deno.test("files that share a schema keep their own counts, and the first gives the metadata", async () => {
  const file = (index) =>
    parquetFile({
      2: [{ 4: "schema", 5: 1 }, { 1: 1, 4: index % 3 === 2 ? "b" : "a" }],
      3: BigInt(index),
      5: [{ 1: "part", 2: String(index) }],
    });
  const { header, data } = await readFolder(
    Object.fromEntries(Array.from({ length: 300 }, (_, at) => [`${1000 + at}.parquet`, file(at)])),
    { all: true },
  );
  assert.deepEqual([header.num_rows, header.metadata], [299 * 300 / 2, { part: "0" }]);
  assert.match(data.warnings[0], /In 100 files, such as 1002.parquet, a is missing, b is added/);
});

serverTest(
  "a folder's markers are asked for together, also where the region is still to be found",
  async ({ server, sandbox }) => {
    const bucket = server.bucket("far", { region: "ap-south-1" });
    for (const [path, body] of Object.entries(HIVE)) bucket.put(`hive/${path}`, body);
    // No reply comes until all eight are in, so a marker that waited for another would stall.
    const allIn = Promise.withResolvers();
    server.intercept = () => (server.log.length === 8 && allIn.resolve(), allIn.promise);
    const { headers } = await json(sandbox.run(["peek", "s3://far/hive/", "-o", "json"]));
    assert.equal(headers[0].num_rows, 4);
    const misdirected = server.log.filter(({ region }) => region !== "ap-south-1");
    assert.deepEqual([new Set(misdirected.map(({ key }) => key)).size, server.log.length], [
      8,
      8 + 8 + 3 + 3,
    ]);
    server.log = [];
    await json(sandbox.run(["peek", ...Array(10).fill("s3://far/hive/"), "-o", "json"]));
    assert.equal(server.log.filter(({ region }) => region !== "ap-south-1").length, 8);
  },
);

Deno.test("other folders are no datasets", async () => {
  const others = [
    { "a.fits": "x", "b.fits": "x", "c.parquet": PART },
    { notes: "text" },
    { properties: "a=b" },
    below("one/", DELTA),
    below("one/", HATS),
  ];
  for (const files of others) assert.equal(await readFolder(files), undefined);
});

Deno.test("a HATS catalog is read from its metadata in two round trips, with no listing", async () => {
  const result = await readFolder({
    ...HATS,
    ...many(2000, (index) => `dataset/more/${index}.parquet`),
  });
  assert.deepEqual([brief(result), names(result), result.roundTrips], [
    ["hats", 4, 3, ["Norder", "Dir", "Npix"], undefined],
    STARS,
    2,
  ]);
  assert.deepEqual(
    [result.header.schema[3].unit, result.log.some((key) => key.startsWith("LIST"))],
    ["nJy", false],
  );
  assert.deepEqual(names(await readFolder(without(HATS, /hats.properties|_common/))), STARS);
  const collection = await readFolder({
    "collection.properties": "hats_primary_table_url=main\nall_margins=a\\:b",
    ...below("main/", HATS),
  });
  assert.deepEqual([collection.header.num_rows, collection.header.metadata.all_margins], [
    4,
    "a:b",
  ]);
  const cut = await readFolder({ ...HATS, "partition_info.csv": "Norder,Npix\n2,140\n4" });
  assert.deepEqual([cut.exit, cut.header.num_files, names(cut)], [3, null, STARS]);
});

Deno.test("a Delta table is read from its log, from a checkpoint on where there is one", async () => {
  const stale = many(2000, (index) => `removed-${index}.parquet`);
  for (
    const files of [DELTA, without(DELTA, /checkpoint/), without(DELTA, /0[01].json/), {
      ...DELTA,
      ...stale,
    }]
  ) {
    const result = await readFolder(files);
    assert.deepEqual([brief(result), names(result), result.roundTrips <= 5], [
      ["delta", 4, 3, ["band"], 2],
      [...STARS, "band"],
      true,
    ]);
  }
});

Deno.test("deletion vectors lower a Delta table's rows, and files with no statistics are read on request", async () => {
  const add = { path: "new.parquet", size: 1, stats: '{"numRecords": 10}' };
  const thinned = { ...add, deletionVector: { pathOrInlineDv: "x", cardinality: 3 } };
  assert.deepEqual(
    brief(
      await readFolder({
        ...DELTA,
        ...commit(3, { add }),
        ...commit(4, { add: thinned }, { remove: add }),
      }),
    ).slice(1, 3),
    [11, 4],
  );
  const bare = { ...DELTA, ...commit(3, { add: { path: "a%20b.parquet" } }), "a b.parquet": PART };
  assert.deepEqual([
    (await readFolder(bare)).header.num_rows,
    (await readFolder(bare, { all: true })).header.num_rows,
  ], [null, 6]);
});

Deno.test("what we cannot follow in a table gives unknown counts and a warning", async () => {
  const cases = [
    [{
      ...DELTA,
      ...commit(3, { protocol: { minReaderVersion: 3, readerFeatures: ["timeWarp"] } }),
    }, /feature timeWarp/],
    [{ ...DELTA, ...commit(4, {}) }, /lacks version 3/],
    [
      icebergWith((text) => text.replace('"format-version":2', '"format-version":9')),
      /format-version is 9/,
    ],
  ];
  for (const [files, why] of cases) {
    const result = await readFolder(files);
    assert.deepEqual([brief(result).slice(1, 3), result.exit, names(result)[0]], [
      [null, null],
      0,
      "id",
    ]);
    assert.match(result.data.warnings[0], why);
  }
  const cut = await readFolder({
    ...DELTA,
    "_delta_log/00000000000000000003.json": '{"add": {"pa',
  });
  assert.deepEqual([cut.exit, cut.header.num_files, names(cut)[0]], [3, null, "id"]);
});

Deno.test("an Iceberg table is read from the version that its hint names", async () => {
  const expected = ["iceberg", 4, 2, [], 3];
  const result = await readFolder(ICEBERG);
  assert.deepEqual([brief(result), names(result), result.data.warnings, result.roundTrips], [
    expected,
    STARS,
    [],
    5,
  ]);
  assert.deepEqual(
    brief(await readFolder(icebergWith((text) => gzipSync(text.replaceAll('"total-', '"no-'))))),
    expected,
  );
  const older = await readFolder({ ...ICEBERG, "metadata/version-hint.text": "2\n" });
  assert.deepEqual([brief(older), /00003.*is newer/.test(older.data.warnings)], [[
    "iceberg",
    5,
    2,
    [],
    2,
  ], true]);
  assert.match((await readFolder(without(ICEBERG, /hint/))).data.warnings[0], /may be uncommitted/);
  const deletes = await readFolder(
    icebergWith((text) => text.replaceAll('"total-delete-files":"0"', '"total-delete-files":"1"')),
  );
  assert.deepEqual([deletes.header.num_rows, /delete files/.test(deletes.data.warnings)], [
    null,
    true,
  ]);
});

serverTest(
  "scan gives a table's live files alone, or says that it cannot tell",
  async ({ bucket, sandbox }) => {
    const tables = {
      delta: DELTA,
      iceberg: ICEBERG,
      gap: { ...DELTA, ...commit(9, {}) },
      lost: without(ICEBERG, /m0.avro/),
    };
    for (const [name, files] of Object.entries(tables)) {
      for (const [path, body] of Object.entries(files)) bucket.put(`${name}/${path}`, body);
    }
    const scan = async (place) => {
      const { stdout, stderr } = await sandbox.run([
        "scan",
        `s3://b/${place}`,
        "-k",
        "num_rows",
        "-o",
        "json",
      ]);
      return [
        JSON.parse(stdout).reduce((sum, { values }) => sum + values.num_rows, 0),
        /cannot tell which files are live/i.test(stderr),
      ];
    };
    assert.deepEqual(
      await Promise.all(
        ["delta", "delta/band=i/", "iceberg/", "iceberg/data/*.parquet", "gap/", "lost/"].map(scan),
      ),
      [
        [4, false],
        [1, false],
        [4, false],
        [4, false],
        [6, true],
        [8, true],
      ],
    );
    assert.equal((await scan(""))[1], true);
    assert.equal(
      (await json(sandbox.run(["peek", "s3://b/delta", "-o", "json"]))).format,
      "dataset",
    );
  },
);
