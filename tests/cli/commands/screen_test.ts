import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Histogram } from "../../../src/scan/rows/histogram.ts";
import { below, fixtureFolder } from "../../support/content.ts";
import { ok, serverTest } from "../../support/expect.ts";
import { filler, fitsFile, image, mosaic, primary } from "../../support/fits_builder.ts";
import { Pty } from "../../support/pty.ts";

/** What a terminal shows at the end, and whether any of it has scrolled away. */
async function shown(sandbox, args, options = {}) {
  await using pty = await Pty.start(sandbox, args, options);
  assert.equal(await pty.exit(), 0);
  return { screen: pty.screen, hasScrolled: pty.terminal.buffer.active.baseY > 0 };
}

serverTest("on a terminal, a file of many HDUs fits the screen", async ({ bucket, sandbox }) => {
  bucket.put("many.fits", mosaic()).put(
    "one.fits",
    fitsFile(primary(), image("SCI", [4, 4], filler(60))),
  );
  const { screen, hasScrolled } = await shown(sandbox, ["peek", "s3://b/many.fits"]);
  assert.match(screen, /PRIMARY[^]*add --hdu[^]*Only the first 10 HDUs/);
  assert.ok(!hasScrolled && !screen.includes("BITPIX"));
  const env = { S3PEEK_FITS_MAX_HDUS: "50" };
  assert.match(
    (await shown(sandbox, ["peek", "s3://b/many.fits"], { env })).screen,
    /many\.fits[^]*and \d+ more HDUs/,
  );
  for (const args of [["s3://b/one.fits"], ["s3://b/many.fits", "--hdu", "1"]]) {
    assert.match((await shown(sandbox, ["peek", ...args])).screen, /PAR\d+ += /);
  }
  assert.match(await ok(sandbox.run(["peek", "s3://b/many.fits"])), /HDU 9[^]*BITPIX/);
});

serverTest("on a terminal, a Roman file's log is folded and comes last", async (given) => {
  const log = Array.from({ length: 80 }, (_, at) => `    - step ${at} has run\n`).join("");
  const tree = `roman:\n  meta:\n    cal_logs:\n${log}    instrument: {detector: WFI07}\n`;
  given.bucket.put("r.asdf", `#ASDF 1.0.0\n%YAML 1.1\n---\n${tree}...\n`);
  const { screen, hasScrolled } = await shown(given.sandbox, ["peek", "s3://b/r.asdf"]);
  assert.match(screen, /instrument[^]*WFI07[^]*cal_logs … 80 items[^]*--all/);
  assert.ok(!hasScrolled);
  assert.match(await ok(given.sandbox.run(["peek", "s3://b/r.asdf"])), /step 59 has[^]*instrument/);
});

serverTest("on a terminal, a tally has bars and a histogram, and no sizes", async (given) => {
  const { bucket, sandbox } = given;
  for (let at = 0; at < 30; at++) {
    bucket.put(
      `f/${at}.fits`,
      fitsFile(primary({ FILTER: at < 20 ? "g" : "r", EXPTIME: at * at })),
    );
  }
  const { screen } = await shown(sandbox, ["scan", "s3://b/f/", "--tally"]);
  assert.match(screen, /FILTER +g +20 +█{12} .*\n +r +10 +█{6} /);
  assert.match(screen, /0 to <100 +10 +█{12} *\n +100 to <200 +5 +█{6}/);
  assert.doesNotMatch(await ok(sandbox.run(["scan", "s3://b/f/", "--tally"])), /█|to </);
  for (const [key, body] of Object.entries(below("h/", fixtureFolder("hats")))) {
    bucket.put(key, body);
  }
  const args = ["scan", "s3://b/h/", "--tally"];
  const tables = (await shown(sandbox, args, { height: 200, width: 140 })).screen;
  assert.ok(
    /num_rows[^]*Left out \d+ figures/.test(tables) && !tables.includes("compressed_bytes"),
  );
  assert.match(await ok(sandbox.run(args)), /compressed_bytes/);
});

Deno.test("a histogram's counts are exact, however many numbers it is given", () => {
  const numbers = fc.array(fc.integer({ min: -1e5, max: 1e6 }), {
    minLength: 30,
    maxLength: 900,
    size: "max",
  });
  fc.assert(
    fc.property(numbers, fc.constantFrom(1, 1000, 1e7), (integers, divisor) => {
      const [histogram, all] = [new Histogram(), integers.map((one) => one / divisor)];
      for (const number of all) histogram.add(number);
      const bins = histogram.bins();
      assert.ok(bins.length >= 4 && bins.length <= 11);
      assert.equal(bins.reduce((sum, { count }) => sum + count, 0), all.length);
      for (const { from, to, count } of bins) {
        assert.equal(count, all.filter((number) => number >= from && number < to).length);
      }
    }),
    { seed: 1 },
  );
});
