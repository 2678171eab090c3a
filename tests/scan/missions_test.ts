import assert from "node:assert/strict";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";
import { netcdfRecords } from "../support/netcdf_builder.ts";
import { doublesParquet, parquetFile } from "../support/parquet_builder.ts";
import { scan, tally } from "../support/scan.ts";
import { zarrStore } from "../support/zarr_builder.ts";

const header = (cards) => fitsFile(primary(cards));
const valuesOf = async (file, ...keywords) =>
  (await scan({ "a.fits": file }, { keywords })).values[0];

/** The names that a live scan finds, which an index must find too. */
async function found(files, options, at = "") {
  await using bench = await IndexBench.start(files);
  const index = await bench.index("all", "s3://b/");
  const { rows } = await bench.scan(`s3://b/${at}`, options);
  assert.deepEqual((await bench.scan(`s3://b/${at}`, { ...options, index })).rows, rows);
  return rows.map(({ s3_uri }) => s3_uri.slice("s3://b/".length));
}

Deno.test("a period finds an exposure that was in progress, whichever one time it states", async () => {
  const EXPTIME = 900;
  const files = {
    "end.fits": header({ "DATE-END": "2024-03-05T10:15:00", EXPTIME }),
    "instant.fits": header({ "DATE-OBS": "2024-03-05T10:00:00" }),
    "middle.fits": header({ "DATE-AVG": "2024-03-05T10:07:30", EXPTIME }),
    "start.asdf": asdfFile(
      "meta: {exposure: {start_time: '2024-03-05T10:00:00', exposure_time: 900}}",
    ),
    "start.fits": header({ "DATE-OBS": "2024-03-05T10:00:00", EXPTIME }),
    "stated.fits": header({
      "DATE-OBS": "2024-03-05T10:00:00",
      "DATE-END": "2024-03-05T10:01:00",
      EXPTIME,
    }),
  };
  const open = ["end.fits", "middle.fits", "start.asdf", "start.fits"];
  for (const during of ["2024-03-05T10:05", "2024-03-05T10:14"]) {
    assert.deepEqual(await found(files, { during }), open);
  }
  for (const during of ["2024-03-05T09:59", "2024-03-05T10:16"]) {
    assert.deepEqual(await found(files, { during }), []);
  }
  assert.deepEqual(await valuesOf(files["start.fits"], "@end"), ["2024-03-05T10:00:00Z"]);
});

Deno.test("@filter matches the band in a long name, and no other letter", async () => {
  const bands = [
    "g",
    "g DECam SDSS c0001 4720.0 1520.0",
    "HSC-g",
    "ZTF_g",
    "g.MP9402",
    "SDSS g'",
    "g_6",
  ];
  const others = ["r DECam SDSS c0002 6415.0 1480.0", "HSC-i2", "Br-g", "gap", "Br g"];
  const files = Object.fromEntries(
    [...bands, ...others].map((FILTER, at) => [`${10 + at}.fits`, header({ FILTER })]),
  );
  assert.deepEqual(
    await found(files, { where: ["@filter=g"] }),
    Object.keys(files).slice(0, bands.length),
  );
  assert.deepEqual(await found(files, { where: ["@filter=i"] }), ["18.fits"]);
  const lines = { "a.fits": header({ FILTER: "H-alpha" }), "b.fits": header({ FILTER: "MKO H" }) };
  assert.deepEqual(await found(lines, { where: ["@filter=H"] }), ["b.fits"]);
});

Deno.test("@filter has gratings, grisms and prisms, but no mirror", async () => {
  const cases = [
    [{ OPT_ELEM: "G750M", FILTER: "Clear" }, "G750M"],
    [{ OPT_ELEM: "G130M" }, "G130M"],
    [{ FILTER: "F170LP", GRATING: "G235M" }, "F170LP+G235M"],
    [{ FILTER: "CLEAR", GRATING: "PRISM" }, "PRISM"],
    [{ FILTER: "F110W", GRATING: "MIRROR" }, "F110W"],
    [{ FILTER: "V", GRISM: "Grism_#4" }, "V+Grism_#4"],
    [{ GRATING: "NONE" }, null],
  ];
  for (const [cards, filter] of cases) {
    assert.deepEqual(await valuesOf(header(cards), "@filter"), [filter]);
  }
  const nirspec = { "a.asdf": asdfFile("meta: {instrument: {filter: F170LP, grating: G235M}}") };
  assert.deepEqual(await found(nirspec, { where: ["@filter=G235M"] }), ["a.asdf"]);
});

