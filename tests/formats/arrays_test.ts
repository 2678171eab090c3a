import assert from "node:assert/strict";
import { gzipSync, zstdDecompressSync } from "node:zlib";
import { AddressPredictor } from "../../src/formats/hdf5/guesses.ts";
import { below, bytesOf, fixture, fixtureFolder, utf8 } from "../support/content.ts";
import { json, serverTest } from "../support/expect.ts";
import { read, readFolder } from "../support/read.ts";

const TITLE = "Synthetic surface temperature";
const [V2, V3] = ["v2", "v3"].map((name) => fixtureFolder(`arrays/${name}.zarr`));
const peek = (name, options) => read(name, fixture(`arrays/${name}`), options);
const unpacked = (name) => new Uint8Array(zstdDecompressSync(fixture(`arrays/${name}.zst`)));

function unconsolidated({ ".zmetadata": _, ...files }) {
  if (!files["zarr.json"]) return files;
  const root = JSON.parse(new TextDecoder().decode(files["zarr.json"]));
  return { ...files, "zarr.json": JSON.stringify({ ...root, consolidated_metadata: null }) };
}

Deno.test("every form of NetCDF shows what ncdump -h shows", async () => {
  for (const name of ["v4.nc", "cdf1.nc", "cdf2.nc", "cdf5.nc"]) {
    const { header: { groups, arrays }, data, json, text } = await peek(name);
    const { big: _, ...attributes } = groups["/"].attributes;
    assert.deepEqual(attributes, { title: TITLE, run: 7, levels: [1.5, 2.5], blank: "" });
    assert.deepEqual([groups["/"].dimensions, groups["/"].unlimited], [
      { time: 2, lat: 3, lon: 4 },
      ["time"],
    ]);
    const { chunks: __, ...tas } = arrays["/tas"];
    assert.deepEqual(tas, {
      shape: [2, 3, 4],
      datatype: "float32",
      dimensions: ["time", "lat", "lon"],
      attributes: { _FillValue: -99.9, units: "K", long_name: "Air temperature" },
    });
    assert.deepEqual([Object.keys(arrays).slice(0, 3), arrays["/crs"].dimensions], [[
      "/lat",
      "/crs",
      "/tas",
    ], []]);
    assert.deepEqual([data.format, json.includes("9223372036854775810")], [
      name === "v4.nc" ? "hdf5" : "netcdf",
      /[45]/.test(name),
    ]);
    assert.match(text, /tas +float32 +time 2 × lat 3 × lon 4 +K[^]*Attributes\n.*title/);
  }
  const { shape, dimensions, compression } = (await peek("v4.nc")).header.arrays["/model/lon"];
  assert.deepEqual([shape, dimensions, compression], [[2, 3], ["time", "lat"], "gzip"]);
});

Deno.test("HDF5 gives its types and attributes, after a user block, and follows no link", async () => {
  const { header: { groups, arrays, links }, json } = await read(
    "no-hint",
    fixture("arrays/sample.h5"),
  );
  const { big: _, ...attributes } = groups["/"].attributes;
  assert.deepEqual(attributes, {
    title: "Visibilities",
    half: 1.5,
    one: 7,
    flag: true,
    grid: [[0, 1], [2, 3]],
    names: ["é", "b"],
    fixed: "abc",
    tenth: 0.1,
    pair: { n: 1, x: 2.5 },
    best: "/Data/vis",
  });
  assert.match(json, /"big": 9223372036854775810/);
  const { attributes: __, ...vis } = arrays["/Data/vis"];
  assert.deepEqual(vis, {
    shape: [4, 8],
    datatype: "complex64",
    dimensions: ["baseline", "freq"],
    chunks: [2, 8],
    compression: "lzf",
    filters: ["shuffle"],
  });
  assert.deepEqual([arrays["/rows"].fields, arrays["/empty"].shape], [
    { id: "int32", name: "S5" },
    null,
  ]);
  assert.deepEqual(links, {
    "/Data/up": { target: "/" },
    "/round": { target: "/round" },
    "/elsewhere": { target: "/x", file: "other.h5" },
  });
  assert.equal(
    (await read("a.nc.gz", gzipSync(fixture("arrays/v4.nc")))).header.variant,
    "NetCDF-4",
  );
});

