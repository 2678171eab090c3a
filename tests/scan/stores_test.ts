import assert from "node:assert/strict";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { json, serverTest } from "../support/expect.ts";
import { scan } from "../support/scan.ts";

const [V2, V3] = [2, 3].map((version) => fixtureFolder(`awkward/same${version}.zarr`));
const FILES = {
  ...below("runs/a.zarr/", V2),
  ...below("runs/b.zarr/", V3),
  "runs/c.zarr.zip": fixture("awkward/nested.zip"),
  ...below("runs/deep/v2/", V2),
  ...below("runs/deep/v3/", V3),
};
const [A, B, C, D, E] = ["a.zarr/", "b.zarr/", "c.zarr.zip", "deep/v2/", "deep/v3/"].map((name) =>
  `runs/${name}`
);
const isChunk = (key) => /\/(c|\d[\d.]*)$/.test(key);

Deno.test("a Zarr store is one row of every folder and glob, with or without its suffix", async () => {
  const cases = {
    "": [A, B, C, D, E],
    "runs/*": [A, B, C, D, E],
    "**": [A, B, C, D, E],
    "runs/**/*.zarr": [A, B],
    "runs/*.zarr": [A, B],
    "runs/**/v?": [D, E],
    "runs/*/*": [A, B, D, E],
    "runs/deep/*/*": [D, E],
    "runs/a.zarr/*": [A],
    "runs/deep/v2": [D],
    "runs/deep/v3/": [E],
    "runs/c.zarr.zip": [C],
  };
  for (const [at, expected] of Object.entries(cases)) {
    for (const formats of [undefined, ["zarr"], ["all"]]) {
      const { names, values, log } = await scan(FILES, { at, formats, keywords: ["title"] });
      assert.deepEqual(
        [names, values],
        [expected, expected.map(() => ["Same"])],
        `${at} ${formats}`,
      );
      assert.deepEqual(log.filter(isChunk), []);
    }
  }
});

Deno.test("a store's metadata is a row only where a glob spells its name", async () => {
  const files = { ...FILES, "runs/notes.json": "{}" };
  const { names, notes } = await scan(files);
  assert.deepEqual(names, ["runs/notes.json"]);
  assert.match(notes.join(), /Skipped 5 objects of other formats.*--format zarr/);
  assert.deepEqual((await scan(files, { at: "**/*.json" })).names, ["runs/notes.json"]);
  assert.deepEqual((await scan(files, { at: "runs/*/zarr.json" })).names, [`${B}zarr.json`]);
});

Deno.test("a listing leaves a large store, and still finds all that comes after it", async () => {
  const chunks = (folder) =>
    Object.fromEntries(Array.from({ length: 30_000 }, (_, at) => [folder + at, "x"]));
  const fits = fixture("sample.fits");
  const files = {
    "a/0.fits": fits,
    ...below("a/b/v2/", { ...V2, ...chunks("tas/1.") }),
    "a/b/w.fits": fits,
    ...below("a/c/v3/", { ...V3, ...chunks("TAS/c/") }),
    "a/d/e.fits": fits,
    "z.fits": fits,
  };
  const names = ["a/0.fits", "a/b/v2/", "a/b/w.fits", "a/c/v3/", "a/d/e.fits", "z.fits"];
  for (
    const [at, expected] of [["**", names], [
      "",
      names.filter((name) => name.endsWith("fits")),
    ]]
  ) {
    const found = await scan(files, { at, keywords: ["@format"] });
    assert.deepEqual(found.names, expected);
    const listings = found.log.filter((key) => key.startsWith("LIST")).length;
    assert.ok(listings < 20, `${listings} listings`);
  }
});

serverTest("a store is one match of peek's globs too", async ({ bucket, sandbox }) => {
  for (const [path, body] of Object.entries(FILES)) bucket.put(path, body);
  const cases = { "runs/deep/v*": [D, E], "runs/**/*.zarr": [A, B], "runs/**": [A, B, C, D, E] };
  for (const [glob, expected] of Object.entries(cases)) {
    const results = await json(sandbox.run(["peek", `s3://b/${glob}`, "-o", "json"]));
    assert.deepEqual(
      results.map(({ s3_uri, format }) => [s3_uri, format]),
      expected.map((key) => [`s3://b/${key}`, "zarr"]),
    );
  }
});