Deno.test("@detector and @name, and a file that its name rules out is not read", async () => {
  const files = {
    "x/a b.fits": header({ DETECTOR: "NRCA1" }),
    "x/c.fits": header({ CCDNAME: "S1" }),
  };
  const { values, log } = await scan(files, {
    where: ["@name~a*"],
    keywords: ["@name", "@detector"],
  });
  assert.deepEqual(values, [["a b.fits", "NRCA1"]]);
  assert.doesNotMatch(JSON.stringify(log), /c\.fits/);
  const folder = { "t.parquet/part-0.parquet": fixture("sample.parquet") };
  assert.equal((await scan(folder, { at: "t.parquet", where: ["@name~part*"] })).names.length, 1);
  assert.deepEqual(await found(files, { where: ["not @name~a* and @detector=S1"] }), ["x/c.fits"]);
  assert.deepEqual(await found(files, { where: ["@name=c.fits or @size<0"], sort: "@name" }), [
    "x/c.fits",
  ]);
});

Deno.test("Roman's catalogs have the fields of their data model", async () => {
  const meta = {
    "instrument.optical_element": "F158",
    "exposure.exposure_time": "139.8",
    "exposure.start_time": "2027-03-01T01:00:00.000",
  };
  const pairs = Object.entries(meta).map(([path, value]) => ({
    1: `roman.meta.${path}`,
    2: value,
  }));
  const catalog = parquetFile({
    2: [{ 4: "schema", 5: 1 }, { 1: 5, 3: 1, 4: "ra" }],
    3: 0n,
    4: [],
    5: pairs,
  });
  const { values } = await scan({ "a.parquet": catalog }, {
    keywords: ["@filter", "@exposure", "@start"],
  });
  assert.deepEqual(values, [["F158", 139.8, "2027-03-01T01:00:00Z"]]);
});

Deno.test("a mosaic's position is its pointing or its middle, and one detector's is its own", async () => {
  const chip = (name, CRVAL1, CRVAL2) =>
    image(name, [16, 16], {
      CTYPE1: "RA---TAN",
      CTYPE2: "DEC--TAN",
      CRVAL1,
      CRVAL2,
      CRPIX1: 8.5,
      CRPIX2: 8.5,
      CDELT1: -0.001,
      CDELT2: 0.001,
    });
  const plane = image("ERR", [16, 16]);
  const chips = [chip("SCI", 359.6, 0), plane, plane, chip("SCI", 0, 0), chip("SCI", 0.4, 0)];
  const pointing = { RA: 0.1, DEC: 0.2 };
  const positionOf = (...hdus) => valuesOf(fitsFile(...hdus), "@ra", "@dec");
  assert.deepEqual(await positionOf(primary(pointing), ...chips), [0.1, 0.2]);
  assert.deepEqual(await positionOf(primary(), ...chips), [0, 0]);
  assert.deepEqual(await positionOf(primary(pointing), chip("SCI", 5, 6), chip("WHT", 5, 6)), [
    5,
    6,
  ]);
  assert.deepEqual(
    await found({ "m.fits": fitsFile(primary(), ...chips) }, { where: ["@ra<0.01"] }),
    ["m.fits"],
  );
});

Deno.test("visibilities give their phase centre", async () => {
  const axes = { NAXIS: 3, NAXIS1: 0, NAXIS2: 1, NAXIS3: 1, GROUPS: true, PCOUNT: 0, GCOUNT: 0 };
  const file = header({
    ...axes,
    CTYPE2: "RA",
    CRVAL2: 237.17,
    CTYPE3: "DEC",
    CRVAL3: -44.5,
    EPOCH: 2000,
  });
  assert.deepEqual(await valuesOf(file, "@ra", "@dec"), [237.17, -44.5]);
});

