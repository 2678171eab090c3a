import assert from "node:assert/strict";
import { fixture } from "./support/content.ts";
import { ok, serverTest } from "./support/expect.ts";
import { SOURCE_ARGS } from "./support/sandbox.ts";

const RECORDER = `import { registerHooks } from "node:module";
const loaded = [];
registerHooks({
  // Without this one, Deno loads some packages past the other.
  resolve: (specifier, context, next) => next(specifier, context),
  load: (url, context, next) => (loaded.push(url), next(url, context)),
});
addEventListener("unload", () => console.error(loaded.join("\\n")));`;

/** The packages and the format readers that a command line loads. */
async function loadedBy(sandbox, line) {
  const args = SOURCE_ARGS.toSpliced(1, 0, "--preload", sandbox.write("record.js", RECORDER));
  const run = sandbox.exec(Deno.execPath(), [...args, ...line.split(" ")]);
  await ok(run);
  const { stderr } = await run;
  const named = (pattern) => [...new Set(stderr.match(pattern))].sort();
  return {
    packages: named(/(?<=\/npm\/[^/]+\/)(@[\w-]+\/)?[\w.-]+/g),
    readers: named(/(?<=\/src\/formats\/)\w+\/mod\.ts/g),
    folders: named(/(?<=\/src\/(?:cli\/)?)\w+(?=\/)/g),
  };
}

serverTest("a FITS peek loads no other reader, and none of the SDK's client", async (given) => {
  given.bucket.put("a.fits", fixture("sample.fits")).put("a.parquet", fixture("sample.parquet"));
  const { packages, readers, folders } = await loadedBy(given.sandbox, "peek s3://b/a.fits");
  assert.deepEqual(readers, ["fits/mod.ts"]);
  assert.deepEqual(packages, [
    ...[
      "@commander-js/extra-typings",
      "@smithy/core",
      "@smithy/signature-v4",
      "@smithy/types",
      "commander",
    ],
    ...["fast-string-truncated-width", "fast-string-width"],
  ]);
  assert.deepEqual(folders.filter((name) => ["browse", "scan"].includes(name)), []);
  const parquet = await loadedBy(given.sandbox, "peek s3://b/a.parquet");
  assert.ok(parquet.packages.includes("hyparquet"));
  assert.deepEqual(parquet.readers, ["parquet/mod.ts"]);
});

serverTest(
  "the libraries for projections and chunks load only for a file that needs them",
  async (given) => {
    const heavy = ["@cogeotiff/core", "geotiff-geokeys-to-proj4", "proj4", "zarrita"];
    const needs = {
      "tiff/degrees_pacific.tif": ["@cogeotiff/core"],
      "tiff/cog.tif": ["@cogeotiff/core", "proj4"],
      "tiff/epsg_3413.tif": heavy.slice(0, 3),
      "arrays/pacific.nc": [],
      "arrays/monthly.v3.zarr.zip": ["zarrita"],
    };
    for (const [key, wanted] of Object.entries(needs)) {
      given.bucket.put(key, fixture(`earth/${key}`));
      const { packages } = await loadedBy(given.sandbox, `peek s3://b/${key}`);
      assert.deepEqual(packages.filter((name) => heavy.includes(name)), wanted, key);
    }
  },
);
