import assert from "node:assert/strict";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, bytesOf, fixture, fixtureFolder } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";
import { scan } from "../support/scan.ts";

const frame = (cards, own = {}) =>
  fitsFile(primary(cards), image("SCI", [4, 4], own), image("ERR", [4, 4]));
const VISIT = {
  "a.fits": frame({ FILTER: "F277W", OBJECT: "NGC 3324", EXPTIME: 139.8 }),
  "b.fits": frame({ FILTER: "F444W", OBJECT: "NGC 346", EXPTIME: 20 }),
  "asn.json": '{"asn_type": "image3"}',
  "a_cat.csv": "x,y\n1,2\n",
  "log.jsonl": '{"level": "INFO"}\n{"level": "ERROR"}\n',
  "preview.png": "",
  "README.txt": "Read me.",
};

/** The names and the warnings of a live scan, which an index must give too. */
async function search(files, options) {
  await using bench = await IndexBench.start(files);
  const index = await bench.index("all", "s3://b/");
  const [live, indexed] = [
    await bench.scan("s3://b/", options),
    await bench.scan([], { ...options, index }),
  ];
  assert.deepEqual([indexed.rows, indexed.warnings], [live.rows, live.warnings]);
  const short = (text) => text.replaceAll("s3://b/", "");
  return [live.rows.map(({ s3_uri }) => short(s3_uri)), live.warnings.map(short)];
}

Deno.test("sidecars, previews and other HDUs give notes, and no warning", async () => {
  assert.deepEqual(await search(VISIT, { where: ["FILTER=F444W"] }), [["b.fits"], []]);
  assert.deepEqual(await search(VISIT, { where: ["not FILTER=F444W"] }), [["a.fits"], []]);
  const { notes } = await scan(VISIT, { where: ["FILTER=F444W"] });
  for (const routine of [/2 of 4 files lack FILTER/, /other HDUs/, /Skipped 3 objects/]) {
    assert.match(notes.join("\n"), routine);
  }
  const previews = await scan({ "a.json": "{}", "b.png": "" });
  assert.deepEqual(previews.notes, [
    "Skipped 1 object with no extension that s3peek knows: 1 .png.",
  ]);
});

Deno.test("files that could have matched give one warning, however many keywords they lack", async () => {
  const files = { ...VISIT, "c.fits": frame({ OBJECT: "M 1" }) };
  assert.deepEqual(await search(files, { where: ["FILTER=F444W and EXPTIME>1"] }), [
    ["b.fits"],
    ["1 of 5 files lacks FILTER and EXPTIME. The file is c.fits."],
  ]);
  const failsAnyway = { where: ["FILTER=F444W and OBJECT~NGC*"], keywords: ["EXPTIME"] };
  assert.deepEqual(await search(files, failsAnyway), [["b.fits"], []]);
  assert.deepEqual((await search(files, { where: ["FILTER IS NOT NULL"] }))[1], []);
});

Deno.test("other HDUs give a warning where the card was an extension's own", async () => {
  const files = { "a.fits": frame({}, { CHIP: 1 }), "b.fits": frame({}, { CHIP: 2 }) };
  for (const where of [["CHIP=2"], ["NAXIS=2"]]) {
    assert.match((await search(files, { where }))[1][0], /other HDUs that were not searched/);
  }
});

Deno.test("advice for a keyword that no file has fits the format", async () => {
  const { warnings } = await scan({ "run $(id).nc": netcdfFile({ title: "t" }) }, {
    keywords: ["QQQ", "ZZZ"],
  });
  assert.deepEqual(warnings, [
    "No file has QQQ or ZZZ. To see what one of them has: s3peek peek 'run $(id).nc'",
  ]);
  assert.match((await scan(VISIT, { keywords: ["QQQ"] })).warnings[0], /To search another HDU/);
});

Deno.test("a search that matches nothing shows what it saw, and the nearest test that matches", async () => {
  const cases = {
    "OBJECT~NGC": ["OBJECT was NGC 3324 or NGC 346.", "'OBJECT~*NGC*'"],
    "OBJECT=NGC0346": ["OBJECT was NGC 3324 or NGC 346.", "'OBJECT=NGC 346'"],
    "EXPTIME=140 and FILTER!=x": ["EXPTIME was 20 or 139.8.", "'EXPTIME=139.8 and FILTER!=x'"],
    "EXPTIME>500": ["EXPTIME was 20 or 139.8.", "'EXPTIME>=139.8'"],
  };
  for (const [condition, [seen, nearest]] of Object.entries(cases)) {
    assert.deepEqual((await scan(VISIT, { where: [condition] })).warnings, [
      `Nothing matched. ${seen} For the nearest value, use --where ${nearest}.`,
    ]);
    assert.equal((await scan(VISIT, { where: [nearest.slice(1, -1)] })).names.length > 0, true);
  }
  const many = Object.fromEntries(
    [..."123456789"].map((n) => [`${n}.fits`, frame({ EXPTIME: +n, "MJD-OBS": 60000 + +n })]),
  );
  assert.deepEqual((await search(many, { where: ["@exposure<0"] }))[1], [
    "Nothing matched. @exposure had 9 values, from 1 to 9.",
  ]);
  assert.match(
    (await search(many, { during: "1999" }))[1].join(),
    /9 values, from 2023-02-26\S+ to 2023-03-06/,
  );
  assert.match(
    (await search(VISIT, { where: ["FILTER=f444w"] }))[1].join("\n"),
    /^[^\n]*only in case[^\n]*$/,
  );
});