Deno.test("times count from BJDREF, may be in the solar form, and never count from a placeholder", async () => {
  const events = (cards) => fitsFile(primary(), table("EVENTS", ["TIME"], 1, cards));
  // The right values are astropy's.
  const tess = { TIMEUNIT: "d", TIMESYS: "TDB", TSTART: 1325.3, BJDREFI: 2457000, BJDREFR: 0 };
  assert.deepEqual(await valuesOf(events(tess), "@start"), ["2018-07-25T19:10:50.817Z"]);
  assert.deepEqual(await valuesOf(header({ T_OBS: "2006.06.29_00:03:30.000_TAI" }), "@start"), [
    "2006-06-29T00:02:57Z",
  ]);
  assert.deepEqual(await valuesOf(header({ T_START: 123456.5 }), "@start"), [null]);
  assert.deepEqual(
    await valuesOf(events({ MJDREF: 0, TIMEUNIT: "d", TSTART: 60000.5 }), "@start"),
    ["2023-02-25T12:00:00Z"],
  );
  const zero = { MJDREFI: 0, MJDREFF: 0, TIMESYS: "TT", TSTART: 1.2e8 };
  const { values, warnings } = await scan({ "a.fits": events(zero) }, {
    keywords: ["@start", "@end"],
  });
  assert.deepEqual([values, warnings], [
    [[null, null]],
    ["In 1 file, @end and @start are unknown. In a.fits: its MJDREF is 0, which is a placeholder."],
  ]);
  assert.deepEqual(await valuesOf(events({ ...zero, "DATE-OBS": "2001-02-03" }), "@start"), [
    "2001-02-03",
  ]);
});

Deno.test("a search by position leaves out a catalog's margin, unless that is what it names", async () => {
  const leaf = "dataset/Norder=0/Dir=0/Npix=6.parquet";
  const catalog = (type) => ({
    "hats.properties": `dataproduct_type=${type}\nhats_nrows=10`,
    "partition_info.csv": "Norder,Npix\n0,6\n",
    [leaf]: doublesParquet({ ra: [149, 151], dec: [1, 3] }),
  });
  const files = {
    ...below("stars/main/", catalog("object")),
    ...below("stars/margin/", catalog("margin")),
  };
  const circle = { covers: "150 2", radius: "1m" };
  assert.deepEqual(await found(files, circle), [`stars/main/${leaf}`]);
  assert.deepEqual(await found(files, circle, "stars/margin/"), [`stars/margin/${leaf}`]);
  assert.equal((await found(files, {})).length, 2);
});

Deno.test("--format dataset finds the tables below a folder", async () => {
  const part = fixture("sample.parquet");
  const files = {
    ...below("a/delta/", fixtureFolder("delta")),
    ...below("a/iceberg/", fixtureFolder("iceberg")),
    "hive/year=2024/p.parquet": part,
    "images/visit=1/a.fits": header({}),
    "spark/_SUCCESS": "",
    "spark/part-0.parquet": part,
  };
  const { names, rows } = await scan(files, { formats: ["dataset", "fits"], keywords: ["layout"] });
  assert.deepEqual(names, ["a/delta/", "a/iceberg/", "hive/", "images/visit=1/a.fits", "spark/"]);
  assert.deepEqual(rows.filter(({ error }) => error), []);
});

Deno.test("a tally sees a grid that is flipped or shifted", async () => {
  const store = (name, values) =>
    below(`${name}.zarr/`, zarrStore({ lat: { values }, lon: { values: [1, 2] } }));
  const files = {
    ...store("a", [50, 51]),
    ...store("b", [50, 51]),
    ...store("c", [51, 50]),
    ...store("d", [50.25, 51.25]),
  };
  const { tallies } = await tally(files);
  assert.deepEqual(
    tallies.map(({ keyword, values }) => [keyword, values.map(({ value }) => value)]),
    [
      ["lat.ends", [[50, 51], [51, 50], [50.25, 51.25]]],
    ],
  );
  assert.deepEqual(await found(files, { where: ["lat.ends.0>50.5"] }), ["c.zarr/"]);
});

Deno.test("the time and the box in peek's JSON are keywords", async () => {
  const files = { "a.nc": netcdfRecords([0, 6, 12], 1), "b.nc": netcdfRecords([0, 1, 2], 1) };
  const { values, warnings } = await scan(files, { keywords: ["time.step", "time.count"] });
  assert.deepEqual([values, warnings], [[["PT6H", 3], ["PT1H", 3]], []]);
  assert.deepEqual(await found(files, { where: ["time.step=PT1H"] }), ["b.nc"]);
  const [[own, field]] =
    (await scan({ "a.tif": fixture("earth/tiff/cog.tif") }, { keywords: ["bbox", "@bbox"] }))
      .values;
  assert.deepEqual([own, own.length], [field, 4]);
});
