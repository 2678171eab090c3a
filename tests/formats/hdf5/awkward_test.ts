import assert from "node:assert/strict";
import { zstdDecompressSync } from "node:zlib";
import { wideFloat, wideInteger } from "../../../src/formats/hdf5/wide_numbers.ts";
import { fixture } from "../../support/content.ts";
import { read } from "../../support/read.ts";
import { scan } from "../../support/scan.ts";

const awkward = (name) => fixture(`awkward/${name}`);
const [HEADER, GRANULE] = ["header", "granule"].map((name) =>
  new Uint8Array(zstdDecompressSync(awkward(`${name}.h5.zst`)))
);
const valuesOf = ({ header }) =>
  Object.fromEntries(
    Object.entries(header.arrays).filter(([, array]) => "value" in array)
      .map(([path, { value }]) => [path.replace("/Header/", ""), value]),
  );

Deno.test("one odd attribute or name loses only itself, and the others are what h5py gives", async () => {
  const { exit, header: { groups, arrays }, data } = await read("a.h5", awkward("odd.h5"));
  assert.deepEqual([exit, Object.keys(arrays)], [0, ["/d", "/größe"]]);
  assert.deepEqual(groups["/"].attributes, {
    title: "Odd",
    handle: "@96",
    points_to: "/d",
    object: "PVOL",
    wide: -1.5,
    wide_zero: 0,
    state: null,
    "T_\ufffd": null,
  });
  assert.match(data.warnings.join("\n"), /T_.*not UTF-8.*\n.*state.*null.*\n.*Left out \/caf/);
  const { values } = await scan({ "a.h5": awkward("odd.h5") }, { keywords: ["points_to"] });
  assert.deepEqual(values, [["/d"]]);
});

Deno.test("a long double is read in either layout, and an integer in any length", () => {
  const bytes = (hex) => Uint8Array.fromHex(hex).reverse();
  assert.equal(wideFloat(bytes("00007ffe12343fffc000000000000000")), 1.5);
  assert.equal(wideFloat(bytes("0000c000a000000000000000")), -2.5);
  assert.equal(wideFloat(bytes("3fff8000000000000000000000000000")), 1.5);
  assert.equal(wideFloat(bytes("3fff000000003fffc000000000000000")), undefined);
  assert.deepEqual([wideInteger(bytes("fffffe"), true), wideInteger(bytes("fffffe"), false)], [
    -2,
    16777214,
  ]);
});

Deno.test("a file that is still being written opens, with a warning", async () => {
  for (const name of ["live.h5", "unclosed.h5"]) {
    const { exit, header, data } = await read(name, awkward(name));
    assert.deepEqual([exit, header.arrays["/frames"].shape], [0, [3, 2]]);
    assert.match(data.warnings.join(), /still being written/);
  }
});

Deno.test("scalars and short strings have a value where it is in hand, or is asked for", async () => {
  const near = {
    Nfreqs: 64,
    antenna_names: ["HH0", "HH1"],
    history: "made\nchecked",
    rgt: 7,
    telescope_name: "HERA",
  };
  const first = await read("a.uvh5", HEADER);
  assert.deepEqual([valuesOf(first), first.requests], [near, 1]);
  assert.match(first.text, /telescope_name +S4 +scalar += HERA/);
  assert.deepEqual(valuesOf(await read("a.uvh5", HEADER, { all: true })), { ...near, far: "away" });
  assert.deepEqual(valuesOf(await read("a.uvh5", HEADER, { keywords: ["far"] })), { far: "away" });
  const files = { "a.uvh5": HEADER };
  const passes = async (where) => (await scan(files, { where: [where] })).names.length === 1;
  for (
    const where of [
      "Header.telescope_name=HERA",
      "far=away",
      "/Header/Nfreqs=64",
      "antenna_names=HH1",
    ]
  ) {
    assert.ok(await passes(where), where);
  }
  assert.ok(!await passes("Header.telescope_name=MWA"));
  const reads = async (keyword) =>
    (await scan(files, { keywords: [keyword] })).log.filter((key) => key.endsWith("h5")).length;
  assert.deepEqual([await reads("Header.far.shape"), await reads("Header.far.value")], [1, 2]);
});

Deno.test("a path walks only that path, and gives what a whole walk gives for it", async () => {
  const whole = await read("a.h5", GRANULE);
  assert.ok(whole.requests > 200);
  const cases = [["/gt4/part5/h7", 1, 15], ["gt4.part5.h0", 1, 20], ["gt4/part5/*", 21, 20], [
    "gt4/part5",
    21,
    40,
  ]];
  for (const [keyword, count, maxRequests] of cases) {
    const { header, requests } = await read("a.h5", GRANULE, { keywords: [keyword] });
    const arrays = Object.entries(header.arrays);
    assert.equal(arrays.length, count);
    for (const [path, array] of arrays) assert.deepEqual(array, whole.header.arrays[path]);
    assert.ok(requests <= maxRequests, `${keyword}: ${requests}`);
  }
  assert.deepEqual(whole.header.arrays["/gt4/part5/h0"].dimensions, ["delta_time"]);
  const { values, log } = await scan({ "a.h5": GRANULE }, { keywords: ["gt4.part5.h0.units"] });
  assert.deepEqual([values, log.length < 20], [[["m"]], true]);
  const anywhere = await read("a.h5", GRANULE, { keywords: ["part5/h7"] });
  assert.equal(Object.keys(anywhere.header.arrays).length, 6);
});

Deno.test("each array that is asked for by its path is as in the whole file", async () => {
  for (const name of ["arrays/v4.nc", "arrays/sample.h5", "awkward/same4.nc"]) {
    const { arrays } = (await read(name, fixture(name), { all: true })).header;
    for (const [path, array] of Object.entries(arrays)) {
      const { header } = await read(name, fixture(name), { keywords: [path] });
      assert.deepEqual(header.arrays, { [path]: array });
    }
  }
});

Deno.test("the format netcdf includes NetCDF-4", async () => {
  const body = awkward("same4.nc");
  assert.equal((await read("a.nc4", body, { format: "netcdf" })).header.variant, "NetCDF-4");
  const files = { "a.nc4": body, "b.nc": body, "c.nc": awkward("same3.nc"), "d.h5": HEADER };
  const { names } = await scan(files, { formats: ["netcdf"], keywords: ["title"] });
  assert.deepEqual(names, ["a.nc4", "b.nc", "c.nc"]);
});