Deno.test("a search by position that matches nothing shows the values at that position", async () => {
  const exposure = (FILTER, CRVAL1) =>
    frame({ ...FILTER && { FILTER }, INSTRUME: "CAM" }, {
      ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 2, CRPIX2: 2 },
      ...{ CRVAL1, CRVAL2: 20, CDELT1: -1e-4, CDELT2: 1e-4 },
    });
  const files = {
    "a.fits": exposure("F277W", 10),
    "b.fits": exposure("F356W", 10),
    "far_1.fits": exposure("F200W", 90),
    "far_2.fits": exposure("F444W", 90),
  };
  const lead = "Nothing matched among the files that may hold the position.";
  for (const keyword of ["FILTER", "@filter"]) {
    assert.deepEqual(await search(files, { covers: "10 20", where: [`${keyword}=F444W`] }), [
      [],
      [`${lead} ${keyword} was F277W or F356W.`],
    ]);
    assert.deepEqual(
      await search(files, { covers: "50 20", where: [`${keyword}=F444W`] }),
      [[], []],
    );
  }
  const withBare = { ...files, "c.fits": exposure(undefined, 10) };
  assert.deepEqual((await search(withBare, { covers: "10 20", where: ["FILTER=F277W"] }))[1], [
    "1 of 3 files lacks FILTER. The file is c.fits.",
  ]);
  assert.match(
    (await search(withBare, { hdu: "1", where: ["0:FILTER=F115W"] }))[1][0],
    /^1 of 5 files lacks 0:FILTER/,
  );
  const alone = { ...files, "c.fits": exposure(undefined, 50) };
  assert.deepEqual((await search(alone, { covers: "50 20", where: ["FILTER=F444W"] }))[1], [
    "No file at the position has FILTER.",
  ]);
  // A far file would not match even in the right case.
  assert.deepEqual((await search(files, { covers: "10 20", where: ["FILTER=f444w"] }))[1], [
    `${lead} FILTER was F277W or F356W.`,
  ]);
  assert.deepEqual(await search(files, { covers: "50 20", where: ["@name~*.fits"] }), [[], []]);
  // The sidecar stays routine, though every image fails the condition before its position is tested.
  const withSidecar = { ...files, "asn.json": "{}" };
  assert.deepEqual((await scan(withSidecar, { covers: "10 20", where: ["FILTER=356"] })).warnings, [
    `${lead} FILTER was F277W or F356W. For the nearest value, use --where 'FILTER~*356*'.`,
  ]);
});

Deno.test("a box that meets no file shows where the data lie", async () => {
  const item = (bbox) => JSON.stringify({ type: "Feature", stac_version: "1.0.0", bbox });
  const files = { "a.json": item([10, 45, 11, 46]), "b.json": item([12.5, 44, 13, 45]) };
  assert.deepEqual(await search(files, { bbox: "45 10" }), [
    [],
    ["Nothing matched. The data lay within longitudes 10 to 13 and latitudes 44 to 46."],
  ]);
  assert.deepEqual(await search(files, { bbox: "10.5 45.5" }), [["a.json"], []]);
  assert.deepEqual(
    (await search({ ...files, "c.json": item([170, 0, -170, 1]) }, { bbox: "0 80" }))[1],
    [
      "Nothing matched. The data lay within longitudes -180 to 180 and latitudes 0 to 46.",
    ],
  );
});

Deno.test("default formats that hide a folder's data give a warning", async () => {
  const bands = Object.fromEntries(
    [1, 2, 3].map((n) => [`B${n}.TIF`, fixture("earth/tiff/cog.tif")]),
  );
  const scene = { ...bands, "MTL.json": "{}", "SR.json": "{}", "ST.json": "{}", "thumb.jpeg": "" };
  assert.deepEqual((await scan(scene)).warnings, [
    "Skipped 3 objects of other formats: 3 .tif. To read them too, use --format tiff.",
  ]);
  assert.equal((await search(scene, {}))[1].length, 1);
  assert.deepEqual((await scan(scene, { formats: ["json"] })).warnings, []);
  assert.match((await scan({ "a.grib": "GRIB" })).warnings.join(), /Skipped 1 object/);
});

