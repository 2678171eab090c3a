import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytesOf, fixture } from "../support/content.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";
import { gdalTag, geoTags, imageTags, sceneFile, tiffFile } from "../support/tiff_builder.ts";

const tiff = (name) => fixture(`earth/tiff/${name}.tif`);
const SMALL = { 256: 4, 257: 4 };

Deno.test("a GeoTIFF's report starts with the image, its place and its time", async () => {
  const { text } = await read("a.tif", tiff("cog"));
  const { header } = await read("a.tif", tiff("edited"));
  assert.deepEqual(text.split("\n").slice(1, 7), [
    "GeoTIFF · 600 × 600 pixels · 2 bands · uint8",
    "EPSG:32633 · WGS 84 / UTM zone 33N · pixel size 183.3333 × 183.3333",
    "time 2024-03-05 10:00 to 2024-03-05 10:00:24",
    "lon 13.726 to 15.1274 · lat 44.2464 to 45.2434",
    "deflate · tiles of 256 × 256 · 2 overviews, down to 150 × 150 · a mask",
    "cloud-optimized",
  ]);
  assert.match(text, /upper left +400000 +5010000 +13\.726 +45\.2364\n[^]+ 2 +près d'IR/);
  assert.deepEqual(header.tile, { width: 256, height: 256 });
  assert.deepEqual([header.metadata.NOTE, header.metadata.IMAGERY], ["a < b & c", {
    CLOUDCOVER: "12",
  }]);
  assert.deepEqual(header.band_metadata[0], {
    description: "red",
    unit: "W/m2",
    scale: 0.5,
    offset: 0,
  });
  const picked = await read("a.tif", tiff("edited"), { keywords: ["cloudcover", "crs"] });
  assert.deepEqual(picked.header.values, {
    metadata: { IMAGERY: { CLOUDCOVER: "12" } },
    crs: "EPSG:32633",
  });
});

Deno.test("a plain TIFF, a compressed one and one with no suffix all read", async () => {
  const { header, text } = await read("plain", gzipSync(tiff("plain")));
  assert.deepEqual([header.variant, header.pages, header.crs, header.bbox], [
    "TIFF",
    3,
    null,
    null,
  ]);
  assert.match(text, /3 pages\nnot georeferenced\n/);
  assert.match((await read("a.tif", tiff("bigtiff"))).text, /BigTIFF.* uint16 of 12 bits/);
});

Deno.test("a file that is not cloud-optimized says why", async () => {
  const [main, half, quarter] = [imageTags(2000), imageTags(1000, true), imageTags(500, true)];
  const cases = [
    [tiff("cog"), []],
    [fixture("earth/scenes/33TWL_20240315_B04.tif"), []],
    [tiff("point"), ["it is in strips, not tiles"]],
    [tiff("no_overviews"), ["it has no overviews"]],
    [tiff("edited"), ["its directory comes after the pixels"]],
    [tiffFile([{ tags: main }, { tags: half, at: 1e6 }]), [
      "the directories of its overviews come after the pixels",
    ]],
    [tiffFile([{ tags: main }, { tags: quarter }, { tags: half }]), [
      "its overviews are not in order of size",
    ]],
  ];
  for (const [file, problems] of cases) {
    const { header } = await read("a.tif", file);
    assert.deepEqual([header.is_cog, header.cog_problems], [problems.length === 0, problems]);
  }
});

Deno.test("a cloud-optimized file takes one request, and one with its directory last at most three", async () => {
  const cog = await read("a.tif", sceneFile());
  assert.deepEqual([cog.requests, cog.header.overviews.length, cog.header.is_cog], [1, 4, true]);
  // Its tables of tiles are 5 MB, and lie between the directory and the tags that place it.
  const tags = { ...imageTags(400_000), ...geoTags(4326, -180, 90, 0.0004) };
  const last = await read("a.tif", tiffFile([{ tags, at: 3e9 }]));
  assert.deepEqual([last.requests, last.header.bbox], [3, [-180, -70, -20, 90]]);
  assert.ok(last.fetched < 140_000, `${last.fetched}`);
  const overviews = [5000, 2500, 1250].map((width) => ({ tags: imageTags(width, true) }));
  const all = await read("a.tif", tiffFile([{ tags: imageTags(10_000), at: 2e8 }, ...overviews]));
  assert.deepEqual([all.requests, all.header.overviews.length], [2, 3]);
});

Deno.test("a scan learns how little of each scene it needs", async () => {
  const files = Object.fromEntries(
    Array.from({ length: 100 }, (_, at) => [`${at}.tif`, fixture("earth/tiff/cog.tif")]),
  );
  const { log, bytes, names } = await scan(files, { bbox: "14 45" });
  assert.deepEqual([names.length, log.filter((key) => key.endsWith(".tif")).length], [100, 100]);
  assert.ok(bytes < 100 * 6000, `${bytes}`);
});

Deno.test("directories that loop, and cut files, are corrupt and name the cause", async () => {
  const whole = tiff("cog");
  const cases = [
    [tiffFile([{ tags: SMALL, next: 8 }]), /directories loop: one leads back to that at byte 8/],
    [tiffFile([{ tags: SMALL }, { tags: SMALL, at: 5e6, next: 8 }]), /directories loop/],
    [tiffFile([{ tags: { ...SMALL, 330: 8 } }]), /directories loop/],
    [tiffFile([{ tags: SMALL, next: 9e6 }]), /directory at byte 9,000,000 runs to .* cut short/],
    [tiffFile([{ tags: { 256: 4 } }]), /gives no image size/],
    [tiffFile([{ tags: {} }]), /claims to have 0 tags/],
    [whole.subarray(0, 6), /TIFF header runs to byte 8, but the object ends at byte 6/],
    [whole.subarray(0, 300), /directory at byte \d+ runs to byte/],
    [whole.subarray(0, 700), /value of the tag \w+ runs to byte/],
    [whole.subarray(0, 20_000), /image's data runs to byte .* ends at byte 20,000/],
    ["<html>Not found</html>", /looks like XML or HTML/],
  ];
  for (const [file, cause] of cases) {
    const { exit, data } = await read("a.tif", file);
    assert.equal(exit, 3, `${cause}`);
    assert.match(data.error, cause);
  }
  assert.equal((await read("a.tif", whole.subarray(0, 20_000))).header.width, 600);
});

Deno.test("a stack's pages are counted where that is cheap or asked for, up to a limit", async () => {
  const stack = tiffFile(
    Array.from({ length: 100 }, (_, at) => ({ tags: SMALL, at: 8 + at * 1e6 })),
  );
  const plain = await read("a.tif", stack);
  assert.deepEqual([plain.header.pages, plain.requests, plain.data.truncated], [null, 2, true]);
  assert.equal((await read("a.tif", stack, { all: true })).header.pages, 100);
  const endless = bytesOf(tiffFile(Array(65_537).fill({ tags: SMALL })));
  assert.match(
    (await read("a.tif", endless, { all: true })).data.error,
    /limit of 65,536 directories/,
  );
});

Deno.test("a time comes from GDAL's metadata, and from the DateTime tag only with a note", async () => {
  const written = { 306: "2025:01:02 03:04:05" };
  const withItems = (items) => tiffFile([{ tags: { ...SMALL, ...written, ...gdalTag(items) } }]);
  const { values, notes } = await scan({
    "a.tif": withItems({
      RANGEBEGINNINGDATE: "2024-03-01",
      RANGEBEGINNINGTIME: "06:00:00",
      RANGEENDINGDATE: "2024-03-08",
    }),
    "b.tif": withItems({ "NC_GLOBAL#time_coverage_start": "20240301T120000Z" }),
    "c.tif": withItems({ ACQUISITION_DATE: "last Tuesday, the 5th" }),
    "d.tif": withItems({}),
  }, { keywords: ["@start", "@end"] });
  assert.deepEqual(values, [
    ["2024-03-01T06:00:00Z", "2024-03-08"],
    ["2024-03-01T12:00:00Z", "2024-03-01T12:00:00Z"],
    [null, null],
    ["2025-01-02T03:04:05Z", "2025-01-02T03:04:05Z"],
  ]);
  assert.match(
    notes.join("\n"),
    /In 1 file, the time is that of TIFF's DateTime tag.* The file is d\.tif/,
  );
  assert.match(notes.join("\n"), /@end and @start are unknown\. In c\.tif: its time is not a date/);
});

Deno.test("odd tags lose nothing else", async () => {
  const tags = {
    ...SMALL,
    ...geoTags(32633, 0, 0, 1),
    42112: "<GDALMetadata><Item",
    42113: "none",
  };
  const { header, data, exit } = await read("a.tif", tiffFile([{ tags }]));
  assert.deepEqual([exit, header.crs, header.nodata, data.warnings.length], [
    0,
    "EPSG:32633",
    null,
    2,
  ]);
  const nodataOf = async (text) =>
    (await read("a.tif", tiffFile([{ tags: { ...SMALL, 42113: text } }]))).json.match(
      /"nodata": (.*),/,
    )[1];
  assert.deepEqual(
    await Promise.all(["-inf", "18446744073709551615", "-3.4e+38", "0"].map(nodataOf)),
    ['"-Infinity"', "18446744073709551615", "-3.4e+38", "0"],
  );
});

Deno.test("a projection's angles are in the unit that the keys state", async () => {
  const keys = [[1024, 0, 1, 1], [2054, 0, 1, 9105], [2056, 0, 1, 7030], [3075, 0, 1, 1], [
    3080,
    34736,
    1,
    0,
  ], [3081, 34736, 1, 1]];
  const inGrads = { 34735: [1, 1, 0, keys.length, ...keys.flat()], 34736: { doubles: [10, 50] } };
  const { header } = await read(
    "a.tif",
    tiffFile([{ tags: { ...SMALL, ...geoTags(0, 0, 0, 1), ...inGrads } }]),
  );
  assert.deepEqual([header.crs, header.corners[0]], [null, [9, 45]]);
});
