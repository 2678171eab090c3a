/** The WCS of ASDF files that gwcs wrote, against gwcs's own answers, and what reading it costs. */
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytewiseText } from "../../src/base/bytes.ts";
import { separation, vectorOf } from "../../src/sky/sphere.ts";
import { asdfFile, withZeroBlocks } from "../support/asdf_builder.ts";
import { fixture, seededRandom, utf8Text } from "../support/content.ts";
import { IndexBench } from "../support/indexing.ts";
import { read } from "../support/read.ts";
import { scan } from "../support/scan.ts";

const ANSWERS = JSON.parse(utf8Text(fixture("gwcs/answers.json")));
const fileOf = (name) => withZeroBlocks(fixture(`gwcs/${name}`));
const positionsOf = (points) => points.map(([, , ra, dec]) => `${ra} ${dec}`);
const middleOf = (name) => positionsOf(ANSWERS[name].inside)[4];

for (const [name, { inside, outside }] of Object.entries(ANSWERS)) {
  Deno.test(`${name} gives gwcs's pixels and positions`, async () => {
    const covers = positionsOf([...inside, ...outside]);
    const { rows, warnings } = await scan({ [name]: fileOf(name) }, { covers });
    assert.deepEqual(rows.map(({ target }) => target.name), inside.map((_, at) => `${at + 1}`));
    rows.forEach(({ covers: [{ hdu_index, x, y }] }, at) => {
      assert.equal(hdu_index, null);
      assert.ok(
        Math.hypot(x - inside[at][0], y - inside[at][1]) < 0.005,
        `${x} ${y}, ${inside[at]}`,
      );
    });
    assert.match(warnings.join("\n"), /^8 of 17 targets are in no file[^\n]*$/);

    const { header: { wcs }, text } = await read(name, fileOf(name));
    const pixelsFrom = (position, [, , ra, dec]) =>
      separation(vectorOf(...position), vectorOf(ra, dec)) * 3600 /
      Math.max(...wcs.pixel_scale_arcsec);
    assert.ok(pixelsFrom(wcs.center_deg, inside[4]) < 0.005);
    [0, 6, 8, 2].forEach((point, at) =>
      assert.ok(pixelsFrom(wcs.corners_deg[at], inside[point]) < 0.4)
    );
    assert.match(text, /\nWCS +\w+, gwcs\nCentre +\d\d:.*\nScale .*\nField .*\nCorners /);
  });
}

Deno.test("an index gives the same pixels, with no request to the files", async () => {
  const names = [...Object.keys(ANSWERS), "unknown.asdf"];
  await using bench = await IndexBench.start(
    Object.fromEntries(names.map((name) => [name, fileOf(name)])),
  );
  const index = await bench.index("a.parquet", "s3://b/");
  const covers = ["80 10", ...Object.values(ANSWERS).flatMap(({ inside }) => positionsOf(inside))];
  const live = await bench.scan("s3://b/", { covers });
  bench.server.log = [];
  const { rows, warnings } = await bench.scan([], { covers, index });
  assert.deepEqual([rows, warnings, bench.keysRead], [live.rows, live.warnings, []]);
  assert.ok(rows.length >= covers.length);
});

Deno.test("a far file costs nothing more, and a near one only its coefficients", async () => {
  const cost = async (name, options) => {
    const { log, bytes } = await scan({ [name]: fileOf(name) }, { at: name, ...options });
    return [log.length, bytes];
  };
  const [requests, bytes] = await cost("bowed.asdf", { keywords: ["data.shape"] });
  assert.deepEqual(await cost("bowed.asdf", { covers: ["150.2 2", "10 10"] }), [requests, bytes]);
  for (const [name, more] of [["bowed.asdf", 1], ["no_index.asdf", 6]]) {
    const near = await cost(name, { covers: middleOf(name) });
    assert.ok(near[0] <= requests + more && near[1] < bytes + 30_000, `${name}: ${near}`);
  }
});

