import assert from "node:assert/strict";
import { parseManifest } from "../../src/check/manifest.ts";
import { checkTest, digestOf } from "../support/checks.ts";
import { below, fixture, fixtureFolder, utf8 } from "../support/content.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";

const parquet = (name) => fixture(`checks/${name}.parquet`);
const frame = (cards) => fitsFile(primary(cards), image("SCI", [4, 4]));
const messages = (results) =>
  Object.fromEntries(
    Object.entries(results).filter(([, { problems }]) => problems.length > 0)
      .map(([key, { problems }]) => [key, problems.map(({ message }) => message).join(" ")]),
  );

checkTest("a requirement must hold for every file", async ({ put, check }) => {
  put({
    "a.fits": frame({ EXPTIME: 10, FILTER: "g" }),
    "b.fits": frame({ EXPTIME: 0, FILTER: "g" }),
    "c.fits": frame({ EXPTIME: 10 }),
    "README.md": "text",
    "notes.txt": "a,b\n1,2\n3,4\n",
  });
  for (const data of [false, true]) {
    assert.deepEqual(messages(await check("", { data, require: ["EXPTIME>0", "FILTER!=r"] })), {
      "b.fits": "It fails EXPTIME>0: EXPTIME is 0.",
      "c.fits": "It fails FILTER!=r: it has no FILTER.",
    });
  }
  assert.deepEqual(Object.keys(messages(await check("", { require: "not FILTER=r" }))), ["c.fits"]);
  assert.deepEqual(messages(await check("", { require: "FILTER=g or FILTER=null" })), {});
  assert.match(
    messages(await check("README.md", { require: "A=1" }))["README.md"],
    /cannot be read/,
  );
  put({ "z/one.fits.zip": fixture("packed/one.zip") });
  assert.deepEqual(messages(await check("z/", { require: "@format=fits" })), {});
});

checkTest("a requirement of a Parquet column is one of every row", async ({ put, check }) => {
  put(
    Object.fromEntries(
      ["sums", "no_rows", "no_statistics"].map((name) => [`${name}.parquet`, parquet(name)]),
    ),
  );
  const failing = async (require) => Object.keys(messages(await check("", { require })));
  assert.deepEqual(await failing("@rows>0"), ["no_rows.parquet"]);
  assert.deepEqual(await failing("mag between 15 and 20"), ["no_statistics.parquet"]);
  assert.deepEqual(await failing("id<299"), ["no_statistics.parquet", "sums.parquet"]);
  assert.deepEqual(await failing("id!=null"), ["no_statistics.parquet"]);
  assert.deepEqual(messages(await check("sums.parquet", { require: "note!=null" })), {
    "sums.parquet": 'It fails note!=null: the column note runs from "a" to "b", with 100 null.',
  });
});

checkTest("the files that differ from the most common value fail", async (given) => {
  const { put, check, warnings } = given;
  put({
    "a.fits": frame({ CAL_VER: "1.2" }),
    "b.fits": frame({ CAL_VER: "1.3" }),
    "c.fits": frame({ CAL_VER: "1.3" }),
    "d.fits": frame({}),
    "e.json": "{}",
  });
  assert.deepEqual(messages(await check("", { same: "cal_ver" })), {
    "a.fits": 'It differs from 2 other files: cal_ver is "1.2", not "1.3".',
    "d.fits": 'It differs from 2 other files: it lacks cal_ver, which is "1.3".',
  });
  assert.deepEqual(warnings, []);
  await check("", { same: "CALVER" });
  assert.deepEqual(warnings, ["No file has CALVER, so nothing was compared."]);
});

checkTest("schemas are compared within each format", async ({ put, check }) => {
  const catalog = (columns, rows) => fitsFile(primary(), table("CAT", columns, rows));
  put({
    "a.parquet": parquet("drifted"),
    "b.parquet": parquet("sums"),
    "c.parquet": parquet("plain"),
    "a.fits": catalog(["ra", "dec"], 1),
    "b.fits": catalog(["dec", "ra"], 5),
    "c.fits": catalog(["ra"], 1),
    "a.csv": "x,y\n1,a\n",
    "b.csv": "x,y\n1.5,b\n",
    "a.nc": netcdfFile({}, { tas: {} }),
    "b.nc": netcdfFile({}, { tas: {}, pr: {} }),
    "a.asdf": fixture("checks/sums.asdf"),
    "a.tif": fixture("checks/pages.tif"),
  });
  const found = messages(await check("", { same: "schema" }));
  assert.deepEqual(Object.keys(found), ["a.parquet", "b.nc", "c.fits"]);
  assert.equal(
    found["a.parquet"],
    "Its schema differs from 2 other files: the column id is BYTE_ARRAY (STRING), not INT64; " +
      "it lacks the column note, which is BYTE_ARRAY (STRING); it also has the column flux, which is DOUBLE.",
  );
  assert.match(
    found["b.nc"],
    /the first file: it also has the variable pr, which is float32\(\w+\)/,
  );
  assert.match(found["c.fits"], /lacks the column dec in HDU CAT/);
});

