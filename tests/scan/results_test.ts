import assert from "node:assert/strict";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { scan, tally } from "../support/scan.ts";

const numbered = (count, ending, bodyOf) =>
  Object.fromEntries(
    Array.from({ length: count }, (_, at) => [`${10_000 + at}.${ending}`, bodyOf(at)]),
  );
const withValues = (keyword, values) =>
  numbered(
    values.length,
    "fits",
    (at) => fitsFile(primary(values[at] === null ? {} : { [keyword]: values[at] })),
  );

Deno.test("a sort orders values as a condition compares them, with missing ones last either way", async () => {
  const columns = {
    N: [-1, "2", 9.5, 10],
    CAL_VER: ["1.9", "1.9.6", "1.13.0.dev2", "1.13.0.dev10", "1.13.0rc1", "1.13.0"],
    T: ["31/12/99", "20240301", "2024-03-01T14:00:00+05:00", "2024-03-01_12:00:00"],
    DEC: ["-30:00:00", "-00:30:00", 0.25, "+05 00 00"],
    OBJECT: ["M31", "NGC 1"],
  };
  for (const [sort, ordered] of Object.entries(columns)) {
    const files = withValues(sort, [null, ...ordered.slice(1).toReversed(), ordered[0]]);
    const valuesOf = async (more) => (await scan(files, { sort, ...more })).values.flat();
    assert.deepEqual(await valuesOf({}), [...ordered, null]);
    assert.deepEqual(await valuesOf({ reverse: true }), [...ordered.toReversed(), null]);
    assert.deepEqual(await valuesOf({ limit: 1 }), [ordered[0]]);
  }
  const mixed = await scan(withValues("N", ["N/A", 3]), { sort: "N", keywords: [] });
  assert.deepEqual([mixed.names, /several kinds/.test(mixed.notes)], [
    ["10001.fits", "10000.fits"],
    true,
  ]);
  assert.deepEqual((await scan(withValues("N", [1, 2]), { reverse: true })).names, mixed.names);
});

Deno.test("a limit with no sort stops the reads", async () => {
  const files = numbered(3000, "fits", (at) => fitsFile(primary({ N: at })));
  const few = await scan(files, { keywords: ["N"], limit: 3 });
  assert.deepEqual(few.values.flat(), [0, 1, 2]);
  assert.ok(few.log.length <= 10, `${few.log.length} requests`);
  const later = await scan(files, { where: ["N>=100"], limit: 2 });
  assert.deepEqual(later.values.flat(), [100, 101]);
  assert.ok(later.log.length <= 400, `${later.log.length} requests`);
});

serverTest("--uris gives each file that matches once, and never one that failed", async (given) => {
  const { bucket, sandbox } = given;
  const hdus = (n) =>
    fitsFile(primary(), image("SCI", [2], { N: n }), image("SCI", [2], { N: -n }));
  bucket.put("a.fits", hdus(1)).put("b.fits", hdus(2)).put("c.fits", hdus(3));
  const run = (...flags) => sandbox.run(["scan", "s3://b/", "--uris", "--hdu", "SCI,*", ...flags]);
  assert.equal(await ok(run("--where", "N!=0", "--limit", "2")), "s3://b/a.fits\ns3://b/b.fits\n");
  assert.equal(await ok(run("--sort", "N")), "s3://b/c.fits\ns3://b/b.fits\ns3://b/a.fits\n");
  bucket.put("bad.fits", "not FITS");
  const { stdout, stderr } = await fails(
    run("--where", "N=3"),
    "1 of 4 files could not be read",
    /--uris/,
  );
  assert.equal(stdout, "s3://b/c.fits\n");
  assert.match(stderr, /Left out 1 file that could not be read\. In s3:\/\/b\/bad\.fits: /);
  await fails(run("--tally"), /--tally.*--uris|--uris.*--tally/, /./);
  await fails(run("--limit", "0"), /Invalid value for --limit/, /whole number/);
});

Deno.test("a folder with none of the default formats gives the others, and all gives both", async () => {
  const others = {
    "README": "Some words.\n",
    "a.nc": netcdfFile({ title: "a" }),
    "b.csv": "a,b\n1,2\n",
    "notes.txt": "Some words.\n",
    ...below("z.zarr/", fixtureFolder("arrays/v3.zarr")),
  };
  const expected = ["a.nc", "b.csv", "z.zarr/"];
  assert.deepEqual((await scan(others)).names, expected);
  for (
    const [name, body] of [["zz.fits", fixture("sample.fits")], ["zz", fixture("sample.parquet")]]
  ) {
    const files = { ...others, [name]: body };
    const { names, notes } = await scan(files);
    assert.deepEqual(names, [name]);
    assert.match(notes.join("\n"), /1 \.nc.*1 \.zarr.*--format netcdf --format zarr/);
    assert.deepEqual((await scan(files, { formats: ["all"] })).names, [...expected, name]);
  }
});

