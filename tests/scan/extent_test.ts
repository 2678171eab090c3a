import assert from "node:assert/strict";
import { below, fixture } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { read } from "../support/read.ts";
import { scan, tally } from "../support/scan.ts";
import { geoTags, tiffFile } from "../support/tiff_builder.ts";
import { zarrStore } from "../support/zarr_builder.ts";

const earth = (path) => fixture(`earth/${path}`);
const namesOf = async (files, options) => (await scan(files, options)).names;
const item = (geometry, properties, more = {}) =>
  JSON.stringify({ type: "Feature", stac_version: "1.1.0", geometry, properties, ...more });
const polygon = (...ring) => ({ type: "Polygon", coordinates: [[...ring, ring[0]]] });

Deno.test("--during takes a date as its whole span, and works on FITS and ASDF", async () => {
  const files = {
    "day.fits": fitsFile(primary({ "DATE-OBS": "2024-03-31" })),
    "night.fits": fitsFile(
      primary({ "DATE-BEG": "2024-02-29T23:00:00", "DATE-END": "2024-03-01T01:00:00" }),
    ),
    "roman.asdf": fixture("sample.asdf"),
  };
  const [[romanDay]] = (await scan(files, { at: "roman.asdf", keywords: ["@start"] })).values;
  const periods = {
    "2024-03": ["day.fits", "night.fits"],
    "2024-02": ["night.fits"],
    "2024-03-01T00:30": ["night.fits"],
    "2024-03-31T18:00/2024-04": ["day.fits"],
    "2024-03-02..2024-03-30": [],
    "../2024-02-29T22:59": [],
    "2024-04/..": ["roman.asdf"],
    [romanDay.slice(0, 10)]: ["roman.asdf"],
  };
  for (const [during, names] of Object.entries(periods)) {
    assert.deepEqual(await namesOf(files, { during }), names, during);
  }
  for (const during of ["March", "2024-13", "2024/2023", "2024/2025/2026", "2024-04-31", ""]) {
    await assert.rejects(
      async () => await scan(files, { during }),
      /Invalid value for during/,
      during,
    );
  }
});

Deno.test("with a pattern of HDUs, each is judged by its own time", async () => {
  const frame = (day) => image("SCI", [2, 2], { "DATE-OBS": `2024-03-${day}T10:00:00` });
  const files = { "a.fits": fitsFile(primary(), frame("01"), frame("02")) };
  const { rows } = await scan(files, { during: "2024-03-02", hdu: "SCI,*" });
  assert.deepEqual(rows.map(({ hdu }) => hdu.hdu_index), [2]);
  assert.match(
    (await scan(files, { during: "2024-03-02" })).notes.join(),
    /HDUs that were not searched/,
  );
});

Deno.test("a mean covers the time of its bounds, and a model's February has 30 days", async () => {
  const files = {
    "february.nc": earth("arrays/february.nc"),
    "monthly.nc": earth("arrays/monthly.nc4"),
  };
  const periods = {
    "2000-01-01": ["monthly.nc"],
    "2004-12-30": ["monthly.nc"],
    "2005": [],
    "1999": [],
    "2001-02-30": ["february.nc", "monthly.nc"],
    "2001-03": ["monthly.nc"],
  };
  for (const [during, names] of Object.entries(periods)) {
    assert.deepEqual(await namesOf(files, { during }), names, during);
  }
  const { values, notes } = await scan(files, { where: ["@end=2001-02 and @end>2001-02-27"] });
  assert.deepEqual([values, notes], [[["2001-02-30T12:00:00Z"]], []]);
  assert.deepEqual(await namesOf(files, { sort: "@end" }), ["february.nc", "monthly.nc"]);
  const attributes = { units: "days since 0000-01-01", calendar: "noleap" };
  const ice = below("ice.zarr/", zarrStore({ time: { values: [-21_000 * 365, 0], attributes } }));
  assert.deepEqual((await scan(ice, { during: "../0001" })).values, [[
    "-021000-01-01T00:00:00Z",
    "0000-01-01T00:00:00Z",
  ]]);
});

Deno.test("a STAC item is judged by its geometry, and a collection by its extent", async () => {
  const march = { datetime: "2024-03-05T10:00:00+02:00" };
  const cut = [polygon([179, 0], [180, 0], [180, 1]), polygon([-180, 0], [-179, 0], [-180, 1])];
  const files = {
    "collection.json": JSON.stringify({
      type: "Collection",
      stac_version: "1.1.0",
      extent: {
        spatial: { bbox: [[50, 50, 60, 60]] },
        temporal: { interval: [["2020-01-01T00:00:00Z", null]] },
      },
    }),
    "cut.json": item(
      {
        type: "MultiPolygon",
        coordinates: cut.map(({ coordinates }) => coordinates),
      },
      march,
      { bbox: [-180, 0, 180, 1] },
    ),
    "road.geojson": JSON.stringify({
      type: "FeatureCollection",
      features: [{
        type: "Feature",
        geometry: { type: "LineString", coordinates: [[20, 0], [21, 1], [22, 0]] },
      }],
    }),
    "triangle.json": item(polygon([0, 0], [4, 0], [0, 4]), {
      datetime: null,
      start_datetime: "2023-12-01T00:00:00Z",
      end_datetime: "2024-01-31T00:00:00Z",
    }, { bbox: [0, 0, 0, 4, 4, 100] }),
    "uncut.json": item(polygon([179, 5], [-179, 5], [-179, 6], [179, 6]), march, {
      bbox: [179, 5, -179, 6],
    }),
  };
  const questions = [
    [{ bbox: "1 1" }, ["triangle.json"]],
    [{ bbox: "3 3 5 5" }, []],
    [{ bbox: "180.2 0.1" }, ["cut.json"]],
    [{ bbox: "179.9 0 -179.9 9" }, ["cut.json", "uncut.json"]],
    [{ bbox: "90 0 100 9" }, []],
    [{ bbox: "20.4 0.4 20.6 0.6" }, ["road.geojson"]],
    [{ bbox: "21 0.2" }, []],
    [{ during: "2024-03-05T08:00" }, ["collection.json", "cut.json", "uncut.json"]],
    [{ during: "2024-01", bbox: "0 0 90 90" }, ["collection.json", "triangle.json"]],
  ];
  for (const [options, names] of questions) {
    assert.deepEqual(await namesOf(files, options), names, JSON.stringify(options));
  }
  const { header, text } = await read("cut.json", files["cut.json"]);
  assert.deepEqual([header.bbox, header.time.start], [[179, 0, -179, 1], "2024-03-05T08:00:00Z"]);
  assert.match(text, /lon 179 to -179, across 180°/);
});