checkTest("a manifest finds missing and extra files, and wrong digests", async (given) => {
  const { put, verdicts, sandbox } = given;
  const files = {
    "a b.fits": fixture("sample.fits"),
    "sub/é.bin": "bytes",
    "wrong.txt": "words",
    "_SUCCESS": "",
  };
  const line = (name, body, lead) => `${digestOf("sha256", body).toUpperCase()} ${lead}${name}\r\n`;
  const text = line("a b.fits", files["a b.fits"], "*") + line("sub/é.bin", "bytes", " ./") +
    line("wrong.txt", "other", " ") + line("gone.fits", "", "*./");
  put(below("d/", { ...files, "extra.png": "x", "SHA256SUMS": text }));
  const expected = {
    "d/a b.fits": "ok",
    "d/extra.png": "extra",
    "d/gone.fits": "missing",
    "d/sub/é.bin": "ok",
    "d/wrong.txt": "ok",
  };
  for (const manifest of [sandbox.write("SHA256SUMS", text), "s3://b/d/SHA256SUMS"]) {
    assert.deepEqual(await verdicts("d", { manifest }), expected);
    assert.deepEqual(await verdicts("d/", { manifest, data: true }), {
      ...expected,
      "d/wrong.txt": "checksum",
    });
  }
  const manifest = "s3://b/d/SHA256SUMS";
  const fits = { "d/a b.fits": "ok", "d/gone.fits": "missing" };
  assert.deepEqual(await verdicts("d/*.fits", { manifest }), fits);
  assert.deepEqual(await verdicts("d/", { manifest, formats: ["fits"] }), fits);
  const shards = await Promise.all(
    ["1/2", "2/2"].map((shard) => verdicts("d/", { manifest, shard })),
  );
  assert.deepEqual(shards.flatMap(Object.entries).sort(), Object.entries(expected));
});

checkTest(
  "a manifest covers a table's log and a store's chunks",
  async ({ put, verdicts, sandbox }) => {
    const files = {
      ...below("t/", fixtureFolder("delta")),
      ...below("a.zarr/", fixtureFolder("arrays/v2.zarr")),
    };
    const lines = Object.entries(files).map(([name, bytes]) =>
      `${digestOf("md5", bytes)}  ${name}`
    );
    const log = "t/_delta_log/_last_checkpoint";
    put({ ...files, "a.zarr/lat/0": "other", "a.zarr/lat/1": "more", [log]: "{}" });
    const failures = async (text, data) =>
      Object.entries(await verdicts("", { manifest: sandbox.write("list", text), data }))
        .filter(([, verdict]) => verdict !== "ok").sort();
    assert.deepEqual(await failures(lines.join("\n"), true), [
      ["a.zarr/lat/0", "checksum"],
      ["a.zarr/lat/1", "extra"],
      [log, "checksum"],
    ]);
    const names = Object.keys(files).filter((name) => name.startsWith("t/"));
    assert.deepEqual(await failures([".", "./t", "a.zarr", ...names].join("\n"), false), []);
  },
);

Deno.test("a manifest may be written in any of the usual ways", () => {
  const digest = digestOf("md5", "");
  const namesIn = (text) => [...parseManifest(utf8(text), "m").files.keys()];
  assert.deepEqual(
    namesIn(`\ufeff# made today\n\n${digest} one blank\nMD5 (a (1).fits) = ${digest}\n`),
    [
      "one blank",
      "a (1).fits",
    ],
  );
  assert.deepEqual(namesIn(`\\${digest}  a\\nb\\\\c`), ["a\nb\\c"]);
  assert.deepEqual(namesIn("./a.fits\r\n*b.fits\r\n"), ["a.fits", "b.fits"]);
  assert.throws(() => namesIn(`${digest}  a\n${digest.slice(1)}  b`), { detail: /^Line 2 is not/ });
  assert.throws(() => namesIn(`${digest}  a\nb`), { detail: /^Line 2 is not/ });
  assert.throws(() => namesIn("\n"), { detail: /names no file/ });
});
