import assert from "node:assert/strict";
import { fixture } from "../../support/content.ts";
import { addDemoArchive } from "../../support/demo_archive.ts";
import { json, ok, serverTest } from "../../support/expect.ts";
import { Pty } from "../../support/pty.ts";

const DEMO = "s3://demo-archive";

serverTest("the command that an error suggests works", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const GUESSES = {
    "ls demo-archive/jwst/": `ls ${DEMO}/jwst/`,
    "ls remote:demo-archive": `ls ${DEMO}`,
    "peek /vsis3/demo-archive/climate/tas.nc": `peek ${DEMO}/climate/tas.nc`,
    "peek s3:/demo-archive/climate/tas.nc": `peek ${DEMO}/climate/tas.nc`,
    [`peek ${DEMO}/climate/tas.nc:tas`]: `peek ${DEMO}/climate/tas.nc -k tas`,
    [`ls '${DEMO}/**.parquet'`]: `ls '${DEMO}/**/*.parquet'`,
    [`ls '${DEMO}/catalogs/**.parquet'`]: `ls '${DEMO}/catalogs/**/*.parquet'`,
    [`scan ${DEMO}/jwst/ FILTER EXPTIME`]: `scan ${DEMO}/jwst/ -k FILTER -k EXPTIME`,
    [`scan ${DEMO}/jwst/ 'EXPTIME>500'`]: `scan ${DEMO}/jwst/ --where 'EXPTIME>500'`,
    [`peek ${DEMO}/survey/mosaic_0001.fits 2`]: `peek ${DEMO}/survey/mosaic_0001.fits --hdu 2`,
    [`share ${DEMO}/README.txt 1h`]: `share ${DEMO}/README.txt --expires 1h`,
    [`stat '${DEMO}/roman/*'`]: `ls '${DEMO}/roman/*' -o json`,
    "head-object --bucket demo-archive --key README.txt": `stat ${DEMO}/README.txt`,
    "s3api list-objects-v2 --bucket=demo-archive --prefix=roman/": `ls -r ${DEMO}/roman/`,
  };
  for (const [guess, meant] of Object.entries(GUESSES)) {
    const { stderr } = await sandbox.shell(`s3peek ${guess}`);
    assert.equal(/Try: s3peek (.*)/.exec(stderr)?.[1], meant, `${guess}: ${stderr}`);
    assert.notEqual(await ok(sandbox.shell(`s3peek ${meant}`)), "");
  }
});

serverTest("a file that is just missing gets no suggestion", async ({ sandbox }) => {
  sandbox.write("night/a.txt", "");
  for (const path of ["frame.fits", "night/frame.fits", "./lost/frame.fits"]) {
    const { code, stderr } = await sandbox.run(["peek", path]);
    assert.deepEqual([code, /Try:/.test(stderr)], [1, false], stderr);
  }
});

serverTest("the flags of ncdump, s5cmd and rclone work", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const SAME = {
    "peek @/climate/tas.nc": ["peek -h @/climate/tas.nc", "peek @/climate/tas.nc --header"],
    "peek @/climate/tas.nc -k tas": ["peek -v tas @/climate/tas.nc"],
    "du @/roman/": ["du --humanize @/roman/"],
    "scan @/jwst/ --where FILTER=F277W": ["scan @/jwst/ -w FILTER=F277W"],
  };
  const run = (line) => ok(sandbox.run(line.replace("@", DEMO).split(" ")));
  for (const [line, others] of Object.entries(SAME)) {
    for (const other of others) assert.equal(await run(other), await run(line), other);
  }
});

serverTest("cat joins a glob's matches, and ls picks by size", async ({ bucket, sandbox }) => {
  bucket.put("a.csv", "1\n").put("b.csv", "x".repeat(1536)).put("c.txt", "3").put("d/e", "");
  assert.equal(await ok(sandbox.run(["cat", "s3://b/*.csv", "--head", "2"])), "1\nxx");
  assert.equal(await ok(sandbox.run(["cat", "s3://b/c.txt", "s3://b/a.csv"])), "31\n");
  const keys = async (...flags) =>
    (await json(sandbox.run(["ls", "s3://b/", "-o", "json", ...flags]))).map(({ key }) => key);
  assert.deepEqual(await keys("--min-size", "1.5K"), ["b.csv"]);
  assert.deepEqual(await keys("--min-size", "1", "--max-size", "2"), ["a.csv", "c.txt"]);
});

serverTest("scan shows a tested keyword in text alone", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const scan = ["scan", `${DEMO}/jwst/jw02739/`, "-k", "FILTER", "--where", "EXPTIME>800"];
  assert.match(await ok(sandbox.run(scan)), /FILTER +EXPTIME\n.* F444W +837\.468\n/);
  const [row] = await json(sandbox.run([...scan, "-o", "json"]));
  assert.deepEqual(row.values, { FILTER: "F444W" });
});

serverTest("80 columns show a Parquet column's logical type", async ({ bucket, sandbox }) => {
  bucket.put("a.parquet", fixture("types.parquet"));
  await using pty = await Pty.start(sandbox, ["peek", "s3://b/a.parquet"], { height: 80 });
  await pty.exit();
  assert.match(pty.screen, /\n\S+ +DECIMAL/i);
  assert.doesNotMatch(pty.screen, /FIXED_LEN/);
});

serverTest("peek --all shows a small JSON file's values", async ({ bucket, sandbox }) => {
  const document = { a: { b: [1, { c: "deep" }] } };
  bucket.put("a.json", JSON.stringify(document));
  assert.doesNotMatch(await ok(sandbox.run(["peek", "s3://b/a.json"])), /deep/);
  assert.match(await ok(sandbox.run(["peek", "s3://b/a.json", "--all"])), /c: deep/);
  const { headers } = await json(sandbox.run(["peek", "s3://b/a.json", "--all", "-o", "json"]));
  assert.deepEqual(headers[0].values, document);
});
