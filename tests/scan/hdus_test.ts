import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { asdfFile } from "../support/asdf_builder.ts";
import { bytesOf } from "../support/content.ts";
import { fails, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { scan } from "../support/scan.ts";

const chip = (name, version, dec, cards) =>
  image(name, [64, 64], {
    ...{ EXTVER: version, CTYPE1: "RA---TAN", CTYPE2: "DEC--TAN", CRVAL1: 53.16, CRVAL2: dec },
    ...{ CRPIX1: 32.5, CRPIX2: 32.5, CD1_1: -0.001, CD2_2: 0.001, ...cards },
  });
const FLT = fitsFile(
  primary({ FILTER: "F814W" }),
  chip("SCI", 1, -27.85, { CCDCHIP: 2, FIRST: 1 }),
  chip("SCI", 2, -27.78, { CCDCHIP: 1, BUNIT: "e", INHERIT: false }),
  chip("ERR", 2, -27.78, { CCDCHIP: 1, BUNIT: "sigma" }),
);
const HERE = "53.16 -27.78";

Deno.test("with a position, values and conditions come from the HDU that holds it", async () => {
  const found = async (options) =>
    (await scan({ "a.fits": FLT }, { covers: HERE, ...options })).rows.map((row) => [
      row.covers.map(({ hdu_index }) => hdu_index),
      ...Object.values(row.values),
    ]);
  assert.deepEqual(
    await found({ keywords: ["CCDCHIP", "FILTER", "FIRST", "0:NAXIS", "@dec"] }).then(
      ([row]) => row.with(-1, row.at(-1).toFixed(6)),
    ),
    [[2, 3], 1, "F814W", null, 0, "-27.780000"],
  );
  assert.deepEqual(await found({ where: ["CCDCHIP=1"] }), [[[2, 3], 1]]);
  assert.deepEqual(await found({ where: ["CCDCHIP=2"] }), []);
  assert.deepEqual(await found({ where: ["BUNIT=sigma"] }), [[[3], "sigma"]]);
  assert.deepEqual(await found({ where: ["BUNIT=e", "EXTNAME=ERR"] }), []);
  assert.deepEqual(await found({ hdu: "SCI", keywords: ["EXTVER"] }), [[[2], 2]]);
  assert.deepEqual(await found({ hdu: "*", keywords: ["BUNIT"] }), [[[2], "e"], [[3], "sigma"]]);
});

Deno.test("a pattern gives a row for each HDU that it matches", async () => {
  const files = {
    "a.fits": FLT,
    "b.fits": fitsFile(primary(), image("DET11.SCI", [2]), image("DET11.DQ", [2])),
    "c.asdf": asdfFile("CCDCHIP: 7"),
  };
  const found = async (hdu, keywords = ["CCDCHIP"]) => {
    const { rows, names, values } = await scan(files, { hdu, keywords });
    return rows.map(({ hdu }, at) => [names[at], hdu?.hdu_index ?? hdu, ...values[at]].join());
  };
  assert.deepEqual(await found("sci,*", ["CCDCHIP", "FILTER", "@filter"]), [
    "a.fits,1,2,F814W,F814W",
    "a.fits,2,1,,F814W",
    "c.asdf,,7,,",
  ]);
  assert.deepEqual(await found("*.SCI"), ["b.fits,1,", "c.asdf,,7"]);
  assert.deepEqual(await found("*,2"), ["a.fits,2,1", "a.fits,3,1", "c.asdf,,7"]);
  assert.equal((await found("*")).length, 8);
  const { rows, notes } = await scan(files, { hdu: "SCI,*", where: ["CCDCHIP=1"] });
  assert.deepEqual(rows.map(({ hdu }) => hdu), [{ hdu_index: 2, name: "SCI", version: 2 }]);
  assert.deepEqual(notes, ["In 1 file, no HDU matches the pattern. The file is b.fits."]);
});

Deno.test("a file that is cut off gives the HDUs before the cut, and then its error", async () => {
  const files = { "a.fits": bytesOf(FLT).subarray(0, 30_000) };
  const { rows } = await scan(files, { hdu: "SCI,*", keywords: ["CCDCHIP"] });
  assert.deepEqual(rows.map(({ hdu, error }) => [hdu?.hdu_index, error !== null]), [
    [1, false],
    [2, false],
    [undefined, true],
  ]);
});

Deno.test("a dropped file with HDUs that were not looked at is noted, with a pattern that finds them", async () => {
  const metas = [0, 1, 2, 3].map((at) => image(`${at}_META`, [], { OBJ_ID: 7000 + at }));
  const spectra = { "a.fits": fitsFile(primary(), ...metas) };
  const note = (pattern, had = "had", name = "a.fits") =>
    `Left out 1 file that did not match, but ${had} other HDUs that were not searched. The file is ${name}. To search each HDU, use --hdu '${pattern}'.`;
  const where = ["OBJ_ID=7003"];
  const onHdus = (notes) => notes.filter((text) => !text.startsWith("Nothing matched"));
  assert.deepEqual(onHdus((await scan(spectra, { where })).warnings), [note("*")]);
  assert.equal((await scan(spectra, { where, hdu: "*" })).rows[0].hdu.hdu_index, 4);
  const notesOf = async (file, options) => onHdus((await scan({ "a.fits": file }, options)).notes);
  assert.deepEqual(await notesOf(FLT, { where: ["CCDCHIP=1"], hdu: "SCI" }), [note("SCI,*")]);
  const large = fitsFile(primary({ N: 1 }), image("A", [3000, 3000]));
  assert.deepEqual(
    onHdus((await scan({ "a.fits.gz": gzipSync(bytesOf(large)) }, { where: ["N=2"] })).notes),
    [
      note("*", "may have", "a.fits.gz"),
    ],
  );
  const quiet = [
    [FLT, { where: ["CCDCHIP=2"] }],
    [FLT, { where: ["CCDCHIP=1"], hdu: "SCI,1" }],
    [FLT, { where: ["SCI:CCDCHIP=1", "@size<5", "@names=NONE"] }],
    [fitsFile(primary(), metas[0]), { where }],
  ];
  for (const [file, options] of quiet) assert.deepEqual(await notesOf(file, options), []);
});

serverTest("text and CSV name the HDU as peek does", async ({ bucket, sandbox }) => {
  bucket.put("a.fits", FLT);
  const run = (...flags) => sandbox.run(["scan", "s3://b/", "-k", "CCDCHIP", ...flags]);
  assert.match(
    await ok(run("--covers", HERE, "-e", "SCI")),
    /a\.fits +2 SCI,2 \(32\.5, 32\.5\) +1\n/,
  );
  assert.match(
    await ok(run("--hdu", "SCI,*")),
    /^File +HDU +CCDCHIP\n\S+ +1 SCI +2\n\S+ +2 SCI,2 +1\n$/,
  );
  assert.equal(
    await ok(run("--hdu", "E*", "-k", "@filter", "-o", "csv")),
    "s3_uri,hdu_index,hdu_name,hdu_version,CCDCHIP,@filter,error\ns3://b/a.fits,3,ERR,2,1,F814W,\n",
  );
  await fails(run("--hdu", "*,x"), /Invalid value for --hdu/, /'SCI,\*'/);
});

serverTest(
  "a scan that downloads whole compressed files says so before it reads one",
  async (given) => {
    given.bucket.put("a.fits.gz", gzipSync(bytesOf(FLT))).put("b.fits.gz", gzipSync(bytesOf(FLT)));
    const lines = async (...flags) =>
      (await given.sandbox.run(["scan", "s3://b/", "--verbose", "--notes", ...flags])).stderr.split(
        "\n",
      );
    for (const flags of [["--covers", HERE], ["--hdu", "*"], ["-k", "@names"]]) {
      const all = await lines(...flags);
      const warnings = all.filter((line) => /downloads the whole.*--hdu/.test(line));
      assert.equal(warnings.length, 1);
      assert.ok(all.indexOf(warnings[0]) < all.findIndex((line) => /GET.*a\.fits\.gz/.test(line)));
    }
    assert.doesNotMatch((await lines("--covers", HERE, "--hdu", "2")).join(), /downloads/);
  },
);
