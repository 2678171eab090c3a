import assert from "node:assert/strict";
import { asdfFile } from "../support/asdf_builder.ts";
import { fixture } from "../support/content.ts";
import { json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { netcdfFile } from "../support/netcdf_builder.ts";
import { doublesParquet } from "../support/parquet_builder.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";

/** Checks some fields of a file, and gives the scan's notes. */
async function check(body, expected, name = "a.fits") {
  const keywords = Object.keys(expected).map((field) => `@${field}`);
  const { values: [values], notes } = await scan({ [name]: body }, { keywords });
  const rounded = values.map((value) => typeof value === "number" ? +value.toFixed(5) : value);
  assert.deepEqual(
    Object.fromEntries(Object.keys(expected).map((key, at) => [key, rounded[at]])),
    expected,
  );
  return notes;
}

const tan = (ra, dec) => ({
  ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: ra, CRVAL2: dec },
  ...{ CRPIX1: 5.5, CRPIX2: 5.5, CD1_1: -0.001, CD2_2: 0.001 },
});

// The times and positions that need a conversion are astropy's.
const MISSIONS = {
  "HST": [
    fitsFile(
      primary({
        ...{ TELESCOP: "HST", INSTRUME: "ACS", TARGNAME: "NGC104", DATE: "2020-01-01" },
        ...{ RA_TARG: 5.655, DEC_TARG: -72.07, FILTER1: "CLEAR1L", FILTER2: "F814W" },
        ...{ "DATE-OBS": "2005-03-07", "TIME-OBS": "06:51:26", EXPEND: 53436.25 + 1 / 16 },
        EXPTIME: [400, "exposure duration (seconds)--calculated"],
      }),
      image("SCI", [10, 10], tan(5.63, -72.05)),
    ),
    {
      ...{ telescope: "HST", instrument: "ACS", target: "NGC104", filter: "F814W", exposure: 400 },
      ...{ start: "2005-03-07T06:51:26Z", end: "2005-03-07T07:30:00Z", ra: 5.63, dec: -72.05 },
    },
  ],
  "JWST": [
    fitsFile(
      primary({
        ...{ TELESCOP: "JWST", FILTER: "F322W2", PUPIL: "F323N", TARGPROP: "M-16", TIMESYS: "UTC" },
        ...{ EXPOSURE: ["1", "Exposure request number"], EFFEXPTM: [289.893, "[s] Effective"] },
        ...{ "DATE-OBS": "2022-08-14", "DATE-BEG": "2022-08-14T10:05:03.250" },
        ...{ "DATE-END": "2022-08-14T10:09:53.143", TARG_RA: 274.73, TARG_DEC: -13.85 },
      }),
      table("EXTRACT1D", ["WAVELENGTH", "FLUX"], 7),
    ),
    {
      ...{ filter: "F322W2+F323N", target: "M-16", exposure: 289.893, ra: 274.73, dec: -13.85 },
      ...{ start: "2022-08-14T10:05:03.250Z", end: "2022-08-14T10:09:53.143Z", rows: 7 },
      names: ["PRIMARY", "EXTRACT1D", "WAVELENGTH", "FLUX"],
    },
  ],
  "TESS": [
    fitsFile(
      primary({ TELESCOP: "TESS", RA_OBJ: [84.29, "[deg] right ascension"], DEC_OBJ: -80.47 }),
      image("CAL", [10, 10], {
        ...{ EXPOSURE: [0.0165, "[d] time on source"], LIVETIME: 0.0165, TIMEUNIT: "d" },
        ...{
          TIMESYS: "TDB",
          "DATE-OBS": ["2018-07-25T19:29:42.708", "TSTART as UTC calendar date"],
        },
        "DATE-END": "2018-07-25T19:59:42.708Z",
      }),
    ),
    {
      ...{ exposure: 1425.6, ra: 84.29, dec: -80.47 },
      ...{ start: "2018-07-25T19:29:42.708Z", end: "2018-07-25T19:59:42.708Z" },
    },
  ],
  "Chandra": [
    fitsFile(
      primary(),
      table("EVENTS", ["time"], 3, {
        ...{ TELESCOP: "CHANDRA", EXPTIME: [3.2, "[s]"], EXPOSURE: [49000, "[s] Exposure time"] },
        ...{ TIMESYS: "TT", MJDREF: 50814, TSTART: 570218309.5, "DATE-END": "2016-01-27T12:34:24" },
        ...{ RA_PNT: 250.5, DEC_PNT: 39.8 },
      }),
    ),
    {
      ...{ telescope: "CHANDRA", exposure: 49000, rows: 3, ra: 250.5 },
      ...{ start: "2016-01-26T17:57:21.316Z", end: "2016-01-27T12:33:15.816Z" },
    },
  ],
  "Euclid": [
    fitsFile(
      primary({
        ...{ TELESCOP: "Euclid", INSTRUME: "NISP", FWA_POS: "J", GWA_POS: "OPEN", EXPTIME: 87.2 },
        ...{ "MJD-OBS": 60400.25, RA: 269.7, DEC: 66 },
      }),
      image("DET11.SCI", [10, 10], tan(269.1, 65.8)),
    ),
    { filter: "J", exposure: 87.2, start: "2024-03-31T06:00:00Z", end: "2024-03-31T06:00:00Z" },
  ],
  "SPHEREx": [
    fitsFile(
      primary({ VERSION: "6.4" }),
      image("IMAGE", [10, 10], {
        ...{ XPOSURE: [113.58, "[s]"], "DATE-OBS": "2025-06-01T03:00:00.500", "MJD-END": 60827.25 },
        ...tan(10, 20),
      }),
    ),
    { exposure: 113.58, start: "2025-06-01T03:00:00.500Z", end: "2025-06-01T06:00:00Z", ra: 10 },
  ],
  "ZTF": [
    fitsFile(primary({
      ...{ TELESCOP: "Palomar 48-inch", FILTER: "ZTF_r", EXPTIME: 30, EXPOSURE: 30 },
      ...{ SHUTOPEN: "2019-04-01T05:00:00.250", SHUTCLSD: "2019-04-01T05:00:30.250" },
      ...{ RA: "10:00:00.0", DEC: "-00:30:00" },
    })),
    { filter: "ZTF_r", exposure: 30, end: "2019-04-01T05:00:30.250Z", ra: 150, dec: -0.5 },
  ],
  "ESO": [
    fitsFile(primary(
      { TELESCOP: "ESO-VLT-U4", EXPTIME: 10, "DATE-OBS": "2019-01-02T03:04:05.6", RADECSYS: "FK5" },
      "HIERARCH ESO INS FILT1 NAME = 'Ks'",
      "HIERARCH ESO INS FILT2 NAME = 'OPEN'",
      "HIERARCH ESO OBS TARG NAME = 'CDFS'",
    )),
    { filter: "Ks", target: "CDFS", start: "2019-01-02T03:04:05.600Z", ra: null },
  ],
  "a plate": [
    fitsFile(primary({
      ...{ EXPOSURE: [70, "Exposure time minutes"], "DATE-OBS": "11/03/76", EQUINOX: 1950 },
      ...{ OBJCTRA: "12 00 00", OBJCTDEC: "+30 00 00" },
    })),
    { exposure: 4200, start: "1976-03-11", end: "1976-03-11", ra: 180.63975, dec: 29.72165 },
  ],
};

