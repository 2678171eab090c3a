/** The place and the time of NetCDF, HDF5 and Zarr: which coordinates count, and what they cost. */
import assert from "node:assert/strict";
import { gzipSync, zstdDecompressSync } from "node:zlib";
import { below, bytesOf, fixture } from "../support/content.ts";
import { netcdfRecords } from "../support/netcdf_builder.ts";
import { read, readFolder } from "../support/read.ts";
import { scan } from "../support/scan.ts";
import { steps, zarrStore } from "../support/zarr_builder.ts";

const FIELDS = { keywords: ["@start", "@end", "@bbox"] };
const time = (values, attributes = {}, more = {}) => ({
  values,
  attributes: { units: "days since 2000-01-01", ...attributes },
  ...more,
});
const north = (values, more = {}) => ({ values, attributes: { units: "degrees_north" }, ...more });
const east = (values, more = {}) => ({ values, attributes: { units: "degrees_east" }, ...more });

async function ofStore(arrays, options = FIELDS) {
  const result = await scan(below("a.zarr/", zarrStore(arrays)), { at: "a.zarr/", ...options });
  const chunks = result.log.filter((key) => /\/[\d.]+$/.test(key)).map((key) => key.slice(9));
  return {
    ...result,
    row: result.values[0],
    chunks: chunks.sort(),
    notes: result.notes.join("\n"),
  };
}

Deno.test("peek shows the time range, its step and the box near the top", async () => {
  for (const form of ["nc", "nc4", "v2.zarr.zip", "v3.zarr.zip"]) {
    const { text, header } = await read(`a.${form}`, fixture(`earth/arrays/monthly.${form}`));
    assert.deepEqual(text.split("\n").slice(3, 5), [
      "time 2000-01-16 to 2004-12-16 · every month · 360_day calendar",
      "lon -180 to 180 · lat -90 to 90",
    ]);
    assert.equal(header.time.count, 60);
  }
});

Deno.test("only the ends of a long coordinate are read, and only where the question needs them", async () => {
  const arrays = {
    time: time(steps(0, 0.25, 1000), {}, { chunk: 10 }),
    lat: north(steps(-60, 1, 100), { chunk: 10 }),
    lon: east(steps(100, 1, 100), { chunk: 10 }),
  };
  assert.deepEqual((await ofStore(arrays, { during: "2000" })).chunks, ["time/0", "time/99"]);
  const { chunks, row } = await ofStore(arrays, { bbox: "-170 0" });
  assert.deepEqual([chunks, row], [["lat/0", "lat/9", "lon/0", "lon/9"], [[
    99.5,
    -60.5,
    -160.5,
    39.5,
  ]]]);
  for (const keywords of [["time.units"], ["@names", "@rows", "@filter"]]) {
    assert.deepEqual((await ofStore(arrays, { keywords })).chunks, []);
  }
  const [plain, picked] = await Promise.all(
    [[], ["time"]].map((keywords) => readFolder(zarrStore(arrays), { keywords })),
  );
  assert.deepEqual([plain.header.time.step, plain.roundTrips - picked.roundTrips], ["PT6H", 1]);
});

Deno.test("classic NetCDF's records cost one more round trip, or else one pass if it is compressed", async () => {
  const { header, requests, roundTrips } = await read(
    "a.nc",
    netcdfRecords(steps(0, 3, 2000), 1e6),
  );
  assert.deepEqual([header.time.end, header.time.step], ["2024-09-06T21:00:00Z", "PT3H"]);
  assert.deepEqual([requests, roundTrips], [4, 2]);
  const packed = gzipSync(bytesOf(netcdfRecords([5, 1, 90, 2, 3, 4], 20_000)));
  assert.deepEqual((await scan({ "a.nc.gz": packed }, FIELDS)).values, [[
    "2024-01-01T01:00:00Z",
    "2024-01-04T18:00:00Z",
    null,
  ]]);
  const { text, header: brief } = await read("a.nc.gz", packed);
  assert.ok(!brief.time && text.includes("With --all, peek reads the coordinates"));
});

Deno.test("ends that are missing or out of order have the whole coordinate read, within a limit", async () => {
  const unfinished = [...steps(0, 1, 40), 9.969209968386869e36];
  const { values } = await scan({ "a.nc": netcdfRecords(unfinished, 1e5) }, FIELDS);
  assert.equal(values[0][1], "2024-01-02T15:00:00Z");
  assert.equal((await read("a.nc", netcdfRecords(unfinished, 1e5))).roundTrips, 2);
  const { notes } = await scan({ "a.nc": netcdfRecords([...steps(0, 1, 5000), 0], 1e5) }, {
    during: "2024",
  });
  assert.match(notes.join(), /Cannot tell for 1 file .* from too many records/);
  const lons = [...steps(-180, 1, 20), ...steps(150, 1, 30)];
  const { row } = await ofStore({ lat: north([0, 1]), lon: east(lons, { chunk: 5 }) });
  assert.deepEqual(row[2], [149.5, -0.5, -160.5, 1.5]);
});

Deno.test("a peek of NetCDF-4 spends at most two more round trips, and a scan what it takes", async () => {
  const shown = [];
  for (const count of [40, 5000]) {
    const bytes = zstdDecompressSync(fixture(`earth/scattered_${count}.nc4.zst`));
    const plain = await read("a.nc", bytes);
    const without = await read("a.nc", bytes, { keywords: ["*"] });
    assert.ok(plain.roundTrips <= without.roundTrips + 2);
    shown.push([plain.header.time?.end, plain.text.includes("With --all, peek reads")]);
    const { values, bytes: fetched } = await scan({ "a.nc": bytes }, FIELDS);
    assert.equal(Date.parse(values[0][1]), Date.UTC(2020, 0, count));
    assert.ok(fetched < bytes.length / 4);
  }
  assert.deepEqual(shown, [["2020-02-09T00:00:00Z", false], [undefined, true]]);
});

