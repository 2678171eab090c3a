import assert from "node:assert/strict";
import { listGlob } from "../../src/listing/glob.ts";
import { openListing } from "../../src/listing/mod.ts";
import { MemoryStore } from "../support/memory_store.ts";

const KEYS = [
  ".hidden",
  "a (1)+.fits",
  "a.fits",
  "a\\b.fits",
  "v1/a.fits",
  "v1/x/b.fits",
  "v1/x/y/c.json",
  "v2/a.json",
  "v2/b.fits",
  "w/a.fits",
  "x[1]",
];
const keysOf = async (batches) =>
  (await Array.fromAsync(batches)).flat().map(({ key }) => key).join(" | ");

Deno.test("globs match by segment", async () => {
  const cases = {
    "*.fits": "a (1)+.fits | a.fits | a\\b.fits",
    "*n": ".hidden",
    "a (?)+.*": "a (1)+.fits",
    "a\\*": "a\\b.fits",
    "v*": "v1/ | v2/",
    "v?/a.*": "v1/a.fits | v2/a.json",
    "v[!1]/*": "v2/a.json | v2/b.fits",
    "v[0-1]/": "v1/a.fits | v1/x/",
    "{w,v2,v*}/a.*": "v1/a.fits | v2/a.json | w/a.fits",
    "v{1..2}/a.{json,x}": "v2/a.json",
    "**/b.fits": "v1/x/b.fits | v2/b.fits",
    "v1/**/*.fits": "v1/a.fits | v1/x/b.fits",
    "v1/**": "v1/a.fits | v1/x/b.fits | v1/x/y/c.json",
    "V*": "",
  };
  for (const [prefix, expected] of Object.entries(cases)) {
    assert.equal(
      await keysOf(listGlob(new MemoryStore(KEYS, 2), { prefix, recursive: false })),
      expected,
      prefix,
    );
  }
});

Deno.test("a recursive glob takes in what lies below a matching folder", async () => {
  for (const prefix of ["*/x", "**/x", "**/x/"]) {
    assert.equal(
      await keysOf(listGlob(new MemoryStore(KEYS), { prefix, recursive: true })),
      "v1/x/b.fits | v1/x/y/c.json",
    );
  }
});

Deno.test("only prefixes that can match are listed", async () => {
  const store = new MemoryStore(KEYS);
  await keysOf(listGlob(store, { prefix: "v*/x/b*.fits", recursive: false }));
  assert.deepEqual(store.requests.map(({ prefix }) => prefix), ["v", "v1/x/b", "v2/x/b"]);
});

Deno.test("a location is a glob, else a folder, else an object, else the start of keys", async () => {
  const open = async (key) => {
    const location = { scheme: "s3", bucket: "b", key };
    const { kind, batches } = await openListing(new MemoryStore(KEYS), location, {
      recursive: false,
      glob: true,
    });
    return `${kind}: ${await keysOf(batches)}`;
  };
  assert.equal(await open("v2"), "folder: v2/a.json | v2/b.fits");
  assert.equal(await open("x[1]"), "object: x[1]");
  assert.equal(await open("v"), "folder: v1/ | v2/");
  await assert.rejects(open("*.png"), { kind: "not-found", detail: "No key matches this glob." });
  await assert.rejects(open("{1..5000}"), /over 1000 alternatives/);
});