for (const [mission, [body, expected]] of Object.entries(MISSIONS)) {
  Deno.test(`the common fields of ${mission}, and peek's summary with them`, async () => {
    await check(body, expected);
    const { text, data } = await read("a.fits", body);
    const { values: [[exposure, start]] } = await scan({ "a.fits": body }, {
      keywords: ["@exposure", "@start"],
    });
    assert.ok(text.includes(`exposure ${exposure} s · date ${start}\n`), text);
    assert.ok(data.headers.some(({ summary }) => summary?.exposure === String(exposure)));
  });
}

Deno.test("the common fields of Roman's exposures and mosaics, and of JWST's ASDF", async () => {
  const array = "!core/ndarray-1.0.0 {source: 0, datatype: float32, shape: [2, 2]}";
  await check(
    asdfFile(`roman:
  data: ${array}
  dq: ${array}
  meta:
    telescope: ROMAN
    instrument: {name: WFI, optical_element: F158}
    wcsinfo: {ra_ref: 1, dec_ref: 1, s_region: POLYGON ICRS 359 -1 3 -1 3 1 359 1 359 -1}
    exposure:
      exposure_time: !unit/quantity-1.1.0 {value: 2.5, unit: min}
      start_time: !time/time-1.1.0 '2027-06-01T05:00:00.000'
      end_time: !time/time-1.1.0 {value: '2027-06-01T05:03:07', scale: tai}`),
    {
      ...{ instrument: "WFI", filter: "F158", exposure: 150, ra: 1, dec: 0, names: ["data", "dq"] },
      ...{ start: "2027-06-01T05:00:00Z", end: "2027-06-01T05:02:30Z", rows: null },
    },
    "a.asdf",
  );
  await check(
    asdfFile(
      "roman: {meta: {basic: {time_first_mjd: 60000.5}, wcsinfo: {ra_ref: 9, dec_ref: 9, ra_center: 8, dec_center: 7}}}",
    ),
    { start: "2023-02-25T12:00:00Z", ra: 8, dec: 7 },
    "a.asdf",
  );
  await check(
    asdfFile(
      "meta: {observation: {date: '2022-08-14', time: '10:05:03'}, target: {ra: 4, dec: 5}}",
    ),
    { start: "2022-08-14T10:05:03Z", ra: 4 },
    "a.asdf",
  );
});

