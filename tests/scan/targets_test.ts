/** Searches for many positions at once. */
import assert from "node:assert/strict";
import { SavedFiles } from "../../src/index/stored/group.ts";
import { lonLatOf, vectorOf } from "../../src/sky/sphere.ts";
import { asdfFile } from "../support/asdf_builder.ts";
import { below, fixture, fixtureFolder, seededRandom } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { cardImages, fitsFile, image, primary, table } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";
import { scan, tally } from "../support/scan.ts";

const sky = (ra, dec, scale = 0.01, projection = "TAN") => ({
  ...{ CTYPE1: `RA---${projection}`, CTYPE2: `DEC--${projection}`, CRVAL1: ra, CRVAL2: dec },
  ...{ CRPIX1: 50.5, CRPIX2: 50.5, CDELT1: -scale, CDELT2: scale },
});
const chip = (...place) => image("SCI", [100, 100], sky(...place));
const FILES = {
  "a.fits": fitsFile(primary({ FILTER: "g", N: 2 }), chip(10, 20), chip(10.6, 20)),
  "b.fits": fitsFile(primary({ FILTER: "r", N: 1 }), chip(10, 20)),
};
const COVERS = ["10.3 20", "50 50", "9.8 20"];
const pairsOf = ({ rows }) =>
  rows.map(({ s3_uri, target }) => s3_uri.at(-6) + target.name).join(" ");

for (const [seed, home] of [[0, 0], [200, 89.8], [30, -90], [150, 2]].entries()) {
  Deno.test(`a list gives the rows of its targets one by one, around ${home}`, async () => {
    const random = seededRandom(seed + 1);
    const near = (degrees) =>
      lonLatOf(vectorOf(...home).map((part) => part + (2 * random() - 1) * degrees * Math.PI / 180))
        .map((angle) => +angle.toFixed(6));
    const files = { "lz4.asdf": fixture("gwcs/lz4.asdf"), "zlib.asdf": fixture("gwcs/zlib.asdf") };
    for (let n = 0; n < 12; n++) {
      const [ra, dec] = near(1);
      const corners = [[0, 0], [90, 0], [180, 0]].map(() => near(1).join(" ")).join(" ");
      files[`${n}.${n % 4 === 3 ? "asdf" : "fits"}`] = [
        fitsFile(primary({ N: n }), chip(ra, dec), chip(...near(1), 0.003)),
        fitsFile(primary({ N: n }), chip(ra, dec, n === 1 ? 0.3 : 0.02, "SIN")),
        fitsFile(primary({ N: n, RA_TARG: ra, DEC_TARG: dec })),
        asdfFile(`N: ${n}\ns_region: POLYGON ICRS ${corners}`),
      ][n % 4];
    }
    await using bench = await IndexBench.start(files);
    const index = await bench.index("a.parquet", "s3://b/");
    const targets = Array.from({ length: 30 }, (_, at) => near(at % 3 ? 1.2 : 0.05))
      .map(([ra, dec], at) => ({ name: `t${at}`, ra, dec }));
    for (
      const options of [{}, { radius: "15m", where: ["N!=4"] }, { hdu: "SCI,*", keywords: ["N"] }]
    ) {
      const singles = [];
      for (const target of targets) {
        const { rows } = await scan(files, { ...options, covers: `${target.ra} ${target.dec}` });
        singles.push(
          ...rows.map((row) => ({ ...row, s3_uri: row.s3_uri.replace("t/", ""), target })),
        );
      }
      singles.sort((a, b) => a.s3_uri < b.s3_uri ? -1 : Number(a.s3_uri > b.s3_uri));
      assert.ok(singles.length > 30);
      assert.deepEqual((await bench.scan("s3://b/", { ...options, targets })).rows, singles);
      assert.deepEqual((await bench.scan([], { ...options, targets, index })).rows, singles);
    }
  });
}

