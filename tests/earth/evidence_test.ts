/** Files whose place or time has several sources, or a trap, against the answers of other libraries. */
import assert from "node:assert/strict";
import { below, fixture, utf8Text } from "../support/content.ts";
import { IndexBench } from "../support/indexing.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";
import { geoTags, tiffFile } from "../support/tiff_builder.ts";
import { zarrStore } from "../support/zarr_builder.ts";

const ANSWERS = Object.entries(JSON.parse(utf8Text(fixture("evidence/answers.json"))));
const FIELDS = { keywords: ["@start", "@end", "@bbox"], formats: ["all"] };
const withoutNoMatch = (warnings) => warnings.filter((text) => !text.startsWith("Nothing matched"));

for (const [name, { time, box, within = 0.001, finds = [], misses = [], warns }] of ANSWERS) {
  Deno.test(`${name} has its right place and time`, async () => {
    const files = { [name]: fixture(`evidence/${name}`) };
    const [[start, end, own]] = (await scan(files, { ...FIELDS, at: name })).values;
    if (time) assert.deepEqual([start, end], time);
    box?.forEach((side, at) => assert.ok(Math.abs(own?.[at] - side) <= within, `${own}, ${box}`));
    for (const options of finds) {
      const { names, warnings } = await scan(files, options);
      assert.deepEqual([options, names, warnings.length], [options, [name], warns ? 1 : 0]);
      if (warns) assert.ok(warnings[0].includes(warns), warnings[0]);
    }
    for (const options of misses) {
      const { names, warnings } = await scan(files, options);
      assert.deepEqual([options, names, withoutNoMatch(warnings)], [options, [], []]);
    }
  });
}

Deno.test("an index weighs the sources as a live scan does", async () => {
  const files = Object.fromEntries(ANSWERS.map(([name]) => [name, fixture(`evidence/${name}`)]));
  await using bench = await IndexBench.start(files);
  const index = await bench.index("a.parquet", "s3://b/");
  const { rows } = await bench.scan("s3://b/", FIELDS);
  assert.deepEqual((await bench.scan([], { ...FIELDS, index })).rows, rows);
  for (const [name, { finds = [], misses = [], warns }] of ANSWERS) {
    for (const options of [...finds, ...misses]) {
      const { rows, warnings } = await bench.scan(`s3://b/${name}`, { ...options, index });
      const isFound = finds.includes(options);
      assert.deepEqual(
        [name, options, rows.length, withoutNoMatch(warnings).length],
        [name, options, Number(isFound), Number(isFound && warns !== undefined)],
      );
    }
  }
});

Deno.test("peek shows a disagreement beside the value", async () => {
  const { text } = await read("a.nc", fixture("evidence/box_stale.nc"));
  assert.match(text, /lon 9.5 to 11.5 .* the coordinates and the stated box disagree/);
});

Deno.test("a prime meridian that has only a code is applied", async () => {
  // A geographic model, on Clarke's ellipsoid of 1880, from Paris.
  const keys = [[1024, 2], [2048, 32767], [2051, 8903], [2054, 9102], [2056, 7011]];
  const directory = [1, 1, 0, keys.length, ...keys.flatMap(([key, code]) => [key, 0, 1, code])];
  const tags = { 256: 1, 257: 1, ...geoTags(4326, 0, 49, 1), 34735: directory };
  const { values } = await scan({ "a.tif": tiffFile([{ tags }]) }, FIELDS);
  assert.deepEqual(values[0][2], [2.337229, 48, 3.337229, 49]);
});

Deno.test("STAC's geometry, box and intervals are all weighed", async () => {
  const ring = (west, east) => [[[west, 60], [east, 60], [east, 61], [west, 61], [west, 60]]];
  const item = (coordinates, bbox) =>
    JSON.stringify({ type: "Feature", geometry: { type: "MultiPolygon", coordinates }, bbox });
  const collection = (bbox, interval) =>
    JSON.stringify({
      stac_version: "1.0.0",
      extent: { spatial: { bbox }, temporal: { interval } },
    });
  const cut = item([ring(178, 180), ring(-180, -179)], [-179.9, 60, 180, 61]);
  const uncut = item([ring(179, -179)], [-179, 60, 179, 61]);
  const elsewhere = item([ring(10, 11)], [50, 0, 51, 1]);
  const flat = collection([1, 2, 3, 4], ["2023-01-03 04:30:17Z", "2023-05-22 04:35:25Z"]);
  const two = collection([[1, 2, 3, 4], [7, 7, 8, 8]], [["2001-01-01", "2002-01-01"], [
    "2020-01-01",
    null,
  ]]);
  const cases = [
    [cut, { bbox: "-179.95 60.5" }, 1, ""],
    [cut, { bbox: "0 60.5" }, 0, ""],
    [uncut, { bbox: "180 60.5" }, 1, "is not cut at 180°"],
    [elsewhere, { bbox: "10.5 60.5" }, 1, "the geometry and the stated box disagree"],
    [elsewhere, { bbox: "50.5 0.5" }, 1, "the geometry and the stated box disagree"],
    [elsewhere, { bbox: "30 30" }, 0, ""],
    [flat, { bbox: "2 3", during: "2023-05-22" }, 1, ""],
    [flat, { during: "2023-06" }, 0, ""],
    [two, { bbox: "7.5 7.5", during: "2030" }, 1, ""],
    [collection([[1, 2, 3]], []), { bbox: "1 2" }, 0, "its bbox is not a list"],
    [collection([], [["soon", null]]), { during: "2024" }, 0, "not a date in a known form"],
  ];
  for (const [text, options, count, warning] of cases) {
    const { names, warnings } = await scan({ "a.json": text }, options);
    const said = withoutNoMatch(warnings).join();
    assert.deepEqual([options, names.length, warning ? said.includes(warning) : said], [
      options,
      count,
      warning ? true : "",
    ]);
  }
});

Deno.test("what is stated but not understood is named in the reason", async () => {
  const data = (attributes) => ({ values: [1, 2], dimensions: ["cell"], attributes });
  const healpix = { dimensions: [], attributes: { grid_mapping_name: "healpix" } };
  const box = Object.fromEntries(
    ["lon_min", "lon_max", "lat_min", "lat_max"].map((name) => [`geospatial_${name}`, -999]),
  );
  const cases = [
    [{ v: data({ grid_mapping: "crs" }), crs: healpix }, {}, "its grid mapping, healpix, has no x"],
    [{ v: data({ grid_mapping: "lost" }) }, {}, "its grid mapping, lost, is not in the file"],
    [{ v: data({}) }, box, "the box in its attributes is a placeholder"],
  ];
  for (const [arrays, root, reason] of cases) {
    const { warnings } = await scan(below("a.zarr/", zarrStore(arrays, root)), { bbox: "0 0" });
    assert.ok(warnings.join().includes(reason), warnings.join());
  }
  const times = { time: { values: [1], metadata: { dtype: "<U19" } } };
  const { warnings } = await scan(below("a.zarr/", zarrStore(times)), { during: "2024" });
  assert.match(warnings.join(), /its time is of a type that is not read/);
});