Deno.test("Zarr gives the same whether it is consolidated or not, and no chunk is listed or read", async () => {
  for (const files of [V2, V3]) {
    const [summed, walked] = [await readFolder(files), await readFolder(unconsolidated(files))];
    const { groups, arrays } = summed.header;
    assert.deepEqual([walked.header.groups, walked.header.arrays, summed.data.format], [
      groups,
      arrays,
      "zarr",
    ]);
    const { shape, datatype, dimensions, compression, attributes } = arrays["/tas"];
    assert.deepEqual([shape, datatype, dimensions, attributes.units], [[2, 3, 4], "float32", [
      "time",
      "lat",
      "lon",
    ], "K"]);
    assert.deepEqual([groups["/"].attributes.title, arrays["/model/mask"].chunks, compression], [
      TITLE,
      [2, 2],
      files === V2 ? "blosc" : "zstd",
    ]);
    assert.deepEqual(walked.log.filter((key) => /^LIST|\/\d/.test(key)), [
      "LIST t/",
      "LIST t/model/",
    ]);
  }
  assert.deepEqual(
    (await readFolder(fixtureFolder("arrays/v2.zarr/tas"))).header.arrays["/"].shape,
    [2, 3, 4],
  );
});

Deno.test("12 variables in 86 MB cost few round trips and under 2 MB", async () => {
  const twelve = (files) => {
    const array = Object.fromEntries(
      Object.entries(files).filter(([path]) => path.startsWith("tas/")),
    );
    return Object.assign(
      {},
      files,
      ...Array.from({ length: 12 }, (_, index) => below(`${index}`, array)),
    );
  };
  const costs = [
    [await read("a.nc", unpacked("large_v4.nc")), 16],
    [await read("a.nc", unpacked("large_cdf2.nc")), 1],
    ...await Promise.all([V2, V3].map(async (files) => [await readFolder(twelve(files)), 4])),
    [await readFolder(unconsolidated(twelve(V2))), 7],
    [await readFolder(unconsolidated(twelve(V3))), 7],
  ];
  for (const [{ roundTrips, fetched, exit }, most] of costs) {
    assert.ok(exit === 0 && roundTrips <= most && fetched < 2e6, `${roundTrips} ${fetched}`);
  }
  assert.deepEqual([0, 1, 4, 5].map((at) => Object.keys(costs[at][0].header.arrays).length), [
    14,
    14,
    15,
    15,
  ]);
});

Deno.test("the nodes of a crowded group's tree are fetched together, and not one in each round", async () => {
  const { header, roundTrips } = await read("a.h5", unpacked("crowded.h5"));
  assert.equal(Object.keys(header.arrays).length, 2000);
  assert.ok(roundTrips <= 6, `${roundTrips} round trips`);
});

Deno.test("guesses come to an end where a tree's nodes lead round in a ring", () => {
  for (const count of [0, 2]) {
    const node = new Uint8Array(64);
    node.set([...utf8("TREE"), 0, 0, count]);
    [node[16], node[32], node[48]] = [100, 200, 210];
    const guesser = new AddressPredictor(() => node, 1000);
    guesser.saw(100, node);
    assert.deepEqual(new Set(guesser.after(200)), new Set(count ? [200, 210] : [210]));
  }
});

Deno.test("300 arrays take few round trips in either style of group, and --max-bytes is a hard cap", async () => {
  for (const name of ["many_old.h5", "many_new.h5"]) {
    const file = unpacked(name);
    const { header, roundTrips, fetched } = await read(name, file);
    assert.deepEqual(
      Object.values(header.arrays).map(({ attributes }) => attributes.units),
      Array(300).fill("K"),
    );
    assert.ok(roundTrips <= 24 && fetched < file.length / 6, `${roundTrips} ${fetched}`);
    const capped = await read(name, file, { maxBytes: fetched >> 3 });
    assert.deepEqual([capped.fetched <= fetched >> 3, capped.exit, capped.data.truncated], [
      true,
      0,
      true,
    ]);
    assert.match(
      (await read(name, file, { isPreview: true })).data.omitted[0],
      /first 100 groups and arrays/,
    );
  }
});

