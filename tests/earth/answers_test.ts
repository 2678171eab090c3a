/** Files that rasterio, xarray and geopandas wrote, against the answers of GDAL, PROJ and cftime. */
import assert from "node:assert/strict";
import { wrapped } from "../../src/earth/box.ts";
import { clockOf, timeText } from "../../src/formats/shared/cf/time_units.ts";
import { fixture, utf8Text } from "../support/content.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const answersIn = (name) => JSON.parse(utf8Text(fixture(`earth/${name}.json`)));

/** The answers come from a grid of 801 points each way, which stops short of a limb or a pole. */
const BY_THE_LIMB = /disk|orthographic|geostationary|modis_(edge|pole)|mollweide/;

function assertBox(name, got, wanted, within) {
  const isNear = (degrees, at) => {
    const difference = degrees - wanted[at];
    return Math.abs(
      at % 2 || Math.abs(wanted[2] - wanted[0]) === 360 ? difference : wrapped(difference),
    ) <= within;
  };
  assert.ok(got?.every(isNear), `${name}: ${got} should be ${wanted}`);
}

for (const [path, answer] of Object.entries(answersIn("answers"))) {
  Deno.test(`${path} agrees with GDAL, PROJ and cftime`, async () => {
    const name = path.split("/")[1];
    const files = { [name]: fixture(`earth/${path}`) };
    const { header, exit, data } = await read(name, files[name], { all: true });
    assert.deepEqual([exit, data.warnings], [0, []]);
    const { transform, ...rest } = answer.header ?? {};
    for (const [field, value] of Object.entries(rest)) {
      assert.deepEqual(header[field], value, field);
    }
    if (transform === null) assert.equal(header.transform, null);
    transform?.forEach((term, at) => assert.ok(Math.abs(header.transform[at] - term) < 1e-6));

    const [[start, end, box]] =
      (await scan(files, { at: name, keywords: ["@start", "@end", "@bbox"] })).values;
    if (answer.time) assert.deepEqual([start, end, header.time.start], [...answer.time, start]);
    if ("step" in answer) assert.equal(header.time.step, answer.step);
    if (!answer.box) return;
    const spansPole = answer.box[2] - answer.box[0] === 360;
    const within = BY_THE_LIMB.test(name) ? 2 : answer.within ?? (spansPole ? 0.2 : 0.01);
    assertBox(name, box, answer.box, within);
    assert.deepEqual(header.bbox, box);
    for (const [points, count] of [[answer.inside, 1], [answer.outside, 0]]) {
      for (const bbox of points ?? []) {
        const { names, notes } = await scan(files, { bbox });
        assert.equal(names.length, count, `${bbox}`);
        assert.deepEqual(notes.filter((note) => note.startsWith("Cannot")), []);
      }
    }
  });
}

Deno.test("every calendar gives cftime's dates", () => {
  const cases = answersIn("calendars");
  assert.ok(cases.length > 150);
  for (const [units, calendar, value, date] of cases) {
    const clock = clockOf(units, calendar);
    assert.equal(timeText(clock, clock.msOf(value)), date, `${value} ${units}, ${calendar}`);
  }
});

Deno.test("the day of the calendar reform follows 4 October 1582, as cftime has it", () => {
  const cases = [
    ["days since 1582-10-01", 3, "1582-10-04T00:00:00Z"],
    ["days since 1582-10-01", 4, "1582-10-15T00:00:00Z"],
    ["days since 1582-10-15", 0, "1582-10-15T00:00:00Z"],
    ["days since 1582-10-15", -1, "1582-10-04T00:00:00Z"],
    ["days since 1582-10-15", 100, "1583-01-23T00:00:00Z"],
    ["hours since 1582-10-04", 24, "1582-10-15T00:00:00Z"],
  ];
  for (const [units, value, date] of cases) {
    const clock = clockOf(units, "standard");
    assert.equal(timeText(clock, clock.msOf(value)), date, `${value} ${units}`);
  }
});
