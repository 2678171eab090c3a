import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Moc } from "../../src/sky/moc.ts";
import { below, fixture, utf8 } from "../support/content.ts";
import { ok } from "../support/expect.ts";
import { fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";

const { points, ...ANSWERS } = JSON.parse(new TextDecoder().decode(fixture("moc/answers.json")));
const MOCS = Object.fromEntries(
  Object.keys(ANSWERS).map((name) => [`${name}.fits`, fixture(`moc/${name}.fits`)]),
);
const targets = points.map(([ra, dec], name) => ({ name, ra, dec }));
const TILE = fitsFile(primary(), image("TILE", [4, 4]));
const PROPERTIES = "obs_collection = Made up\nobs_title = A ring\nhips_order = 3\n" +
  "hips_tile_format = png fits\nhips_frame = equatorial\n";
const hips = (properties = PROPERTIES) => ({
  "Moc.fits": MOCS["ring.fits"],
  "Norder3/Allsky.fits": TILE,
  "Norder3/Dir0/Npix1.fits": TILE,
  "Norder3/Dir0/Npix1.png": "png",
  properties,
});
const near = (found, wanted) => assert.ok(Math.abs(found - wanted) < 1e-14, `${found} ${wanted}`);

Deno.test("a MOC has mocpy's order and sky fraction, and covers what mocpy says", async () => {
  await using bench = await IndexBench.start(MOCS);
  const index = await bench.index("mocs.parquet", "s3://b/");
  for (const [name, { order, sky_fraction, inside, within_a_degree }] of Object.entries(ANSWERS)) {
    const uri = `s3://b/${name}.fits`;
    const [first, { moc }] = (await bench.client.peek(uri)).headers;
    assert.deepEqual(
      [first.moc, moc.dimension, moc.order],
      [undefined, name === "in_time" ? "TIME.SPACE" : "SPACE", order],
    );
    near(moc.sky_fraction, sky_fraction);
    for (const [radius, wanted] of [[undefined, inside], ["1d", within_a_degree]]) {
      for (const source of [undefined, index]) {
        const { rows } = await bench.scan(uri, { targets, radius, index: source });
        assert.deepEqual(rows.map(({ target }) => Number(target.name)), wanted, name);
      }
    }
  }
});

Deno.test("ranges that touch or overlap count once", () => {
  const range = fc.tuple(fc.integer({ min: 0, max: 60 }), fc.integer({ min: 0, max: 4 }));
  fc.assert(
    fc.property(fc.array(range, { maxLength: 20 }), (ranges) => {
      const moc = new Moc(
        BigUint64Array.from(ranges, ([first]) => BigInt(first)),
        BigUint64Array.from(ranges, ([first, length]) => BigInt(first + length)),
      );
      const holds = (pixel) =>
        ranges.some(([first, length]) => pixel >= first && pixel < first + length);
      const pixels = Array.from({ length: 64 }, (_, pixel) => pixel);
      assert.deepEqual(
        pixels.map((pixel) => moc.shareOf(29, BigInt(pixel)) === 1),
        pixels.map(holds),
      );
      assert.equal(moc.shareOf(26, 0n), pixels.filter(holds).length / 64);
    }),
    { seed: 1 },
  );
});

Deno.test("a MOC that is damaged, huge or in another frame says so, and a sky map is none", async () => {
  const cards = { ORDERING: "NUNIQ", MOCORDER: 3, TFORM1: "1K" };
  const bytes = MOCS["ring.fits"];
  const text = new TextDecoder("latin1").decode(bytes);
  const galactic = bytes.slice();
  galactic.set(utf8("G"), text.indexOf("'C", text.indexOf("COORDSYS")) + 1);
  const withCards = (columns, rows) => {
    const plan = table("MOC", columns, rows, cards);
    return fitsFile(primary(), {
      ...plan,
      cards: plan.cards.map((card) => card.replace("'D ", "'K ")),
    });
  };
  await using bench = await IndexBench.start({
    "zeros.fits": withCards(["UNIQ"], 3),
    "huge.fits": withCards(["UNIQ"], 3e6),
    "map.fits": withCards(["UNIQ", "PROBDENSITY"], 3),
    "galactic.fits": galactic,
  });
  const peek = (name) => bench.client.peek(`s3://b/${name}.fits`);
  assert.match((await peek("zeros")).error, /The MOC in HDU 1 has a pixel that is not on the sky/);
  assert.equal((await peek("map")).headers[1].moc, undefined);
  const huge = await peek("huge");
  assert.deepEqual([huge.headers[1].moc.sky_fraction, huge.truncated], [null, true]);
  const { rows, warnings } = await bench.scan(["s3://b/galactic.fits", "s3://b/huge.fits"], {
    covers: "0 16",
  });
  assert.deepEqual(rows, []);
  assert.match(warnings.join(), /not in ICRS.*over the limit of 16/s);
});

Deno.test("a HiPS is known by its folder or its properties, and a catalog is still a catalog", async () => {
  await using bench = await IndexBench.start({
    ...below("ring/", hips()),
    "stated/properties": `${PROPERTIES}moc_sky_fraction = 0.25\n`,
    "bare/properties": PROPERTIES,
    "catalog/properties": "obs_collection=x\nhats_nrows=5\nhips_order=3\n",
  });
  const peek = (key) => bench.client.peek(`s3://b/${key}`);
  for (const key of ["ring", "ring/", "ring/properties"]) {
    const { format, headers: [{ sky_fraction, properties, ...rest }] } = await peek(key);
    assert.deepEqual([format, rest], ["hips", { order: 3, tile_formats: ["png", "fits"] }]);
    assert.equal(properties.obs_title, "A ring");
    near(sky_fraction, ANSWERS.ring.sky_fraction);
  }
  assert.equal((await peek("stated/")).headers[0].sky_fraction, 0.25);
  assert.equal((await peek("bare/")).headers[0].sky_fraction, null);
  assert.equal((await peek("catalog/")).headers[0].layout, "hats");
  for (const key of ["ring/", "ring/Moc.fits"]) {
    const text = await ok(bench.sandbox.run(["peek", `s3://b/${key}`]));
    assert.match(text, /% of the sky/);
    assert.match(text, /│ +[░▒▓]*█+[░▒▓]* +[░▒▓]*█+[░▒▓]* +│/, "The ring has a hole");
  }
});

Deno.test("a HiPS is one object, whose tiles only a check reads", async () => {
  await using bench = await IndexBench.start({
    ...below("a/ring/", hips()),
    ...below("a/moon/", hips(`${PROPERTIES}hips_body = moon\n`)),
    "a/other/Norder3/Dir0/Npix1.fits": TILE,
    "a/z.fits": TILE,
  });
  const keys = async (location, options) =>
    (await bench.scan(location, options)).rows.map(({ s3_uri }) => s3_uri.slice(9));
  const plain = ["other/Norder3/Dir0/Npix1.fits", "z.fits"];
  const index = await bench.index("a.parquet", "s3://b/a/");
  for (const source of [{}, { index }]) {
    assert.deepEqual(await keys("s3://b/a/", source), plain);
    assert.deepEqual(await keys("s3://b/a/", { ...source, formats: ["zarr"] }), []);
    assert.deepEqual(await keys("s3://b/a/", { ...source, formats: ["hips"] }), ["moon/", "ring/"]);
    assert.equal((await keys("s3://b/a/", { ...source, formats: ["all"] })).length, 4);
    assert.deepEqual(await keys("s3://b/a/ring/", { ...source, where: ["order=3"] }), ["ring/"]);
    const covering = (covers) => keys("s3://b/a/", { ...source, formats: ["hips"], covers });
    assert.deepEqual([await covering("0 16"), await covering("0 10")], [["ring/"], []]);
  }
  const { datasets, objects } = await bench.client.summary("s3://b/a/");
  assert.deepEqual([objects, datasets.map(({ layout, num_files }) => [layout, num_files])], [
    12,
    [["hips", 5], ["hips", 5]],
  ]);
  assert.deepEqual(bench.keysRead.filter((key) => /(ring|moon)\/Norder/.test(key)), []);
  const checked = await Array.fromAsync(bench.client.check("s3://b/a/ring/"));
  assert.ok(checked.some(({ s3_uri, status }) => s3_uri.endsWith("Npix1.fits") && status === "ok"));
});
