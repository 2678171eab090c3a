import assert from "node:assert/strict";
import { timeInKey } from "../../src/scan/names/mod.ts";
import { fixture } from "../support/content.ts";
import { ok, serverTest } from "../support/expect.ts";
import { IndexBench } from "../support/indexing.ts";
import { netcdfRecords } from "../support/netcdf_builder.ts";
import { KEY, Pty } from "../support/pty.ts";
import { scan } from "../support/scan.ts";
import { geoTags, tiffFile } from "../support/tiff_builder.ts";

const scene = () => tiffFile([{ tags: { 256: 9, 257: 9, ...geoTags(4326, 0, 0, 1) } }]);
const LANDSAT = "LC08_L2SP_044034_20210508_20210518_02_T1_SR_B4.TIF";

/** Each is a key, its start, and its end where that differs. The days of the year are Python's. */
const NAMES = `
${LANDSAT} 2021-05-08
c2/2021/044/034/LE07_CU_003009_19990702_20210426_02_QA.TIF 1999-07-02
LC80440342020060LGN00_B1.TIF 2020-02-29
HLS.L30.T10SEG.2021128T184502.v2.0.B04.tif 2021-05-08T18:45:02Z
S2B_MSIL2A_20240305T095029_N0510_R079_T33TVL_20240305T140102.SAFE/MTD.json 2024-03-05T09:50:29Z
S2A_OPER_MSI_L1C_20160102T030405_R008_V20151231T101010_20151231T101020.xml 2015-12-31T10:10:10Z 2015-12-31T10:10:20Z
33/T/VL/2024/3/S2B_33TVL_20240305_0_L2A/B04.tif 2024-03-05
T33TVL_20240305T095029_B04_10m.tif 2024-03-05T09:50:29Z
s1a-iw-grd-vv-20210508t020304-20210508t020329-037790-0475c1-001.tiff 2021-05-08T02:03:04Z 2021-05-08T02:03:29Z
S3A_OL_1_EFR____20210508T101010_20210508T101310_20210509T150000_0179.SEN3/Oa01.nc 2021-05-08T10:10:10Z 2021-05-08T10:13:10Z
S5P_OFFL_L2__NO2____20210721T154600_20210721T172730_19543_02_020200_20210723T081000.nc 2021-07-21T15:46:00Z 2021-07-21T17:27:30Z
MOD09GA.A2021128.h08v05.061.2021130031122.tif 2021-05-08
MYD04_L2.A2021128.2355.061.2021129153000.nc 2021-05-08T23:55:00Z 2021-05-08T23:59:59Z
MOD13Q1.A2021353.h08v05.061.2022005031122.tif 2021-12-19 2022-01-03
MOD11A2.A2021121.h08v05.061.2021130031122.tif 2021-05-01 2021-05-08
MCD64A1.A2020032.h08v05.061.2021130031122.tif 2020-02-01 2020-02-29
MCD12Q1.A2021001.h08v05.061.2022216031122.tif 2021-01-01 2021-12-31
AQUA_MODIS.20210501_20210531.L3m.MO.CHL.nc 2021-05-01 2021-05-31
2021/128/18/OR_ABI-L2-CMIPC-M6C13_G16_s20211281801172_e20211281803557_c20211281804050.nc 2021-05-08T18:01:17Z 2021-05-08T18:03:55Z
JRR-AOD_v2r3_j01_s202105081801172_e202105081802417_c202105081840000.nc 2021-05-08T18:01:17Z 2021-05-08T18:02:41Z
SVM05_npp_d20210508_t2359172_e0000414_b49385_c20210509010000000000_noac.h5 2021-05-08T23:59:17Z 2021-05-09T00:00:41Z
v20190308/tas_Amon_CESM2_historical_r1i1p1f1_gn_185001-201402.nc 1850-01-01 2014-02-28
tas_day_UKESM1_piControl_r1i1p1f2_gn_00010101-01000230.nc 0001-01-01 0100-02-30
pr_3hr_X_ssp585_r1i1p1f1_gr_201501010130-201512312230.nc 2015-01-01T01:30:00Z 2015-12-31T22:30:00Z
cru_ts4.07.1901_2022.nc 1901-01-01 2022-12-31
e5.oper.an.sfc.128_167_2t.ll025sc.2021050100_2021053123.nc 2021-05-01T00:00:00Z 2021-05-31T23:00:00Z
era5_t2m_202105.nc 2021-05-01 2021-05-31
ERA5-Land_2020_02.nc 2020-02-01 2020-02-29
era5/2021/05/data/air_temperature_at_2_metres.nc 2021-05-01 2021-05-31
era5.2021.nc 2021-01-01 2021-12-31
sst_2024-03-05.nc 2024-03-05
sst20240305_v20240401.nc 2024-03-05
chirps-v2.0.2024.03.05.tif 2024-03-05
wrfout_d01_2024-03-05_06:00:00 2024-03-05T06:00:00Z
log_2024-03-05T06-30-15Z.json 2024-03-05T06:30:15Z
20240305090000-JPL-L4_GHRSST-SSTfnd-MUR-GLOB-v02.0-fv04.1.nc 2024-03-05T09:00:00Z
trips_2024-03.parquet 2024-03-01 2024-03-31
a_2024-03-05_to_2024-03-09.csv 2024-03-05 2024-03-09
year=2024/month=3/day=5/part-0.parquet 2024-03-05
year=2024/site=x/month=02/part-0.parquet 2024-02-01 2024-02-29
year=2024/part-0.parquet 2024-01-01 2024-12-31
dt=2024-03-09/ingest_date=2024-04-01/part-0.parquet 2024-03-09
2024/03/05/a.zarr/ 2024-03-05`;