Deno.test("an exposure is converted from its stated unit, and is null where that is unknown", async () => {
  const known = [
    [{ EXPTIME: [250, "[ms] exposure"] }, 0.25],
    [{ EXPTIME: [2, "Exposure (min)"] }, 120],
    [{ EXPTIME: [2, "min of the two exposures"] }, 2],
    [{ EXPTIME: "1.5 h" }, 5400],
    [{ XPOSURE: 0.5, TIMEUNIT: "d" }, 43_200],
    [{ EXPTIME: 900, EXPOSURE: 123_456 }, 900],
    [{ EXPTIME: 3.2, LIVETIME: 5000 }, 5000],
    [{ EXPTIME: -1, XPOSURE: 7 }, 7],
  ];
  for (const [cards, exposure] of known) await check(fitsFile(primary(cards)), { exposure });
  const unknown = [
    [{ EXPTIME: [3, "[frames]"] }, /EXPTIME, frames, is not a known unit/],
    [{ EXPOSURE: 3, TIMEUNIT: "tick" }, /tick, is not a known unit/],
    [{ EXPTIME: 3, TIMEUNIT: "d" }, /EXPTIME states no unit/],
    [{ EXPOSURE: 70, PLATEID: "A1" }, /EXPOSURE states no unit/],
    [{ EXPTIME: 3.2, HDUCLAS1: "EVENTS" }, /one frame/],
  ];
  for (const [cards, reason] of unknown) {
    const body = fitsFile(primary(cards));
    assert.match((await check(body, { exposure: null })).join(), reason);
    const { text, header } = await read("a.fits", body);
    assert.deepEqual([reason.test(text), header.summary?.exposure], [true, undefined]);
  }
});

