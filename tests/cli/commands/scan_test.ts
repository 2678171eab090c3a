import assert from "node:assert/strict";
import { fixture } from "../../support/content.ts";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { fitsFile, image, primary } from "../../support/fits_builder.ts";
import { Pty } from "../../support/pty.ts";

const exposure = (cards) => fitsFile(primary(cards), image("SCI", [999, 999], { BUNIT: "MJy/sr" }));
const scan = (sandbox, ...args) => json(sandbox.run(["scan", ...args, "-o", "json"]));

serverTest(
  "scan filters a glob's files, in key order and at one request each",
  async ({ server, bucket, sandbox }) => {
    for (let index = 100; index < 300; index++) {
      bucket.put(
        `visit${index % 2}/x/${index}_cal.fits`,
        exposure({ FILTER: index % 4 ? "F277W" : "F444W", EXPTIME: index }),
      );
    }
    bucket.put("other/1_cal.fits", "").put("visit0/x/1_raw.fits", "");
    const rows = await scan(
      sandbox,
      "s3://b/visit*/**/*_cal.fits",
      "-k",
      "exptime",
      "--where",
      "EXPTIME>294",
      "--where",
      "FILTER~F2*",
    );
    assert.deepEqual(
      rows,
      [298, 295, 297, 299].map((exptime) => ({
        s3_uri: `s3://b/visit${exptime % 2}/x/${exptime}_cal.fits`,
        values: { exptime },
        error: null,
      })),
    );
    assert.equal(server.log.filter(({ key }) => key).length, 200);
    assert.deepEqual(
      server.log.filter(({ key }) => !key).map(({ query }) => query.get("prefix")).sort(),
      ["visit", "visit0/", "visit1/"],
    );
  },
);

serverTest(
  "rows stream while the listing is still running",
  async ({ server, bucket, sandbox }) => {
    ["a.fits", "b.fits"].forEach((key) => bucket.put(key, exposure({ N: 1 })));
    server.quirks = { pageSize: 1 };
    const { promise, resolve } = Promise.withResolvers();
    server.intercept = ({ query }) => query.has("continuation-token") ? promise : undefined;
    await using pty = await Pty.start(sandbox, ["scan", "s3://b/", "-k", "N", "-o", "jsonl"]);
    await pty.waitFor("a.fits");
    // Progress shows only once a run has lasted a while.
    setTimeout(resolve, 500);
    assert.equal(await pty.exit(), 0);
    assert.match(pty.raw, /█{20} {2}Read 2 of 2 files, [\d.]+\/s, 0 s left/);
    assert.match(pty.screen.trim(), /b\.fits.*null}\n2 files read, 2 matched\.$/);
  },
);

serverTest("keywords are cards, dotted paths or Parquet's counts", async ({ bucket, sandbox }) => {
  const late = JSON.stringify({ padding: "x".repeat(100_000), target: { name: "late" } });
  bucket.put("a.asdf", fixture("sample.asdf")).put("b.json", fixture("sample.json")).put(
    "c.json",
    late,
  )
    .put("d.parquet/part0.parquet", fixture("sample.parquet")).put("e.fits", exposure({})).put(
      "notes.txt",
      "",
    );
  const keywords = [
    "meta.instrument.detector",
    "target.name",
    "num_rows",
    "columns.ra.max",
    "BUNIT",
  ].flatMap((name) => ["-k", name]);
  const { stdout, stderr } = await sandbox.run([
    "scan",
    "s3://b",
    ...keywords,
    "--hdu",
    "SCI",
    "-o",
    "csv",
  ]);
  assert.deepEqual(stdout.split("\n"), [
    "s3_uri,meta.instrument.detector,target.name,num_rows,columns.ra.max,BUNIT,error",
    "s3://b/a.asdf,WFI01,,,,,",
    "s3://b/b.json,,NGC 3324,,,,",
    "s3://b/c.json,,late,,,,",
    "s3://b/d.parquet/part0.parquet,,,200,150.8,,",
    "s3://b/e.fits,,,,,MJy/sr,",
    "",
  ]);
  assert.doesNotMatch(stderr, /Skipped/);
  assert.match(
    await ok(sandbox.run(["scan", "s3://b/a.asdf", "--where", "exposure_time>100"])),
    / 139\.8 s\n$/,
  );
  assert.deepEqual(
    (await scan(sandbox, "s3://b/d.parquet", "--where", "num_rows>=200"))[0].values,
    { num_rows: 200 },
  );
  assert.match(
    await ok(sandbox.run(["scan", "s3://b/e.fits", "-k", "NAXIS?", "-e", "1"])),
    /^File +NAXIS1 +NAXIS2\ns3:\/\/b\/e\.fits +999 +999\n$/,
  );
});

serverTest(
  "several locations and stdin merge in key order, each file once",
  async ({ bucket, sandbox }) => {
    ["a/1.fits", "b/[2].fits", "c/plain"].forEach((key) => bucket.put(key, exposure({})));
    const stdin = "s3://b/c/plain\r\n\ns3://b/b/[2].fits\ns3://b/a/1.fits\n";
    const rows = await json(sandbox.run(["scan", "-", "s3://b/a", "-o", "json"], {}, stdin));
    assert.deepEqual(rows.map(({ s3_uri }) => s3_uri), [
      "s3://b/a/1.fits",
      "s3://b/b/[2].fits",
      "s3://b/c/plain",
    ]);
    assert.equal(await ok(sandbox.run(["scan", "-", "-o", "json"])), "[]\n");
  },
);

serverTest(
  "a bad file is a row with an error, and the exit is not 0",
  async ({ bucket, sandbox }) => {
    bucket.put("a.fits", "junk").put("b.fits", exposure({ N: 1 })).put("c.json", '{"N": ');
    const args = [
      "scan",
      "s3://b/",
      "s3://b/gone.fits",
      "s3://b/nowhere",
      "--where",
      "N=1",
      "-o",
      "json",
    ];
    const { stdout } = await fails(
      sandbox.run(args),
      "4 of 5 files could not be read",
      /rows give the cause/,
    );
    const errors = JSON.parse(stdout).map(({ error }) => error?.split(" ", 3).join(" "));
    assert.deepEqual(errors, [
      "Could not parse",
      undefined,
      "The document is",
      "Object not found:",
      "Object not found:",
    ]);
    await fails(
      sandbox.run(["scan", "s3://b/", "--where", "Deno.exit(7)"]),
      /Invalid --where/,
      /Give a keyword/,
    );
  },
);

serverTest("a file whose name misleads is still read once", async ({ server, bucket, sandbox }) => {
  bucket.put("a.fits", '{"N": 1}').put("b.json", exposure({ N: 2 }));
  const rows = await scan(sandbox, "s3://b/a.fits", "s3://b/b.json", "-k", "N");
  assert.deepEqual([rows.map(({ values }) => values.N), server.log.length], [[1, 2], 2]);
});

serverTest(
  "CSV cells never run as formulas, and negative numbers stay numbers",
  async ({ bucket, sandbox }) => {
    const cards = { A: "=1+1", B: -5.5, C: "-30:12:00", D: "@x", E: '+"q"', F: "-7" };
    bucket.put("a.fits", exposure(cards));
    const csv = await ok(sandbox.run(["scan", "s3://b/a.fits", "-k", "[A-F]", "-o", "csv"]));
    assert.equal(csv.split("\n")[1], `s3://b/a.fits,'=1+1,-5.5,'-30:12:00,'@x,"'+""q""",-7,`);
  },
);