Deno.test("a cut or damaged file gives exit 3, the cause, and what could be read", async () => {
  const cut = (name, end) => read(name, fixture(`arrays/${name}`).subarray(0, end));
  assert.match(
    (await cut("v4.nc", 5000)).data.error,
    /runs to byte 12,640, but the object ends at byte 5,000/,
  );
  const [header, data] = [await cut("cdf1.nc", 380), await cut("cdf1.nc", -8)];
  assert.match(header.data.error, /header is not finished/);
  assert.match(data.data.error, /data of tas runs to byte 564/);
  assert.deepEqual([header, data].map(({ header }) => Object.keys(header.arrays).length), [2, 3]);
  const file = fixture("arrays/v4.nc");
  const at = new TextDecoder("latin1").decode(file).indexOf("Air temp");
  const spoilt = await read("a.nc", file.with(at, 0));
  assert.match(spoilt.data.error, /HDF5 cannot read \/tas: .*checksum/);
  assert.ok("/lat" in spoilt.header.arrays);
  assert.match((await read("a.h5", "text")).data.error, /no HDF5 signature/);
  const store = await readFolder({ ...unconsolidated(V2), "tas/.zarray": '{"sha' });
  assert.deepEqual([
    store.exit,
    /tas\/.zarray is not valid JSON/.test(store.data.error),
    "/lat" in store.header.arrays,
  ], [3, true, true]);
});

Deno.test("an attribute and the count of nodes have limits", async () => {
  const { header, data } = await read("a.h5", unpacked("large_attribute.h5"));
  assert.deepEqual(header.groups["/"].attributes, { table: null, title: "kept" });
  assert.match(data.warnings[0], /table of \/ has 1.5 MiB, over the limit of 1.0 MiB/);
  const metadata = Object.fromEntries(
    Array.from({ length: 100_001 }, (_, index) => [`${index}/.zgroup`, {}]),
  );
  assert.match(
    (await readFolder({ ".zmetadata": JSON.stringify({ metadata }) }, { all: true })).data.error,
    /limit of 100,000/,
  );
  assert.match(
    (await read("a.nc", bytesOf("CDF\x01\0\0\0\0\0\0\0\x0a\x7f\0\0\0"))).data.error,
    /byte 12 should start a count of dimensions/,
  );
});

Deno.test("-k picks nodes and attributes by path", async () => {
  const pick = async (...keywords) => {
    const { groups, arrays } = (await peek("v4.nc", { keywords })).header;
    return Object.entries({ ...groups, ...arrays }).map(([path, { attributes }]) =>
      `${path} ${Object.keys(attributes)}`.trim()
    );
  };
  assert.deepEqual(await pick("title", "tas.units"), ["/ title", "/tas units"]);
  assert.deepEqual(await pick("/model"), ["/model", "/model/lon"]);
  assert.deepEqual(await pick("units"), ["/lat units", "/tas units"]);
  assert.deepEqual(await pick("nothing"), []);
});

serverTest(
  "scan reads all three, and one bad file does not spoil the next",
  async ({ bucket, sandbox }) => {
    const good = fixture("arrays/v4.nc");
    const files = {
      "a.nc": good.map((byte, at) => at > 300 && at % 97 === 0 ? 255 : byte),
      "b.nc": good,
      "c.nc": fixture("arrays/cdf2.nc"),
      ...below("d.zarr/", V3),
    };
    for (const [path, body] of Object.entries(files)) bucket.put(`runs/${path}`, body);
    const flags = [
      "-k",
      "title",
      "-k",
      "tas.units",
      "-k",
      "tas.shape",
      "--where",
      "lat.shape.0=3",
      "-o",
      "json",
    ];
    const values = { title: TITLE, "tas.units": "K", "tas.shape": [2, 3, 4] };
    const { stdout, stderr, code } = await sandbox.run(["scan", "s3://b/runs/*.nc", ...flags]);
    assert.deepEqual([code, JSON.parse(stdout).map((row) => row.error ? "error" : row.values)], [
      1,
      ["error", values, values],
    ]);
    assert.doesNotMatch(stdout + stderr, /HDF5-DIAG|#00\d/);
    for (
      const place of [["s3://b/runs/*.zarr"], ["s3://b/runs/*.{h5,zarr}"], [
        "s3://b/{runs/*.{zarr,h5},none}",
      ], [
        "s3://b/runs/",
        "--format",
        "zarr",
      ], [
        "s3://b/runs/d.zarr",
      ]]
    ) {
      assert.deepEqual(
        (await json(sandbox.run(["scan", ...place, ...flags]))).map((row) => row.values),
        [values],
      );
    }
  },
);