Deno.test("names give their times", () => {
  for (const line of NAMES.trim().split("\n")) {
    const [key, start, end = start] = line.split(" ");
    const time = timeInKey(key);
    assert.deepEqual([key, time?.start, time?.end], [key, start, end]);
  }
});

Deno.test("a name that could mean two dates is not guessed, and a number is no date", () => {
  for (
    const key of [
      "03-04-2024.tif",
      "a_20240305_run_20240401.nc",
      "snow_2010-11.nc",
      "b_20240401_20240305.nc",
    ]
  ) {
    assert.equal(typeof timeInKey(key), "string", key);
  }
  const plain =
    "a_240305.nc a_201205.nc tile_2024.tif v20190308/a.nc a_20241305.nc a_20230229.nc " +
    "jw02736001001_02101_00001.fits 2021/044/034/a.tif 2024/a.nc 9f3a20240305.nc MOD09GA.A2021366.h08.tif";
  for (const key of plain.split(" ")) assert.equal(timeInKey(key), undefined, key);
});

const months = Object.fromEntries(
  ["01", "02", "03"].map((
    month,
  ) => [`tas_r1i1p1_2024${month}-2024${month}.nc`, netcdfRecords([0, 1, 2, 3, 4], 1e5)]),
);

Deno.test("files that their names rule out are not read, and the others need no coordinates", async () => {
  for (const options of [{ during: "2024-02-29T12:00" }, { where: ["@start=2024-02"] }]) {
    const { names, log, warnings } = await scan(months, {
      ...options,
      timeFromName: true,
      formats: ["all"],
    });
    assert.deepEqual([names, warnings], [["tas_r1i1p1_202402-202402.nc"], []]);
    assert.deepEqual(log.filter((line) => line.includes(".nc")), ["t/tas_r1i1p1_202402-202402.nc"]);
  }
});

const FILES = {
  [LANDSAT]: scene(),
  "03-04-2021.tif": scene(),
  "a_2021050818.tif": scene(),
  "b.tif": scene(),
  "own.nc": fixture("evidence/month_stated.nc"),
  "renamed_2021-05-08.nc": fixture("evidence/stale_coverage.nc"),
};

Deno.test("a name's time comes first, a file keeps its own where its name has none, and a warning gives the flag", async () => {
  const found = (during) => scan(FILES, { during, timeFromName: true });
  assert.deepEqual((await found("2021-05-08T18:40")).names, [
    LANDSAT,
    "a_2021050818.tif",
    "renamed_2021-05-08.nc",
  ]);
  const { names, warnings } = await found("2022-06");
  assert.deepEqual(names, ["own.nc"]);
  assert.match(
    warnings.join(),
    /could mean more than one date. The file is 03-04.*no time is stated. The file is b.tif/,
  );
  assert.doesNotMatch(warnings.join(), /--time-from-name/);
  for (const options of [{ during: "2021" }, { keywords: ["@start"], formats: ["tiff"] }]) {
    assert.match((await scan(FILES, options)).warnings.join(), /add --time-from-name/);
    const { warnings } = await scan({ "b.tif": scene() }, options);
    assert.doesNotMatch(warnings.join(), /--time-from-name/);
  }
});

Deno.test("an index gives the same rows and warnings", async () => {
  await using bench = await IndexBench.start({ ...FILES, ...months });
  const index = await bench.index("a.parquet", "s3://b/");
  const questions = [
    { during: "2021-05-08T18:40" },
    { during: "2022/2024-02" },
    { where: ["@end<2024-02"], sort: "@start" },
    { keywords: ["@start", "@end"], hdu: "*" },
    { keywords: ["@start"], isTally: true },
  ];
  for (const question of questions) {
    for (const timeFromName of [true, false]) {
      const options = { ...question, timeFromName, formats: ["all"] };
      const [live, indexed] = [
        await bench.scan("s3://b/", options),
        await bench.scan([], { ...options, index }),
      ];
      assert.deepEqual([options, indexed.rows, indexed.warnings], [
        options,
        live.rows,
        live.warnings,
      ]);
    }
  }
});

serverTest("the command and the browser take the flag", async ({ server, sandbox }) => {
  server.bucket("b").put(LANDSAT, scene());
  const args = ["scan", "s3://b/", "--during", "2021-05", "--time-from-name", "--uris"];
  assert.equal(await ok(sandbox.run(args)), `s3://b/${LANDSAT}\n`);
  await using pty = await Pty.start(sandbox, ["s3://b/"]);
  await pty.waitFor("LC08");
  await pty.press(["F", "during 2021-05 --time-from-name", KEY.enter], "2021-05-08");
});