Deno.test("a tally shows the one file that differs, and the rarest differences first", async () => {
  const files = numbered(
    30,
    "nc",
    (at) =>
      netcdfFile({ title: "same", day: `2024-03-${at + 1}`, member: at % 2 }, {
        tas: {
          scale_factor: at === 7 ? 0.1 : 0.01,
          ...at === 9 || at === 11 ? {} : { units: "K" },
        },
      }),
  );
  const count = (value, files, at) => ({ value, files, example: `s3://b/t/${10_000 + at}.nc` });
  assert.deepEqual((await tally(files)).tallies, [
    { keyword: "tas.scale_factor", values: [count(0.01, 29, 0), count(0.1, 1, 7)], missing: 0 },
    { keyword: "tas.units", values: [count("K", 28, 0)], missing: 2 },
    { keyword: "member", values: [count(0, 15, 0), count(1, 15, 1)], missing: 0 },
    { keyword: "day", distinct: 30, min: "2024-03-1", max: "2024-03-30", missing: 0 },
  ]);
  assert.deepEqual(
    (await tally(files, { keywords: ["title", "none"], where: ["member=1"] })).tallies,
    [
      { keyword: "title", values: [count("same", 15, 1)], missing: 0 },
      { keyword: "none", values: [], missing: 15 },
    ],
  );
  const days = async (limit) => (await tally(files, { keywords: ["day"], limit })).tallies[0];
  assert.deepEqual([(await days(20)).values.length, (await days(21)).distinct], [20, 21]);
});

Deno.test("a tally shows another schema or chunk shape, and counts a file once for its HDUs", async () => {
  const differing = async (files) => (await tally(files)).tallies.map(({ keyword }) => keyword);
  const tables = (odd) =>
    numbered(3, "parquet", (at) => doublesParquet(at === 1 ? odd : { a: [0, 1], b: [0, 1] }));
  assert.deepEqual(await differing(tables({ b: [0, 1], a: [0, 1] })), ["@names"]);
  assert.ok((await differing(tables({ a: [0, 1], c: [0, 1] }))).includes("columns.c.type"));
  const store = (chunk) => ({
    ".zgroup": '{"zarr_format": 2}',
    "t/.zarray": JSON.stringify({ zarr_format: 2, shape: [8], chunks: [chunk], dtype: "<f4" }),
  });
  assert.deepEqual(
    await differing({ ...below("a.zarr/", store(2)), ...below("b.zarr/", store(4)) }),
    ["t.chunks"],
  );
  const chips = fitsFile(primary(), ...[1, 1, "1"].map((N) => image("SCI", [2], { N })));
  const { tallies } = await tally({ "a.fits": chips, "b.fits": chips }, {
    hdu: "*",
    keywords: ["N"],
  });
  assert.deepEqual(tallies[0].values.map(({ value, files }) => [value, files]), [[1, 2], ["1", 2]]);
});

Deno.test("past its budget, a tally's count of values is null and its range is still exact", async () => {
  const { Tally } = await import("../../src/scan/rows/tally.ts");
  const remarks = [];
  const counter = new Tally(["N"], { remark: (text) => remarks.push(text) });
  for (let at = 0; at <= 50_000; at++) counter.add({ uri: `${at}`, values: new Map([["N", at]]) });
  const [{ distinct, min, max }] = counter.finish(false);
  assert.deepEqual([distinct, min, max, remarks.length], [null, 0, 50_000, 1]);
});

serverTest("--tally prints a table, JSON or CSV", async ({ bucket, sandbox }) => {
  for (const [key, body] of Object.entries(withValues("FILTER", ["=g", "r", null, "r"]))) {
    bucket.put(key, body);
  }
  const run = (...flags) => sandbox.run(["scan", "s3://b/", "--tally", ...flags]);
  assert.equal(
    await ok(run()),
    `Keyword  Value    Files  Example
FILTER   r            2  s3://b/10001.fits
         =g           1  s3://b/10000.fits
         missing      1  s3://b/10002.fits
`,
  );
  assert.deepEqual(Object.keys((await json(run("-o", "json")))[0]), [
    "keyword",
    "values",
    "missing",
  ]);
  assert.deepEqual((await ok(run("-k", "@filter", "-o", "csv"))).split("\n").slice(0, 3), [
    "keyword,value,files,example,missing,distinct,min,max",
    "@filter,r,2,s3://b/10001.fits,1,2,,",
    "@filter,'=g,1,s3://b/10000.fits,1,2,,",
  ]);
  assert.match((await run("--where", "FILTER=r")).stderr, /No keyword differs in 2 files/);
});
