import assert from "node:assert/strict";
import * as fc from "fast-check";
import { isoTime } from "../../src/base/units.ts";
import { timelineLines } from "../../src/cli/render/timeline.ts";
import { textOfLine } from "../../src/cli/render/line.ts";
import { periodOf } from "../../src/summary/period.ts";
import { Times } from "../../src/summary/times.ts";

const [HOUR, DAY] = [3_600_000, 86_400_000];
const range = (count, without = []) =>
  Array.from({ length: count }, (_, at) => at).filter((at) => !without.includes(at));
const month = (at, day = 1) => isoTime(Date.UTC(2020, at, day));
const later = (ms) => isoTime(Date.UTC(2020, 0, 1) + ms);

/** Files are a name, a start, and perhaps an end and bounds. */
function timesOf(files, names = [], timeFromName = false) {
  const times = new Times(timeFromName);
  for (const name of names) times.addName(`s3://b/${name}`);
  for (const [name, start, end = null, bounds] of files) {
    times.addHeader({ uri: `s3://b/${name}`, period: periodOf(start, end, bounds) });
  }
  return times.finish({ names: true, headers: true });
}
const wordsOf = (...given) =>
  timelineLines(timesOf(...given), "s3://b/", { width: 80, maxItems: 9 }).slice(2).map(textOfLine);

Deno.test("a missing month is found however the files state their months", () => {
  const forms = [
    (at) => [month(at)],
    (at) => [month(at, 16)],
    (at) => [month(at + 1, 0)],
    (at) => [month(at), month(at + 1, 0)],
    (at) => [month(at).slice(0, 10), month(at + 1, 0).slice(0, 10)],
    (at) => [month(at), isoTime(Date.UTC(2020, at + 1) - 1000)],
    (at) => [month(at, 16), null, [month(at), month(at + 1)]],
  ];
  for (const form of forms) {
    const files = (without) => range(24, without).map((at) => [`sst_${at}.nc`, ...form(at)]);
    assert.deepEqual(wordsOf(files([])), ["sst_*.nc: every month, no gaps"], String(form));
    assert.deepEqual(
      wordsOf(files([2, 13, 14])),
      ["sst_*.nc: every month", "  2 gaps: 2020-03, 2021-02 to 2021-03"],
      String(form),
    );
  }
});

Deno.test("the gaps of an even series are just the files that were taken out", () => {
  const steps = { PT15M: HOUR / 4, PT6H: 6 * HOUR, P1D: DAY, P8D: 8 * DAY, P30D: 30 * DAY };
  const taken = fc.uniqueArray(fc.integer({ min: 1, max: 38 }), { maxLength: 6 });
  fc.assert(
    fc.property(fc.constantFrom(...Object.entries(steps)), taken, ([text, ms], without) => {
      const files = range(40, without).map((at) => [`f${at}.nc`, later(at * ms)]);
      const [{ step, gaps, overlaps }] = timesOf(files).series;
      const isInGap = (at) => {
        const time = Date.parse(later(at * ms));
        return gaps.some(([from, to]) => time >= from && time < to);
      };
      assert.deepEqual([step.text, overlaps], [text, []]);
      assert.deepEqual(range(40).filter(isInGap), without.toSorted((a, b) => a - b));
    }),
    { seed: 1 },
  );
});

Deno.test("overlaps are named, but tiles of one time are none, and each member has its own gaps", () => {
  const monthly = (
    name,
    at,
    months = 1,
  ) => [name, month(at), null, [month(at), month(at + months)]];
  const year = range(12).map((at) => monthly(`t_2020${at + 10}.nc`, at, at === 4 ? 2 : 1));
  assert.deepEqual(wordsOf([...year, monthly("t_202018_v2.nc", 8)]), [
    "t_*.nc: every month",
    "  2 overlaps: 2020-06, 2020-09",
  ]);
  const members = [1, 2, 3].flatMap((member) =>
    range(12, member === 2 ? [5] : []).map((at) => monthly(`r${member}_2020${at + 10}.nc`, at))
  );
  assert.deepEqual(wordsOf(members), [
    "r2_*.nc: every month",
    "  1 gap: 2020-06",
    "r1_*.nc: every month, no gaps",
    "r3_*.nc: every month, no gaps",
  ]);
  const daily = range(9).map((
    at,
  ) => [`d${at}.nc`, later(at * 10 * DAY), later((at * 10 + (at === 3 ? 12 : 9)) * DAY)]);
  assert.deepEqual(wordsOf(daily), [
    "d*.nc: every 10 days",
    "  1 overlap: 2020-02-10 to 2020-02-12",
  ]);
  const tiles = range(40).map((at) => monthly(`tile_${at}.nc`, at >> 2));
  assert.deepEqual(wordsOf(tiles), ["tile_*.nc: every month, no gaps"]);
});

Deno.test("files of different lengths are a series where they follow each other", () => {
  const years = [[1850, 1900], [1900, 1910], [1910, 1980], [1990, 1995], [1995, 2015]];
  const at = (year) => `${year}-01-01T00:00:00Z`;
  const files = years.map(([from, to]) => [`tas_${from}.nc`, at(from), null, [at(from), at(to)]]);
  assert.deepEqual(wordsOf(files), ["tas_*.nc: one after another", "  1 gap: 1980 to 1989"]);
});

Deno.test("exposures in runs, or at random, are no series", () => {
  const runs = range(30).map((
    at,
  ) => [`e${at}.fits`, later(at * HOUR / 6 + Math.floor(at / 10) * 90 * DAY)]);
  const scattered = range(30).map((at) => [`e${at}.fits`, later(at ** 2.5 * HOUR)]);
  assert.deepEqual([timesOf(runs).series, timesOf(scattered).series], [[], []]);
});

Deno.test("date partitions are a series by their names alone, and other names only if asked", () => {
  const days = range(40, [8, 20, 21]).map((at) => later(at * DAY).slice(0, 10));
  const gaps = "  2 gaps: 2020-01-09, 2020-01-21 to 2020-01-22";
  const parts = days.flatMap((day) => ["eu", "us"].map((at) => `t/dt=${day}/r=${at}/p.csv`));
  assert.deepEqual(wordsOf([], parts), ["t/dt=*/: every day", gaps]);
  const nested = range(14, [12]).map((at) =>
    `t/year=${2020 + Math.floor(at / 12)}/month=${at % 12 + 1}/p`
  );
  assert.deepEqual(wordsOf([], nested), ["t/year=*/: every month", "  1 gap: 2021-01"]);
  const hours = range(50, [29]).map((at) =>
    `t/dt=${later(at * HOUR).slice(0, 10)}/hour=${at % 24}/p`
  );
  assert.deepEqual(wordsOf([], hours), ["t/dt=*/: every hour", "  1 gap: 2020-01-02 05:00"]);
  const names = days.map((day) => `log_${day}.csv`);
  assert.equal(timesOf([], names), undefined);
  assert.deepEqual(wordsOf([], names, true), ["log_*.csv: every day", gaps]);
});