Deno.test("a row is one target in one file, and each header is read once", async () => {
  const found = await scan(FILES, { covers: COVERS });
  assert.equal(pairsOf(found), "a1 a3 b1 b3");
  assert.deepEqual(found.rows[0].target, { name: "1", ra: 10.3, dec: 20 });
  assert.deepEqual(found.rows[0].covers.map(({ hdu_index }) => hdu_index), [1, 2]);
  assert.deepEqual(found.log, (await scan(FILES, { covers: COVERS[0] })).log);
  assert.equal(pairsOf(await scan(FILES, { covers: COVERS, sort: "N" })), "b1 b3 a1 a3");
  assert.equal(pairsOf(await scan(FILES, { covers: COVERS, hdu: "*" })), "a1 a1 a3 b1 b3");
  assert.equal("target" in (await scan(FILES, { covers: [COVERS[0]] })).rows[0], false);
  const { tallies } = await tally(FILES, { covers: COVERS, keywords: ["FILTER"] });
  assert.deepEqual(tallies[0].values.map(({ files }) => files), [1, 1]);
});

Deno.test("the closing warning counts the targets in no file, unless the scan stopped early", async () => {
  const warningsOf = async (options, files = FILES) =>
    (await scan(files, { covers: COVERS, ...options })).warnings;
  assert.deepEqual(await warningsOf({}), ["1 of 3 targets is in no file. It is 2, at 50 50."]);
  assert.match(
    (await warningsOf({ where: ["FILTER=i"] })).at(-1),
    /^3 of 3 targets are in no matching file. One/,
  );
  assert.deepEqual(await warningsOf({ limit: 1 }), []);
  assert.deepEqual(await warningsOf({ radius: "60d" }), []);
  const { rows, warnings } = await scan({ ...FILES, "c.fits": "" }, { covers: COVERS });
  assert.deepEqual([rows.at(-1).target, rows.length], [null, 5]);
  assert.match(warnings[0], /in no file that could be read/);
});

Deno.test("a HATS catalog gives the partitions of all the targets", async () => {
  await using bench = await IndexBench.start(below("hats/", fixtureFolder("hats")));
  const index = await bench.index("a.parquet", "s3://b/");
  const covers = Array.from({ length: 72 }, (_, at) => `${at * 5} ${at % 9 * 15 - 60}`).concat(
    "274.73 -13.85",
  );
  const expected = [];
  for (const [at, position] of covers.entries()) {
    const { rows } = await bench.scan("s3://b/hats/", { covers: position, radius: "3d" });
    expected.push(...rows.map(({ s3_uri }) => `${s3_uri} ${at + 1}`));
  }
  assert.ok(new Set(expected.map((line) => line.split(" ")[0])).size > 1);
  for (const options of [{}, { index }, { keywords: ["num_rows"] }]) {
    const { rows } = await bench.scan("s3://b/hats/", { covers, radius: "3d", ...options });
    assert.deepEqual(
      rows.map(({ s3_uri, target }) => `${s3_uri} ${target.name}`).sort(),
      expected.sort(),
    );
  }
});

Deno.test("an event list is judged by the WCS and the limits of its sky columns", async () => {
  const cards = {
    ...{
      TCTYP2: "RA---TAN",
      TCRPX2: 4096.5,
      TCRVL2: 150,
      TCDLT2: -0.00013667,
      TLMIN2: 3000.5,
      TLMAX2: 8192.5,
    },
    ...{
      TCTYP3: "DEC--TAN",
      TCRPX3: 4096.5,
      TCRVL3: 2,
      TCDLT3: 0.00013667,
      TLMIN3: 0.5,
      TLMAX3: 8192.5,
    },
  };
  const files = { "a.fits": fitsFile(primary(), table("EVENTS", ["time", "x", "y"], 2, cards)) };
  const { rows, warnings } = await scan(files, {
    covers: ["149.98079 1.97583", "150.16 2", "149.6 2.4"],
  });
  assert.deepEqual(rows.map(({ target }) => target.name), ["1", "3"]);
  // The pixel is astropy's.
  const [{ hdu_index, x, y }] = rows[0].covers;
  assert.deepEqual([hdu_index, x.toFixed(2), y.toFixed(2), warnings.length], [
    1,
    "4236.97",
    "3919.65",
    1,
  ]);
});

