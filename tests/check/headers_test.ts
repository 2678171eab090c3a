import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { withZeroBlocks } from "../support/asdf_builder.ts";
import { checkTest } from "../support/checks.ts";
import {
  below,
  bytesOf,
  fixture,
  fixtureFolder,
  latin1,
  seededRandom,
} from "../support/content.ts";
import { jwstLike } from "../support/fits_builder.ts";
import { s3Error } from "../support/s3_replies.ts";

const FITS = fixture("checks/sums.fits");
const PARQUET = fixture("checks/sums.parquet");
const without = (files, pattern) =>
  Object.fromEntries(Object.entries(files).filter(([path]) => !pattern.test(path)));
const failures = (verdicts) => Object.entries(verdicts).filter(([, verdict]) => verdict !== "ok");

checkTest(
  "a file must be what its name promises, and not empty",
  async ({ put, verdicts, check }) => {
    const page = "<!DOCTYPE html>\n<html><body>Not found</body></html>\n";
    put({
      "empty.fits": "",
      "empty.grib2": "",
      "error.fits": '{"error": "denied"}',
      "page.csv": page,
      "page.parquet": page,
      "plain.fits.gz": FITS,
      "table.fits": PARQUET,
      "ecsv.csv": fixture("stars.ecsv"),
      "one.fits.zip": fixture("packed/one.zip"),
      "v4.nc": fixture("arrays/v4.nc"),
      "header.txt": "SIMPLE  =                    T\nEND\n",
      "preview.png": "png",
      "upload.done": "",
      "_SUCCESS": "",
    });
    for (const data of [false, true]) {
      assert.deepEqual(await verdicts("", { data }), {
        "ecsv.csv": "ok",
        "empty.fits": "empty",
        "empty.grib2": "empty",
        "error.fits": "format",
        "header.txt": "unchecked",
        "one.fits.zip": "ok",
        "page.csv": "corrupt",
        "page.parquet": "format",
        "plain.fits.gz": "format",
        "preview.png": "unchecked",
        "table.fits": "format",
        "upload.done": "unchecked",
        "v4.nc": "ok",
      });
    }
    assert.deepEqual((await check("empty.grib2"))["empty.grib2"].problems, [
      { kind: "empty", message: "It is empty." },
    ]);
  },
);

checkTest("an ok file lists its checks, and what could not be checked is said", async (given) => {
  const random = seededRandom(1);
  const noise = Array.from({ length: 200_000 }, () => `${random()},1`).join("\n");
  given.put({
    "a.fits": FITS,
    "large.csv.gz": gzipSync(`a,b\n${noise}`),
    "secret.parquet": latin1("PARE\0\0\0\0\0\0\0\0\x04\0\0\0PARE"),
  });
  const results = await given.check("");
  assert.deepEqual(results["a.fits"], {
    s3_uri: "s3://b/a.fits",
    status: "ok",
    checked: ["not-empty", "format", "header", "hdus", "nextend"],
    problems: [],
  });
  assert.match(results["large.csv.gz"].skipped[0], /only a check of its data/);
  assert.match(given.warnings.join(), /Only a part of 1 file could be checked/);
  const { status, problems, skipped } = results["secret.parquet"];
  assert.deepEqual([status, problems], ["unchecked", []]);
  assert.match(skipped[0], /encrypted/);
  assert.ok(
    (await given.check("large.csv.gz", { data: true }))["large.csv.gz"].checked.includes("gzip"),
  );
});

checkTest("it costs the headers, and no more", async ({ put, server, verdicts }) => {
  const line = '{"id": 1, "name": "abc"}\n';
  const costs = {
    "a.fits": [jwstLike(), 8],
    "a.asdf": [withZeroBlocks(fixture("gwcs/demo/r0000101_wfi01_f158_cal.asdf")), 4],
    "a.parquet": [PARQUET, 1],
    "a.jsonl": [line.repeat(200_000), 2],
    "a.csv": ["a,b\n".repeat(1_000_000), 2],
  };
  for (const [name, [body, requests]] of Object.entries(costs)) {
    put({ [name]: body });
    server.log = [];
    assert.deepEqual(await verdicts(name), { [name]: "ok" });
    assert.ok(server.log.length <= requests, `${name}: ${server.log.length}`);
    assert.ok(server.bytesSent < 500_000, `${name}: ${server.bytesSent}`);
  }
});

checkTest("a file that cannot be fetched is not damaged", async ({ put, server, check }) => {
  put({ "a.fits": jwstLike(), "b.parquet": PARQUET, "c.fits.gz": gzipSync(bytesOf(FITS)) });
  // The first read of the large file works, and shows it to have more headers.
  server.intercept = ({ key, headers }) =>
    key && !(key === "a.fits" && headers.range?.startsWith("bytes=0-"))
      ? s3Error(403, "AccessDenied")
      : undefined;
  for (const data of [false, true]) {
    const results = Object.values(await check("", { data }));
    assert.deepEqual(
      results.map(({ status, problems }) => `${status} ${problems.map(({ kind }) => kind)}`),
      Array(3).fill("unchecked denied"),
    );
  }
});