Deno.test("what peek warns of, a scan does where it bears on the answer", async () => {
  const array = { zarr_format: 2, shape: [1], chunks: [1], dtype: "<f8", order: "C" };
  const store = below("s.zarr/", {
    ".zgroup": '{"zarr_format": 2}',
    ".zattrs": '{"title": "t"}',
    "lost/tas/.zarray": JSON.stringify(array),
  });
  assert.match(
    (await search(store, { keywords: ["@names"] }))[1].join(),
    /1 folder with no Zarr metadata/,
  );
  assert.deepEqual((await search(store, { keywords: ["title"] }))[1], []);
  const latin = { "a.json": bytesOf('{"n": 1, "who": "', new Uint8Array([0xe9]), 'tienne"}') };
  assert.match((await search(latin, { keywords: ["who"] }))[1].join(), /not UTF-8/);
  assert.deepEqual((await search(latin, { keywords: ["n"] }))[1], []);
  const padded = { "a.fits": bytesOf(frame({ N: 1 }), "junk".repeat(720)) };
  assert.match((await search(padded, { keywords: ["@names"] }))[1].join(), /is not an HDU/);
  assert.deepEqual((await search(padded, { keywords: ["N"] }))[1], []);
  const [names, [warning]] = await search({ "log.jsonl": VISIT["log.jsonl"] }, {
    where: ["level=ERROR"],
  });
  assert.deepEqual([names, warning], [
    [],
    "In 1 file, only the first record was searched. The file is log.jsonl.",
  ]);
});

Deno.test("a file that cannot be placed gives a warning only if it could have matched", async () => {
  const pointed = (element) =>
    asdfFile(`meta: {instrument: {filter: ${element}}, target: {ra: 10, dec: 20}}`);
  const files = {
    "a.asdf": asdfFile("meta: {instrument: {filter: g}, wcsinfo: {s_region: CIRCLE ICRS 10 20 1}}"),
    "b.asdf": pointed("r"),
    "c.json": "{}",
    "d.parquet": fixture("sample.parquet"),
  };
  assert.deepEqual(await search(files, { covers: "10 20", where: ["@filter=g"] }), [
    ["a.asdf"],
    [],
  ]);
  const [, warnings] = await search(files, { covers: "10 20" });
  assert.match(
    warnings.join("\n"),
    /^Cannot tell for 2 files whether the position is covered[^\n]*$/,
  );
});

Deno.test("an index repeats only the warnings that concern what is searched", async () => {
  const table = below("t/", fixtureFolder("delta"));
  const lost = Object.keys(table).filter((key) =>
    key.endsWith(".parquet") && !key.includes("_delta_log")
  );
  for (const key of lost) delete table[key];
  await using bench = await IndexBench.start({ ...table, ...below("v/", VISIT) });
  const index = await bench.index("all", "s3://b/");
  const repeated = async (locations, options) =>
    (await bench.scan(locations, { ...options, index })).warnings.filter((text) =>
      text.startsWith("When")
    );
  assert.match((await repeated([])).join("\n"), /^When the index was made: Cannot find[^\n]*$/);
  assert.equal((await repeated("s3://b/t/")).length, 1);
  assert.deepEqual([await repeated("s3://b/v/"), await repeated([], { formats: ["fits"] })], [
    [],
    [],
  ]);
});

Deno.test("ordinary searches of the demo archive find something, and warn of nothing", async () => {
  await using bench = await IndexBench.start();
  addDemoArchive(bench.server);
  const index = await bench.index("all", "s3://demo-archive/");
  const searches = [
    ["", { where: ["@exposure>500"], keywords: ["@telescope", "@filter"] }],
    ["", { where: ["@size>128M"] }],
    ["", { where: ["@name~*_cal.fits"], keywords: ["@detector"] }],
    ["", { where: ["@filter=F277W"], covers: "53.16 -27.78" }],
    ["", { where: ["@modified>2000 and @format IN (asdf, parquet)"] }],
    ["jwst/", { where: ["FILTER=F444W"] }],
    ["jwst/", { where: ["EXPTIME BETWEEN 500 AND 700 and not FILTER LIKE 'F0%'"] }],
    ["jwst/", { covers: "53.16 -27.78" }],
    ["jwst/", { during: "MJD 61000/61400" }],
    ["jwst/", { where: ["asn_type=image3"] }],
    ["roman/", { where: ["@detector=WFI01"], sort: "@start" }],
    ["roman/", { isTally: true }],
    ["scenes/", { bbox: "14.9 45.0 15.2 45.3", during: "2024-03" }],
    ["climate/", { keywords: ["title", "tas.units"] }],
    ["catalogs/", { keywords: ["@rows"] }],
    ["survey/", { hdu: "SCI,*", keywords: ["@ra", "@dec"], limit: 5 }],
  ];
  for (const [folder, options] of searches) {
    for (const source of [{}, { index }]) {
      const { rows, warnings } = await bench.scan(`s3://demo-archive/${folder}`, {
        ...options,
        ...source,
      });
      assert.deepEqual([rows.length > 0, warnings], [true, []], JSON.stringify([options, source]));
    }
  }
});
