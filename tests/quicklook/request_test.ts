import assert from "node:assert/strict";
import { MIB } from "../../src/base/units.ts";
import { formatNamed } from "../../src/formats/mod.ts";
import { optionsFor } from "../../src/quicklook/request.ts";
import { largeAsdf } from "../support/asdf_builder.ts";
import { read, readFolder } from "../support/read.ts";

Deno.test("a format is given the common options and its own, and no others", () => {
  const request = {
    keywords: [],
    hdu: { index: 1 },
    maxHdus: 2,
    maxColumns: 3,
    maxMembers: 4,
    member: "a",
  };
  const given = (name) =>
    Object.entries(optionsFor(formatNamed(name), request)).flatMap(([key, value]) =>
      value === undefined ? [] : key
    );
  assert.deepEqual(given("fits"), ["keywords", "hdu", "maxHdus"]);
  assert.deepEqual(given("parquet"), ["keywords", "maxColumns"]);
  assert.deepEqual(given("zip"), ["keywords", "maxMembers"]);
  assert.deepEqual(given("asdf"), ["keywords"]);
});

Deno.test("a preview fetches no more than 4 MiB, of an object or of a folder", async () => {
  const { fetched, data } = await read("a.asdf", largeAsdf(5 * MIB), { isPreview: true });
  assert.deepEqual([fetched, data.truncated], [4 * MIB, true]);

  const store = { "zarr.json": `{"zarr_format": 3, "node_type": "group"}${" ".repeat(5 * MIB)}` };
  const preview = await readFolder(store, { isPreview: true });
  assert.deepEqual([preview.fetched, preview.data.truncated], [4 * MIB, true]);
  assert.equal((await readFolder(store)).data.truncated, false);
});