Deno.test("a distorted detector holds pixels outside the straight edges of its footprint", async () => {
  const covers = positionsOf(ANSWERS["bowed.asdf"].inside);
  const text = bytewiseText(fixture("gwcs/bowed.asdf")).replace(/\n\.\.\.\n.*/s, "\n...\n");
  const byFootprint = await scan({ "a.asdf": text }, { covers });
  assert.ok(byFootprint.rows.length < covers.length);
  assert.match(
    byFootprint.warnings[0],
    /footprint was used, since .*cannot be read \(No block follows/,
  );
});

Deno.test("a transform that is not known falls back to the footprint, and is named", async () => {
  const files = { "a.asdf": fileOf("unknown.asdf") };
  const { rows, warnings } = await scan(files, { covers: "80 10" });
  assert.deepEqual(rows[0].covers, [{ hdu_index: null, name: null, x: null, y: null }]);
  assert.match(
    warnings.join(),
    /the stated footprint was used, since its WCS's transform tabular is not known/,
  );
  assert.deepEqual((await scan(files, { covers: "81 10" })).warnings, []);
  assert.match(
    (await read("a.asdf", files["a.asdf"])).text,
    /Centre +unknown: .*tabular is not known/,
  );
});

Deno.test("a file that is compressed as a whole gives its pixel too", async () => {
  const files = { "a.asdf.gz": gzipSync(fixture("gwcs/roman_l2.asdf")) };
  const { rows } = await scan(files, { covers: middleOf("roman_l2.asdf") });
  assert.deepEqual([rows[0].covers[0].x, rows[0].covers[0].y], [2044.5, 2044.5]);
});

Deno.test("a transform has limits on its size and its depth", async () => {
  const identity = "!transform/identity-1.3.0 {n_dims: 2}";
  const compose = (...parts) => `!transform/compose-1.3.0 {forward: [${parts}]}`;
  const deep = Array.from({ length: 200 }).reduce((inner) => compose(inner), identity);
  const array = "!core/ndarray-1.1.0 {source: 0, datatype: float64, shape: [99, 99]}";
  const cases = [
    [compose(...Array(2000).fill(identity)), "has over 2,000 transforms"],
    [deep, "is nested deeper than 200"],
    [`!transform/polynomial-1.2.0 {coefficients: ${array}}`, "array of over 4,096 numbers"],
    [compose(identity, "!transform/shift-1.3.0 {offset: 1}"), "parts that do not fit together"],
    [identity, "no bounding box"],
  ];
  const frame = "!<tag:stsci.edu:gwcs/celestial_frame-1.2.0> {reference_frame: {type: ICRS}}";
  for (const [transform, reason] of cases) {
    const yaml =
      `wcs: !<tag:stsci.edu:gwcs/wcs-1.4.0> {steps: [{transform: ${transform}}, {frame: ${frame}}]}`;
    const { rows, warnings } = await scan({ "a.asdf": asdfFile(yaml) }, { covers: "1 1" });
    assert.deepEqual(
      [rows, warnings.length, warnings[0].includes(reason)],
      [[], 1, true],
      warnings[0],
    );
  }
});

Deno.test("damage to the blocks or to the transforms is a reason, and never a crash", async () => {
  const random = seededRandom(5);
  for (const name of ["zlib.asdf", "bzp2.asdf", "lz4.asdf"]) {
    const whole = fixture(`gwcs/${name}`);
    const text = bytewiseText(whole);
    const [steps, blocks] = [text.indexOf("steps:"), text.indexOf("\xd3BLK")];
    for (let round = 0; round < 60; round++) {
      const from = round % 2 ? steps : blocks;
      const at = from + Math.floor(random() * (whole.length - from));
      const byte = at < blocks ? "0129-e"[round % 6].charCodeAt(0) : Math.floor(256 * random());
      const bytes = round % 10 === 0 ? whole.subarray(0, at) : whole.with(at, byte);
      const { rows } = await scan({ "a.asdf": bytes }, { covers: middleOf(name) });
      assert.ok(
        rows.every(({ error_kind = "corrupt" }) => error_kind === "corrupt"),
        rows[0]?.error,
      );
    }
  }
});
