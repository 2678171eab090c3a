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

const PLACES = {
  IMAGE: `${DEMO}/jwst/jw03215/jw03215_nrcalong_f277w_cal.fits`,
  TABLE: `${DEMO}/catalogs/sources.parquet`,
  NIGHT: `${DEMO}/jwst/jw03215/`,
  TEXT: `${DEMO}/README.txt`,
  LIST: `${DEMO}/catalogs/targets.csv`,
};
const filled = (line) => line.replace(/IMAGE|TABLE|NIGHT|TEXT|LIST/g, (name) => PLACES[name]);

serverTest("the command for another tool's habit has the user's path, and works", async (given) => {
  addDemoArchive(given.server);
  const stamp = "cutout IMAGE --at 53.16,-27.78";
  const GUESSES = {
    "scan NIGHT --group-by FILTER,DETECTOR": "scan NIGHT -k FILTER -k DETECTOR --tally",
    "signurl -d 10m key.json TEXT": "share TEXT",
    "ls -L NIGHT": "ls NIGHT -o json",
    "cat -r 4-9 TEXT": "cat TEXT --range 4-9",
    "fitsheader -t -k FILTER IMAGE": "scan -k FILTER IMAGE",
    "peek -f -k FILTER IMAGE": "scan -k FILTER IMAGE",
    "dfits -x 2 IMAGE": "peek IMAGE --hdu 2",
    "peek -x 0 IMAGE": "peek IMAGE --all",
    "peek TABLE --version 2": "ls TABLE --versions",
    "peek TABLE --all --version 2": "ls TABLE --versions",
    "head -n 2 LIST": "cat LIST | head -n 2",
    "tail TEXT": "cat TEXT --tail 1K",
    "find NIGHT": "ls 'NIGHT**/*.fits'",
    "peek TABLE --rows 3": "rows TABLE --limit 3",
    "rows TABLE --filter mag=18.2": "rows TABLE --where mag=18.2",
    "rows TABLE --order-by mag": "rows TABLE -o csv > rows.csv",
    "rows TABLE -o bright.csv": "rows TABLE -o csv > bright.csv",
    "rows TABLE --count": "rows TABLE --all -o jsonl | wc -l",
    "rows TABLE --catalog LIST --radius 1s": "rows TABLE --radius 1s --targets LIST",
    [`${stamp} --size 1s -o a.fits`]: `${stamp} --size 1s > a.fits`,
    [`${stamp} --size 1s --outdir .`]: `${stamp} --size 1s -o tar | tar x -C .`,
    [`${stamp} --radius 1s`]: `${stamp} --size 1s > stamps.fits`,
    "summary NIGHT --filter F277W": "summary NIGHT --where @filter=F277W",
    "summary NIGHT --group-by FILTER": "scan NIGHT -k FILTER --tally",
    "plot NIGHT": "summary NIGHT",
    "check TABLE --schema": "check TABLE --same schema",
    "fitsverify TABLE": "check TABLE --data",
  };
  for (const [guess, meant] of Object.entries(GUESSES)) {
    const { code, stderr } = await given.sandbox.shell(`s3peek ${filled(guess)}`);
    const suggested = /Try: s3peek (.*)/.exec(stderr)?.[1];
    const expected = filled(meant);
    assert.deepEqual([code, suggested], [1, expected], `${guess}: ${stderr}`);
    await ok(given.sandbox.shell(`s3peek ${suggested}`));
  }
});

serverTest("a guess that has only one meaning is run", async ({ server, sandbox }) => {
  addDemoArchive(server);
  const SAME = {
    "peek IMAGE": ["info IMAGE", "head IMAGE"],
    "peek IMAGE -o json": ["peek -json IMAGE", "IMAGE --json"],
    "du NIGHT -o json": ["size NIGHT --json", "--json du NIGHT"],
    "rows TABLE --limit 3": ["head -n 3 TABLE", "rows TABLE --head 3"],
    "cat TEXT --head 5": ["head -c 5 TEXT"],
    "cat LIST": ["head LIST"],
    "rows TABLE -k ra -k dec -o csv": ["rows TABLE --select ra,dec --csv"],
    "scan NIGHT -k SCI,1:NAXIS1 -k FILTER": ["scan NIGHT --select=SCI,1:NAXIS1,FILTER"],
    "rows TABLE --at 53.16,-27.78 --radius 1s": [
      "rows --at 53.16 -27.78 TABLE --radius 1s",
      "cone TABLE --dec -27.78 --ra 53.16 --radius 1s",
    ],
    "cutout IMAGE --at 53.16,-27.78 --size 1s": ["stamp IMAGE --pos 53.16 -27.78 --fov 1s"],
    "summary NIGHT --all": ["summary NIGHT --gaps --map"],
    "check TABLE --data -o json": ["fsck TABLE --deep --json"],
    "version": ["peek --version", "peek TABLE --version", "--version peek"],
  };
  const run = (line) => ok(sandbox.run(filled(line).split(" ")));
  for (const [line, others] of Object.entries(SAME)) {
    const expected = await run(line);
    for (const other of others) assert.equal(await run(other), expected, other);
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
