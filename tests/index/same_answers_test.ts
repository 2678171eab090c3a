import assert from "node:assert/strict";
import { bytesOf, fixture, fixtureFolder, utf8Text } from "../support/content.ts";
import { addDemoArchive } from "../support/demo_archive.ts";
import { ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { IndexBench } from "../support/indexing.ts";
import { CONDITIONS, Dice, fits, KEYWORDS, randomArchive, randomQuestion } from "./archives.ts";

const SEEDS = Number(Deno.env.get("S3PEEK_TEST_SEEDS") ?? 5);
const QUESTIONS = 40;

/** The notes on values and positions. Those on what was listed or read differ by nature. */
const ofValues = (notes) =>
  notes.filter((note) => /^(In |Cannot tell|[\d,]+ of )/.test(note) && !/guessed/.test(note));

for (let seed = 1; seed <= SEEDS; seed++) {
  Deno.test(`an index gives what a live scan does, on random archive ${seed}`, async () => {
    const dice = new Dice(seed);
    const files = randomArchive(dice);
    await using bench = await IndexBench.start(files);
    bench.bucket.rules.denies = (action, key) => action === "GetObject" && key.includes("denied");
    const keywords = KEYWORDS.filter(() => dice.chance(0.7));
    const first = await bench.index("first.parquet", "s3://b/", { keywords: ["OBJECT"] });
    const indexes = [await bench.index("updated.parquet", [], { update: first, keywords }), first];
    for (const shard of ["1/2", "2/2"]) {
      await bench.index(`shards/${shard[0]}.parquet`, "s3://b/", { keywords, shard });
    }
    let rows = 0;
    for (let asked = 0; asked < QUESTIONS; asked++) {
      const { at, options } = randomQuestion(dice, files);
      const index = dice.pick([...indexes, "s3://i/shards/"]);
      const orKind = (scan) => scan.catch(({ kind }) => ({ rows: kind, notes: [] }));
      const live = await orKind(bench.scan(`s3://b/${at}`, options));
      bench.server.log = [];
      const indexed = await orKind(bench.scan(at ? `s3://b/${at}` : [], { ...options, index }));
      const question = { at, options, index };
      assert.deepEqual({ question, rows: indexed.rows }, { question, rows: live.rows });
      assert.deepEqual(bench.server.log.filter(({ bucket }) => bucket === "b"), []);
      // A live scan stops reading a file that has failed a condition, and so notes less of it.
      if (options.where.every((condition) => /^@[^ ]+$/.test(condition))) {
        assert.deepEqual(
          { question, notes: ofValues(indexed.notes) },
          { question, notes: ofValues(live.notes) },
        );
      }
      rows += live.rows.length;
    }
    assert.ok(rows > 3 * QUESTIONS);
  });
}

Deno.test("every condition gives the same rows from a column as from the files", async () => {
  const dice = new Dice(1);
  await using bench = await IndexBench.start();
  for (let number = 0; number < 30; number++) bench.bucket.put(`${number}.fits`, fits(dice));
  const index = await bench.index("a.parquet", "s3://b/", { keywords: KEYWORDS });
  for (const condition of CONDITIONS) {
    const { rows } = await bench.scan("s3://b/", { where: [condition] });
    assert.deepEqual((await bench.scan([], { where: [condition], index })).rows, rows, condition);
  }
});

Deno.test("no image is missed for its bounding circle, in any projection", async () => {
  const { size, images } = JSON.parse(utf8Text(fixture("sky.json")));
  const strip = { CTYPE1: "RA---CAR", CTYPE2: "DEC--CAR", CDELT1: 1, CDELT2: 0.001, CRPIX1: 360.5 };
  await using bench = await IndexBench.start({
    "strip.fits": fitsFile(primary(), image("SCI", [720, 2], strip)),
  });
  const positions = ["100 0.0015"];
  Object.values(images).forEach(({ cards, points }, at) => {
    const axes = "CTYPE3" in cards ? [...size, 5] : size;
    bench.bucket.put(`${at}.fits`, fitsFile(primary(), image("SCI", axes, cards)));
    positions.push(...points.map(([, , ra, dec]) => `${(ra + 360) % 360} ${dec}`));
  });
  const index = await bench.index("a.parquet", "s3://b/");
  // A pattern for every HDU has the search go by the headers alone.
  const { rows } = await bench.scan([], { covers: positions, hdu: "*", index });
  const found = (rows) => rows.map(({ s3_uri, covers }) => [s3_uri, covers]);
  for (const [at, covers] of positions.entries()) {
    const expected = rows.filter(({ target }) => target.name === String(at + 1));
    assert.ok(expected.length > 0, covers);
    assert.deepEqual(found((await bench.scan([], { covers, index })).rows), found(expected));
  }
});

Deno.test("no file is missed since the index rounds its circle", async () => {
  const cards = [
    { RA_TARG: 10.00004, DEC_TARG: 20.00004 },
    { S_REGION: "CIRCLE ICRS 10.00004 20.00004 0.00004" },
  ];
  await using bench = await IndexBench.start();
  cards.forEach((own, at) => bench.bucket.put(`${at}.fits`, fitsFile(primary(own))));
  const index = await bench.index("a.parquet", "s3://b/");
  const options = { covers: "10.00004 20.00005", radius: "0.1s" };
  const { rows } = await bench.scan("s3://b/", options);
  assert.equal(rows.length, 2);
  assert.deepEqual((await bench.scan([], { ...options, index })).rows, rows);
});

Deno.test("a place and a time give the same rows and notes from an index", async () => {
  const { "answers.json": answers, ...files } = fixtureFolder("earth");
  const geometry = { type: "Polygon", coordinates: [[[0, 40], [20, 40], [0, 50], [0, 40]]] };
  const item = { type: "Feature", geometry, properties: { datetime: "2024-03-05T00:00:00Z" } };
  await using bench = await IndexBench.start({
    ...files,
    "item.json": JSON.stringify(item),
    "a.fits": fixture("sample.fits"),
  });
  const index = await bench.index("a.parquet", "s3://b/");
  const { inside, outside } = JSON.parse(utf8Text(answers))["tiff/rotated.tif"];
  const questions = [
    ...[inside[0], outside[0], "-180 -90 180 90", "170 -30 -170 70", "0 90"].map((bbox) => ({
      bbox,
    })),
    ...["2024-03", "2000-01-01", "2001-02-30", "2021/.."].map((during) => ({ during })),
    { bbox: "13 44 16 47", during: "2024", keywords: ["crs"], where: ["@format!=parquet"] },
    { during: "2026", hdu: "*" },
    { bbox: "14 45", isTally: true, keywords: ["@format", "@bbox"] },
    { formats: ["all"], keywords: ["@bbox", "@start"], sort: "@end" },
  ];
  for (const question of questions) {
    const [live, indexed] = [
      await bench.scan("s3://b/", question),
      await bench.scan([], { ...question, index }),
    ];
    assert.ok(live.rows.length > 0);
    assert.deepEqual(
      { question, rows: indexed.rows, notes: ofValues(indexed.notes) },
      { question, rows: live.rows, notes: ofValues(live.notes) },
    );
  }
});

Deno.test("a question that stops before a file's damage gets no error from the index either", async () => {
  const whole = bytesOf(fitsFile(primary({ FILTER: "V" }), image("SCI", [100, 100])));
  const csv = `n,name\n${"12345,a name\n".repeat(9000)}1,"never closed`;
  const fields = '<FIELD name="n" datatype="int"/>';
  const vot = `<VOTABLE><RESOURCE><TABLE>${fields}<DATA><TABLEDATA>${
    "<TR><TD>1</TD></TR>".repeat(9000)
  }`;
  const json = `{"FILTER": "V", "rows": [${"1234567,".repeat(20_000)}`;
  const files = { "a.fits": whole.slice(0, 9000), "b.csv": csv, "c.vot": vot, "d.json": json };
  await using bench = await IndexBench.start(files);
  const index = await bench.index("a.parquet", "s3://b/");
  const early = ["FILTER", "columns.n.type", "columns.n.type", "FILTER"];
  for (const [at, name] of Object.keys(files).entries()) {
    for (const keyword of [early[at], "@rows"]) {
      const { rows } = await bench.scan(`s3://b/${name}`, { keywords: [keyword], index });
      assert.equal(rows[0].error !== null, keyword === "@rows", `${name} ${keyword}`);
      assert.deepEqual(rows, (await bench.scan(`s3://b/${name}`, { keywords: [keyword] })).rows);
    }
  }
});

Deno.test("odd values, names and nesting come back from an index as they were", async () => {
  const deep = `${'{"a":'.repeat(990)}1${"}".repeat(990)}`;
  const odd = '{"$map": [1], "$texts": 2, "__proto__": {"b": -0.0}, "c": "\\ud800\\n", "d": 1e999}';
  await using bench = await IndexBench.start({ "deep.json": deep, "a\n,'\"é😀 .json": odd });
  const keywords = ["$map", "$texts", "__proto__", "c", "d", "a.a.a"];
  const { rows } = await bench.scan("s3://b/", { keywords });
  assert.deepEqual([rows[0].values.c, rows[1].error], ["\ud800\n", null]);
  for (const columns of [keywords, []]) {
    const index = await bench.index("a.parquet", "s3://b/", { keywords: columns });
    assert.deepEqual((await bench.scan([], { keywords, index })).rows, rows);
  }
});

serverTest("the text that scan prints is the same too", async ({ server, sandbox }) => {
  addDemoArchive(server);
  server.bucket("demo-archive").put("long.csv", `n\n${"1234567\n".repeat(9000)}`);
  await ok(sandbox.shell("s3peek index s3://demo-archive/ > a.parquet"));
  const questions = [
    "--format all",
    "--tally",
    "--bbox '14.9 45.0 15.2 45.3' --during 2024-03",
    "--covers '53.16 -27.78' --where @filter=F277W",
    "--hdu ASDF -k meta.instrument.filter --format fits -o csv",
  ];
  for (const flags of questions) {
    const live = await sandbox.shell(`s3peek scan s3://demo-archive/ ${flags}`);
    const indexed = await sandbox.shell(`s3peek scan --index a.parquet ${flags} --notes`);
    assert.ok(live.stdout.split("\n").length > 2, live.stderr);
    assert.deepEqual([indexed.stdout, indexed.code], [live.stdout, live.code]);
    assert.match(
      indexed.stderr,
      /^s3peek: note: The index a\.parquet was made at 20\d\d-\S+Z, of 55 files in s3:\/\/demo-archive\/\.$/m,
    );
  }
});