serverTest(
  "the command takes a list from a file, a bucket or stdin",
  async ({ server, sandbox }) => {
    addDemoArchive(server);
    sandbox.write("list.csv", "name,ra,dec\n=007,269.9121,65.9902\nfar,1,1\n");
    const search = ["scan", "s3://demo-archive/roman/", "--targets", "list.csv"];
    const { code, stdout, stderr } = await sandbox.run([
      ...search,
      "-k",
      "data.shape",
      "-o",
      "csv",
    ]);
    assert.match(
      stdout,
      /^s3_uri,target,hdu,x,y,data.shape,error\ns3:\S+asdf,'=007,,[\d.]+,[\d.]+,4088;4088,\n$/,
    );
    assert.deepEqual([code, stderr], [
      0,
      "s3peek: warning: 1 of 2 targets is in no file. It is far, at 1 1.\n",
    ]);
    assert.match(await ok(sandbox.run(search)), /^File +Target +HDU \(x, y\)\n\S+ +=007 +\(/);
    const piped = await sandbox.shell(`s3peek ${search.with(3, "-").join(" ")} -o json < list.csv`);
    assert.deepEqual(JSON.parse(piped.stdout), await json(sandbox.run([...search, "-o", "json"])));
    const stored = ["--targets", "s3://demo-archive/catalogs/targets.csv", "--uris"];
    const uris = (await ok(sandbox.run(["scan", "s3://demo-archive/jwst/", ...stored]))).trim()
      .split("\n");
    assert.deepEqual([uris.length > 1, uris], [true, [...new Set(uris)]]);
    await fails(sandbox.run(search.with(3, "none.csv")), /not found: none.csv/, /no such file/);
    await fails(
      sandbox.run(search.with(1, "-").with(3, "-")),
      /stdin cannot give both/,
      /Put the targets/,
    );
  },
);

Deno.test("an index gives the pixels of undistorted images without their saved headers", async () => {
  const SIMPLE = { SIMPLE: true, BITPIX: -32, NAXIS: 2, NAXIS1: 100, NAXIS2: 90 };
  const kinds = [
    {},
    { RADESYS: "FK5", EQUINOX: 2000, CROTA2: 30, LONPOLE: 170 },
    { CTYPE1: "RA---SIN", CTYPE2: "DEC--SIN", EXTVER: 7 },
    { RADESYS: "FK5", EQUINOX: 2010 },
    { CTYPE1: "RA---SIN", CTYPE2: "DEC--SIN", PV2_1: 0.3 },
    { CTYPE1: "RA---NCP", CTYPE2: "DEC--NCP" },
    { CTYPE1: "RA---TAN-SIP", CTYPE2: "DEC--TAN-SIP", A_ORDER: 2, B_ORDER: 2, A_2_0: 1e-3 },
  ];
  const files = Object.fromEntries(Array.from({ length: 28 }, (_, n) => {
    const cards = { ...sky(10 + n / 100, 20), ...kinds[n % 7], FILTER: "ggrG"[n % 4], N: n };
    const alone = { ...image("", [100, 90], cards), cards: cardImages({ ...SIMPLE, ...cards }) };
    const hdus = [primary({ FILTER: "i" }), chip(10, 20 + n / 100), image("SCI", [100, 90], cards)];
    return [`${10 + n}.fits`, fitsFile(...n < 14 ? [alone] : hdus)];
  }));
  await using bench = await IndexBench.start(files);
  const index = await bench.index("a.parquet", "s3://b/", { keywords: ["N", "NONE"] });
  const { at } = SavedFiles.prototype;
  const isPlain = (n) => n % 7 < 3;
  for (
    const [options, needsNoHeader] of [
      [{}, isPlain],
      [{ radius: "10m", where: ["@filter=g"], keywords: ["N"] }, (n) => isPlain(n) && n < 14],
      [{ where: ["N=99"], covers: ["10.55 20", "50 50"] }, (n) => isPlain(n) && n < 14],
      [{ during: "2024", keywords: ["N"] }, () => false],
      [{ where: ["@filter=z or NONE=1"] }, (n) => isPlain(n) && n < 14],
      [{ keywords: ["CRVAL1"], sort: "N" }, () => false],
    ]
  ) {
    const live = await bench.scan("s3://b/", { covers: COVERS, ...options });
    const replayed = [];
    SavedFiles.prototype.at = function (rowIndex) {
      replayed.push(rowIndex);
      return at.call(this, rowIndex);
    };
    const indexed = await bench.scan([], { covers: COVERS, ...options, index })
      .finally(() => SavedFiles.prototype.at = at);
    assert.ok(live.rows.length > 20 || live.warnings.length > 0);
    assert.deepEqual([indexed.rows, indexed.warnings], [live.rows, live.warnings]);
    assert.deepEqual(replayed, [...Array(28).keys()].filter((n) => !needsNoHeader(n)));
  }
});
