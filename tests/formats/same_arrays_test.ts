import assert from "node:assert/strict";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { ok, serverTest } from "../support/expect.ts";
import { read, readFolder } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const awkward = (name) => fixture(`awkward/${name}`);
const [V2, V3] = [2, 3].map((version) => fixtureFolder(`awkward/same${version}.zarr`));
const FILES = {
  "a.nc": awkward("same3.nc"),
  "b.nc": awkward("same4.nc"),
  ...below("c.zarr/", V2),
  ...below("d.zarr/", V3),
  "e.zip": awkward("nested.zip"),
};
const NAMES = ["a.nc", "b.nc", "c.zarr/", "d.zarr/", "e.zip"];
const peekEach = (options) => Promise.all(NAMES.map((at) => readFolder(FILES, { at, ...options })));

Deno.test("xarray's data gives the same header as NetCDF and as either Zarr, but for its storage", async () => {
  const headers = (await peekEach()).map(({ header: { groups, arrays } }) => ({
    groups,
    arrays: Object.fromEntries(
      Object.entries(arrays).map((
        [path, { chunks: _, compression: __, value: ___, ...rest }],
      ) => [path, rest]),
    ),
  }));
  for (const header of headers) assert.deepEqual(header, headers[0]);
  const keywords = ["tas._FillValue", "TAS._FillValue", "dimensions.time", "height.dimensions"];
  const { values, notes } = await scan(FILES, { keywords, where: ["tas._FillValue=1e20"] });
  assert.deepEqual(values, NAMES.map(() => [1e20, -99, 2, []]));
  assert.deepEqual(notes.length, 1);
  assert.match(notes[0], /3 files come from consolidated metadata/);
});

Deno.test("both versions of Zarr give NumPy's names for their types, also from a zip", async () => {
  for (const version of [2, 3]) {
    const name = `types${version}.zarr.zip`;
    const { data, header: { arrays } } = await read(name, awkward(name));
    assert.deepEqual([data.format, arrays["/pair"].fields], ["zarr", { a: "int32", b: "float64" }]);
    assert.equal(
      Object.values(arrays).map(({ datatype }) => datatype).join(" "),
      "S3 bool str compound V4 timedelta64[ms] U5 complex64 datetime64[10s]",
    );
    assert.equal((await read(name, awkward(name), { format: "zip" })).data.format, "zip");
  }
  const { exit, data } = await read("a.zip", fixture("packed/many.zip"), { format: "zarr" });
  assert.deepEqual([exit, /only a folder/.test(data.error)], [3, true]);
});

Deno.test("a bare name finds its variable, and an exact spelling wins over another case", async () => {
  for (const name of ["tas", "TAS"]) {
    for (const { header } of await peekEach({ keywords: [name] })) {
      assert.deepEqual(Object.keys(header.arrays), [`/${name}`]);
    }
  }
  const group = '{"zarr_format": 2}';
  const nested = {
    ".zgroup": group,
    ".zattrs": '{"TAS": "an attribute"}',
    "g/.zgroup": group,
    "g/tas/.zarray": V2["tas/.zarray"],
  };
  const { header } = await readFolder(nested, { keywords: ["tas"] });
  assert.deepEqual([Object.keys(header.arrays), header.groups], [["/g/tas"], {}]);
  const { values } = await scan(nested, { keywords: ["tas"] });
  assert.deepEqual(values[0][0].shape, [2, 3]);
});

Deno.test("a path into a Zarr store with no consolidated metadata reads only that path", async () => {
  const { ".zmetadata": _, ...files } = V2;
  const { header, log, data } = await readFolder(files, { keywords: ["tas"] });
  assert.deepEqual([Object.keys(header.arrays), data.warnings], [["/tas"], []]);
  assert.deepEqual(log.filter((key) => /lat|height/.test(key)), []);
});

serverTest(
  "a selection says when it comes from consolidated metadata",
  async ({ bucket, sandbox }) => {
    for (const [path, body] of Object.entries(V2)) bucket.put(`a.zarr/${path}`, body);
    for (const keyword of ["tas", "added_later"]) {
      assert.match(await ok(sandbox.run(["peek", "s3://b/a.zarr", "-k", keyword])), /consolidated/);
    }
  },
);

Deno.test("text shows a variable's long name, an attribute's lines, and an exponent", async () => {
  for (const { text } of await peekEach()) {
    assert.match(text, /tas .* K {2}Air temperature/);
    assert.match(text, /history\n.*─ first step\n.*─ second step\n/);
    assert.match(text, /_FillValue: 1e\+20\n/);
  }
});

Deno.test("a scalar of NetCDF has its value, whichever form the file has", async () => {
  assert.deepEqual((await scan(FILES, { at: "*.nc", where: ["height=2"] })).names, [
    "a.nc",
    "b.nc",
  ]);
});