for (
  const [table, live, log] of [
    ["delta", /e1bd9263/, /01\.checkpoint|00\.json/],
    ["iceberg", /^data\/.*fdbb6947/, /snap-/],
  ]
) {
  checkTest(`a table of ${table} has each live file, at its size`, async ({ put, verdicts }) => {
    const files = fixtureFolder(table);
    put(below("whole/", files));
    const whole = await verdicts("whole/");
    assert.deepEqual(new Set(Object.values(whole)), new Set(["ok"]));
    const path = Object.keys(whole).map((key) => key.slice("whole/".length)).find((key) =>
      live.test(key)
    );
    put(below("missing/", without(files, live)));
    put(below("other/", { ...files, [path]: PARQUET }));
    put(below("empty/", { ...files, [path]: "" }));
    put(below("no_log/", without(files, log)));
    for (const data of [false, true]) {
      assert.deepEqual(failures(await verdicts("", { data })), [
        [`empty/${path}`, "size,empty"],
        [`missing/${path}`, "missing"],
        [`other/${path}`, "size"],
        ["no_log/", "corrupt"],
      ]);
    }
  });
}

checkTest("a HATS catalog has each partition", async ({ put, verdicts }) => {
  const files = fixtureFolder("hats");
  put({ ...below("whole/", files), ...below("cut/", without(files, /Npix=140/)) });
  put(below("bare/", without(files, /Npix/)));
  const lost = [["cut/dataset/Norder=2/Dir=0/Npix=140.parquet", "missing"]];
  assert.deepEqual(failures(await verdicts("whole/", { same: "schema", require: "@rows>0" })), []);
  assert.deepEqual(failures(await verdicts("cut/")), lost);
  assert.deepEqual(failures(await verdicts("cut/", { formats: ["dataset"] })), lost);
  assert.deepEqual(failures(await verdicts("cut/dataset/Norder=4/")), []);
  assert.equal(failures(await verdicts("bare/")).length, 3);
});

checkTest("each array of a Zarr store has its metadata", async ({ put, check, verdicts }) => {
  const [v2, v3] = [fixtureFolder("arrays/v2.zarr"), fixtureFolder("arrays/v3.zarr")];
  const stores = {
    "v2.zarr/": [v2, "ok"],
    "v3.zarr/": [v3, "ok"],
    "no_chunks.zarr/": [without(v2, /\/\d/), "ok"],
    "notes.zarr/": [{ ...without(v2, /zmetadata/), "notes/readme.txt": "a" }, "ok"],
    "copy_only2.zarr/": [without(v2, /tas\/.zarray/), "missing"],
    "copy_only3.zarr/": [without(v3, /tas\/zarr/), "missing"],
    "no_copy.zarr/": [without(v2, /zmetadata|tas\/.z/), "missing"],
    "no_root.zarr/": [without(v3, /^zarr.json/), "missing"],
    "cut.zarr/": [{ ...v2, "tas/.zarray": '{"shape": [' }, "corrupt"],
  };
  for (const [name, [files]] of Object.entries(stores)) put(below(name, files));
  const expected = Object.fromEntries(Object.entries(stores).map(([name, [, one]]) => [name, one]));
  assert.deepEqual(await verdicts(""), expected);
  assert.deepEqual(await verdicts("", { data: true }), expected);
  assert.match((await check("no_copy.zarr"))["no_copy.zarr/"].problems[0].message, /\/tas lacks/);
});

checkTest("files are chosen as a scan chooses them", async ({ put, verdicts, server }) => {
  const cut = PARQUET.subarray(0, 100);
  put({ "dt=1/a.parquet": PARQUET, "dt=2/a.parquet": cut, "t.parquet/part-0": cut, "x.png": "x" });
  put({
    "i/a.fits": jwstLike({ FILTER: "A" }),
    "i/b.fits": jwstLike({ FILTER: "B", NEXTEND: 99 }),
  });
  for (const data of [false, true]) {
    server.log = [];
    assert.deepEqual(await verdicts("dt*/*", { data, where: ["dt=1"] }), {
      "dt=1/a.parquet": "ok",
    });
    assert.ok(server.log.every(({ key }) => key !== "dt=2/a.parquet"));
    assert.deepEqual(await verdicts("t.parquet", { data }), { "t.parquet/part-0": "truncated" });
  }
  assert.deepEqual(await verdicts("i/", { where: ["FILTER=B"] }), { "i/b.fits": "truncated" });
  assert.deepEqual(Object.keys(await verdicts("", { formats: ["fits"] })), [
    "i/a.fits",
    "i/b.fits",
  ]);
  const shards = [await verdicts("", { shard: "1/2" }), await verdicts("", { shard: "2/2" })];
  assert.deepEqual(shards.flatMap(Object.keys).sort(), Object.keys(await verdicts("")).sort());
  await assert.rejects(verdicts("i/", { where: ["FILTER=C"] }), /no file to check/);
});