Deno.test("times are in UTC, and the date of writing is not one", async () => {
  const cases = [
    [{ DATE: "2024-01-01T00:00:00" }, null],
    [{ "MJD-OBS": 0 }, null],
    [{ "DATE-OBS": "2024-03-01T12:00:00", TIMESYS: "LOCAL" }, null],
    [{ "DATE-OBS": "2024-03-01", "MJD-OBS": 60370.75 }, "2024-03-01T18:00:00Z"],
    [{ "DATE-OBS": "2024-03-01T12:00:00+02:00" }, "2024-03-01T10:00:00Z"],
    [{ "DATE-END": "2024-03-01T12:00:00" }, "2024-03-01T12:00:00Z"],
    [{ JD: 2460371 }, "2024-03-01T12:00:00Z"],
    [{ "DATE-OBS": "2017-01-01T00:00:35", TIMESYS: "TAI" }, "2016-12-31T23:59:59Z"],
    [{ "DATE-OBS": "2017-01-01T00:00:37", TIMESYS: "TAI" }, "2017-01-01T00:00:00Z"],
    [{ "DATE-OBS": "2024-03-01T12:00:18", TIMESYS: "GPS" }, "2024-03-01T12:00:00Z"],
    [{ MJDREFI: 60370, MJDREFF: 0.25, TSTART: 0.25, TIMEUNIT: "d" }, "2024-03-01T12:00:00Z"],
  ];
  for (const [cards, start] of cases) await check(fitsFile(primary(cards)), { start, end: start });
  const ambiguous = fitsFile(primary({ "DATE-OBS": "01/03/2024" }));
  assert.match(
    (await check(ambiguous, { start: null })).join(),
    /01\/03\/2024, is not a date in a known form/,
  );
});

Deno.test("tables, arrays and documents give the fields that they can", async () => {
  const acdd = { instrument: "ABI", time_coverage_start: "2024-03-01T12:00:00Z" };
  const cases = [
    ["a.parquet", doublesParquet({ ra: [0, 1], b: [0, 1] }), {
      rows: 10,
      names: ["ra", "b"],
      ra: null,
    }],
    ["a.csv", `a,b\n${"1,2\n".repeat(30_000)}`, { format: "csv", rows: 30_000, names: ["a", "b"] }],
    ["a.jsonl", '{"a":1}\n'.repeat(30_000), { rows: 30_000, names: ["a"], size: 240_000 }],
    ["a.json", '{"filter":"r","exposure":3}', { filter: "r", exposure: null, rows: null }],
    ["a.nc", netcdfFile(acdd, { t: {} }), {
      names: ["t"],
      instrument: "ABI",
      end: acdd.time_coverage_start,
    }],
    ["a.fits", fitsFile(primary(), image("A", [9]), table("B", ["x"], 4)), { rows: 4 }],
  ];
  for (const [name, body, expected] of cases) await check(body, expected, name);
});

Deno.test("a filter matches whole or by element, and names match if any does", async () => {
  const files = {
    "a.fits": fitsFile(primary({ FILTER: "F322W2", PUPIL: "F323N" }), table("CAT", ["ra"], 1)),
    "b.fits": fitsFile(primary({ FILTER: "F322W2", PUPIL: "CLEAR" })),
    "c.parquet": doublesParquet({ ra: [0, 1] }),
    "d.json": '{"@id": "x"}',
  };
  const cases = {
    "@filter=F323N": "a",
    "@FILTER=F322W2+F323N": "a",
    "@filter=F322W2": "ab",
    "@filter!=F323N": "b",
    "@names=ra": "ac",
    "@names!=ra": "bd",
    "@names~c*": "a",
    "@names!~c*": "bcd",
    "@format=parquet or @size<20": "cd",
    "@id=x": "d",
  };
  for (const [condition, expected] of Object.entries(cases)) {
    const { names } = await scan(files, { where: [condition] });
    assert.equal(names.map(([letter]) => letter).join(""), expected, condition);
  }
});

serverTest(
  "each heading of the default table is a keyword that gives its column",
  async (given) => {
    const { bucket, sandbox } = given;
    const names = ["sample.fits", "sample.asdf", "sample.parquet", "stars.vot", "arrays/cdf1.nc"];
    for (const name of names) {
      bucket.put(name, fixture(name));
      const uri = `s3://b/${name}`;
      const table = await ok(sandbox.run(["scan", uri]));
      const flags = table.split("\n")[0].split(/ +/).slice(1).flatMap((title) => ["-k", title]);
      assert.equal(await ok(sandbox.run(["scan", uri, ...flags])), table);
    }
    const [{ values }] = await json(
      sandbox.run(["scan", "s3://b/stars.vot", "-k", "@modified", "-o", "json"]),
    );
    assert.deepEqual(values, { "@modified": "2026-01-15T12:00:00Z" });
  },
);