Deno.test("the time is the one that the data are for, and not any variable that holds dates", async () => {
  const scalar = { dimensions: [] };
  const cases = [
    [{
      time: time([1, 2], { standard_name: "forecast_reference_time" }),
      valid_time: time([5, 6], { standard_name: "time" }, { dimensions: ["time"] }),
    }, ["06", "07"]],
    [{ reftime: time([3], {}, scalar) }, ["04", "04"]],
    [{ time: time([1, 2]), first_frost: time([20, 25], {}, { dimensions: ["time"] }) }, [
      "02",
      "03",
    ]],
    [{ "a/time": time([4, 5]), "b/time": time([1, 2]) }, ["02", "06"]],
    [{ first_frost: time([20, 25], {}, { dimensions: ["x"] }) }, [undefined, undefined]],
    [{ time: time([0, 1], {}, { metadata: { fill_value: 0 } }) }, ["01", "02"]],
    ...[
      "20000107",
      "2000/01/07 0:0",
      "2000-01-07-00-00-00",
      "2000-1-7_00:00:00 (standard)",
      "2000-01-07-T00:00:00Z",
    ]
      .map((date) => [{ time: time([0], { units: `Days since ${date}` }) }, ["07", "07"]]),
    [{ time: time([20000105.5], { units: "day as %Y%m%d.%f" }) }, ["05", "05"]],
    [{ time: time([0], { units: "hours since 2000-01-09 20:00:00 -6:00" }) }, ["10", "10"]],
  ];
  for (const [arrays, days] of cases) {
    const { row } = await ofStore(arrays);
    assert.deepEqual(
      row.slice(0, 2).map((text) => text?.slice(8, 10)),
      days,
      Object.keys(arrays).join(),
    );
  }
});

Deno.test("a time that cannot be worked out is no answer, and has its reason", async () => {
  const reasons = [
    [time([1], { units: "months since 2000-01-01" }), "its times are in months"],
    [time([1], { calendar: "none" }), "its calendar, none, is not known"],
    [time([1], { units: "days since 0000-01-01" }), "count from a date that its calendar lacks"],
    [time([1], { units: "days since 2001-02-29" }), "count from a date that its calendar lacks"],
    [time([1], { units: "days since launch" }), "or that cannot be read"],
    [time([1], { units: "hours" }), "name no date to count from"],
    [time([1e30]), "has values that are not dates"],
    [time([NaN, NaN]), "has only missing values"],
    [time([], {}, { shape: [9], metadata: { fill_value: 0 } }), "a chunk of its time is missing"],
    [
      time([1], {}, { metadata: { compressor: { id: "pcodec" } } }),
      "stored with pcodec, which is not known",
    ],
    [time([1], {}, { metadata: { compressor: { id: "zlib" } } }), "its time cannot be decoded"],
  ];
  for (const [array, reason] of reasons) {
    const { names, notes } = await ofStore({ time: array }, { during: "../.." });
    assert.deepEqual(names, []);
    assert.match(
      notes,
      new RegExp(`Cannot tell for 1 file whether the time overlaps: .*${reason}`),
    );
  }
  const { notes } = await scan({ "a.nc": fixture("earth/arrays/zstd.nc4") }, { during: "2020" });
  assert.match(notes.join(), /Cannot tell .* its time is stored with zstd, which is not known/);
});

Deno.test("a place that cannot be worked out is no answer, and has its reason", async () => {
  const axis = (name) => ({
    values: [0, 1000],
    attributes: { standard_name: `projection_${name}_coordinate` },
  });
  const mapped = (attributes) => ({
    x: axis("x"),
    y: axis("y"),
    crs: { dimensions: [], attributes },
  });
  const swath = { dimensions: ["row", "column"], shape: [3000, 1000] };
  const reasons = [
    [{ x: axis("x"), y: axis("y") }, "have no grid mapping"],
    [mapped({ grid_mapping_name: "healpix" }), "its grid mapping, healpix, is not known"],
    [mapped({ grid_mapping_name: "sinusoidal" }), "lacks a parameter"],
    [{ lat: north([1, 2]) }, "no longitudes and latitudes that belong together"],
    [{ lat: north([4e6, 5e6]), lon: east([1, 2]) }, "are not on the Earth"],
    [{ lat: north([], swath), lon: east([], swath) }, "is over 2,000,000 numbers"],
  ];
  for (const [arrays, reason] of reasons) {
    const { names, notes } = await ofStore(arrays, { bbox: "-180 -90 180 90" });
    assert.deepEqual(names, []);
    assert.match(notes, new RegExp(`Cannot tell for 1 file whether the box overlaps: .*${reason}`));
  }
  // A satellite's own position is not where its image lies.
  const below = { dimensions: [] };
  const sinusoidal = mapped({
    grid_mapping_name: "sinusoidal",
    longitude_of_projection_origin: 50,
  });
  const { row } = await ofStore({ ...sinusoidal, lat: north([9], below), lon: east([9], below) });
  assert.deepEqual(row[2].map(Math.round), [50, -0, 50, 0]);
});