Deno.test("a file that cannot be judged is counted with its reason, unless the rest rules it out", async () => {
  const placed = (...geo) => tiffFile([{ tags: { 256: 9, 257: 9, ...geoTags(...geo) } }]);
  const line = item(polygon([0, 0], [1, 0], [0, 1]), {});
  const files = {
    "code.tif": placed(1234, 0, 0, 1),
    "goode.tif": earth("tiff/goode.tif"),
    "items.ndjson": `${line}\n${line}\n`,
    "mars.tif": earth("tiff/mars.tif"),
    "metres.tif": placed(4326, 500_000, 4e6, 30),
    "plain.tif": earth("tiff/plain.tif"),
    "sky.fits": fixture("sample.fits"),
  };
  const { names, notes } = await scan(files, { bbox: "-180 -90 180 90" });
  assert.deepEqual(names, []);
  assert.deepEqual(
    notes.map((note) => note.replace(/Cannot tell for (\d) files? whether the box overlaps/, "$1")),
    [
      "1: it has a record on each line. The file is items.ndjson.",
      "1: it is a map of another body. The file is mars.tif.",
      "1: its coordinates are too large to be the degrees that it states. The file is metres.tif.",
      "1: its projection, Goode_Homolosine, is not known. The file is goode.tif.",
      "1: its reference system, EPSG:1234, is not known. The file is code.tif.",
      "2: no place on Earth is stated. One of them is plain.tif.",
    ],
  );
  const elsewhere = await scan({ "a.tif": placed(4326, 0, 0, 1) }, {
    bbox: "50 50",
    during: "2024",
  });
  assert.deepEqual(elsewhere.notes, [
    "Nothing matched. The data lay within longitudes 0 to 9 and latitudes -9 to 0.",
  ]);
  const cut = await scan({ "a.tif": earth("tiff/cog.tif").subarray(0, 300) }, { bbox: "50 50" });
  assert.deepEqual([cut.rows.map(({ error }) => /cut short/.test(error)), cut.notes], [[true], []]);
});

Deno.test("the box around a table's shapes is said to be no more than that", async () => {
  const files = { "a.parquet": earth("tables/degrees.parquet") };
  assert.match((await scan(files, { bbox: "14 45" })).notes.join(), /only the box around the data/);
  assert.deepEqual((await scan(files, { bbox: "0 0 50 50" })).notes, []);
});

Deno.test("a place or a time takes every format, and works with a tally and a limit", async () => {
  const files = {
    "a.fits": fixture("sample.fits"),
    "b.nc": earth("arrays/utm.nc"),
    "c.tif": earth("tiff/cog.tif"),
    "d.tif": earth("tiff/modis_pole.tif"),
    ...below("e.zarr/", zarrStore({ lat: { values: [44, 46] }, lon: { values: [14, 15] } })),
  };
  assert.deepEqual(await namesOf(files, { bbox: [14, 45] }), ["b.nc", "c.tif", "e.zarr/"]);
  assert.deepEqual(await namesOf(files, { bbox: "14 45", formats: ["tiff"] }), ["c.tif"]);
  assert.deepEqual(await namesOf(files, { bbox: "14 45", limit: 1 }), ["b.nc"]);
  const { tallies } = await tally(files, { bbox: "14 45", keywords: ["@bbox"] });
  assert.deepEqual(tallies[0].values.map(({ files }) => files), [2, 1]);
});

serverTest("the command finds the demo's scenes, and refuses a box that is none", async (given) => {
  const { server, sandbox } = given;
  addDemoArchive(server);
  const search = [
    "scan",
    "s3://demo-archive/scenes/",
    "--bbox",
    "14.9 45.0 15.2 45.3",
    "--during",
    "2024-03",
  ];
  assert.match(
    await ok(sandbox.run(search)),
    /^File +@start +@end +@bbox\n.*33TVL_20240305_B04\.tif +2024-03-05T09:58:21Z .* 13\.7\d+ 45\.05\d+ 15\.12\d+ 46\.05\d+\n.*33TWK.*\n.*33TWL_20240315.*\n$/,
  );
  const west = await json(sandbox.run([...search.with(3, "-10 40 14 50"), "-o", "json"]));
  assert.deepEqual(west.map(({ values }) => values["@bbox"].length), [4]);
  await fails(
    sandbox.run(search.with(3, "45 120")),
    "Invalid value for --bbox",
    /Longitude comes first/,
  );
  await fails(sandbox.run(search.with(5, "March")), "Invalid value for --during", /such as 2024/);
});
