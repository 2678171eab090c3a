import assert from "node:assert/strict";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { geoTags, imageTags, tiffFile } from "../support/tiff_builder.ts";

const placed = (ra, cards = {}) =>
  image("SCI", [100, 100], {
    ...{ CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRPIX1: 50.5, CRPIX2: 50.5 },
    ...{ CRVAL1: ra, CRVAL2: 0, CDELT1: -1e-4, CDELT2: 1e-4, ...cards },
  });
const scene = (west) =>
  tiffFile([{ tags: { ...imageTags(100), ...geoTags(4326, west, 10, 0.1) } }]);

serverTest("a region file has a polygon for each image that is chosen", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a}; b.fits", fitsFile(primary({ FILTER: "g" }), placed(0)));
  bucket.put("two.fits", fitsFile(primary({ FILTER: "r" }), placed(10), placed(20, { EXTVER: 2 })));
  bucket.put("notes.json", "{}");
  await ok(sandbox.shell("s3peek index s3://b/ > a.parquet"));
  for (const source of [["s3://b/"], ["--index", "a.parquet"]]) {
    const run = (...flags) => sandbox.run(["scan", ...source, "-o", "ds9", ...flags]);
    const { stdout, stderr } = await run();
    assert.deepEqual([stdout.split("\n").slice(0, 3), stderr], [[
      "# Region file format: DS9 version 4.1",
      "icrs",
      "polygon(0.0050000,-0.0050000,0.0050000,0.0050000,359.9950000,0.0050000,359.9950000,-0.0050000)" +
      " # text={a%7D%3B b.fits} tag={s3://b/a%7D%3B b.fits}",
    ], ""]);
    const names = async (...flags) => (await ok(run(...flags))).match(/(?<=text=\{)[^}]*/g);
    assert.deepEqual(await names("--where", "FILTER=r"), ["two.fits[1]", "two.fits[2]"]);
    assert.deepEqual(await names("--covers", "20 0", "--covers", "20.001 0"), ["two.fits[2]"]);
    assert.equal((await names("--hdu", "SCI,*")).length, 3);
    assert.equal(await names("--where", "FILTER=z"), null);
  }
  await fails(sandbox.run(["scan", "s3://b/", "-o", "ds9", "--tally"]), /--tally cannot/, /CSV/);
});

serverTest("what has no outline is left out with a warning", async ({ bucket, sandbox }) => {
  const allSky = { CTYPE1: "RA---CAR", CTYPE2: "DEC--CAR", CDELT1: -3.6, CDELT2: 1.8 };
  bucket.put("all.fits", fitsFile(primary(), placed(0, allSky)));
  bucket.put("bare.fits", fitsFile(primary(), image("SCI", [4, 4])));
  bucket.put("cut.fits", "SIMPLE  = cut");
  bucket.put("stated.fits", fitsFile(primary({ S_REGION: "CIRCLE ICRS 10 20 0.5" })));
  const { code, stdout, stderr } = await sandbox.run(["scan", "s3://b/", "-o", "ds9"]);
  assert.equal(code, 1);
  assert.match(stdout, /icrs\ncircle\(10\.0000000,20\.0000000,0\.5\) [^\n]*\n$/);
  for (
    const said of [
      /no polygon can go round.*all\.fits/,
      /no outline.*bare\.fits/,
      /be read.*cut\.fits/,
    ]
  ) {
    assert.match(stderr, said);
  }
});

serverTest("GeoJSON is cut at 180°, and has the keywords", async ({ bucket, sandbox }) => {
  bucket.put("across.tif", scene(175));
  bucket.put("plain.tif", scene(20));
  bucket.put("notes.json", "{}");
  await ok(sandbox.shell("s3peek index s3://b/ > a.parquet"));
  const box = (west, east) => [[[west, 0], [east, 0], [east, 10], [west, 10], [west, 0]]];
  const feature = (name, type, coordinates) => ({
    type: "Feature",
    properties: { s3_uri: `s3://b/${name}`, "@format": "tiff" },
    geometry: { type, coordinates },
  });
  for (const source of [["s3://b/"], ["--index", "a.parquet"]]) {
    const run = (...flags) => sandbox.run(["scan", ...source, "-o", "geojson", ...flags]);
    const { stdout, stderr } = await run("-k", "@format");
    assert.deepEqual([JSON.parse(stdout), stderr], [{
      type: "FeatureCollection",
      features: [
        feature("across.tif", "MultiPolygon", [box(-180, -175), box(175, 180)]),
        feature("plain.tif", "Polygon", box(20, 30)),
      ],
    }, ""]);
    assert.deepEqual((await json(run("--bbox", "100 50"))).features, []);
  }
});
