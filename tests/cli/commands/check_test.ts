import assert from "node:assert/strict";
import { digestOf } from "../../support/checks.ts";
import { bytesOf, fixture } from "../../support/content.ts";
import { fails, json, ok, serverTest, webTest } from "../../support/expect.ts";
import { KEY, Pty } from "../../support/pty.ts";

const FITS = fixture("checks/sums.fits");
const CUT = FITS.subarray(0, 3 * 2880);

serverTest("check prints what is not ok, and a count, and its exit code tells", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("good/a.fits", FITS).put("bad/a.fits", FITS).put("bad/\x1b[2Jcut.fits", CUT).put(
    "bad/x.png",
    "x",
  );
  const good = await sandbox.run(["check", "s3://b/good/"]);
  assert.deepEqual([good.code, good.stdout, good.stderr], [0, "1 file: 1 ok, 0 failed.\n", ""]);
  const bad = await fails(
    sandbox.run(["check", "s3://b/bad/"]),
    "1 of 3 files failed the check",
    /^$/,
    3,
  );
  assert.match(
    bad.stdout,
    /^failed s3:\/\/b\/bad\/\\\S+cut.fits\n {2}NEXTEND promises 4 extensions, but the file ends after 1.\nunchecked .*x.png\n.*\n3 files: 1 ok, 1 failed, 1 unchecked.\n$/,
  );
  const gone = await fails(
    sandbox.run(["check", "s3://b/good/a.fits", "s3://b/gone.fits", "-o", "json"]),
    "1 of 2 files could not be read",
    /Object not found/,
  );
  assert.deepEqual(JSON.parse(gone.stdout).map(({ status }) => status), ["unchecked", "ok"]);
  await fails(
    sandbox.run(["check", "s3://b/good/", "--format", "asdf"]),
    "There is no file to check",
    /./,
  );
  await fails(
    sandbox.run(["check", "s3://b/good/", "--require", "A"]),
    "Invalid --require: A",
    /./,
  );
});

serverTest("check --data says what it will fetch, and takes a manifest on stdin", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a.fits", FITS, { etag: digestOf("md5", FITS) });
  const manifest = `${digestOf("sha256", FITS)}  a.fits\n`;
  const args = ["check", "s3://b/", "--manifest", "-"];
  const run = sandbox.run([...args, "--data", "-o", "jsonl"], {}, manifest);
  assert.deepEqual((await json(run)).checked.slice(-2), ["manifest-sha256", "etag"]);
  assert.equal((await run).stderr, "This check will fetch 25.3 KiB (25,920 bytes) in 1 file.\n");
  assert.match(await ok(sandbox.run(args, {}, manifest)), /Digests are compared only with --data/);
  await fails(
    sandbox.run([...args, "s3://b/a.fits"], {}, manifest),
    "A manifest needs one location",
    /one folder/,
  );
});

serverTest("on a terminal, check says its count once", async (given) => {
  const { bucket, sandbox } = given;
  bucket.put("a.fits", FITS).put("b.fits", CUT);
  await using pty = await Pty.shell(sandbox);
  const screen = await pty.press(
    ["s3peek check s3://b/ --data; echo code $?", KEY.enter],
    /code 3/,
  );
  assert.match(screen, /will fetch[^]*2 files: 1 ok, 1 failed.\n(--notes.*\n)?code 3/);
});

webTest("check reads from a web server", async ({ web, sandbox }) => {
  Object.assign(web.files, { "d/a.fits": FITS, "d/b.fits": CUT });
  for (const more of [[], ["--data"]]) {
    const { code, stdout } = await sandbox.run(["check", `${web.url}/d/`, ...more]);
    assert.deepEqual([code, stdout.split("\n").at(-2)], [3, "2 files: 1 ok, 1 failed."]);
  }
});

serverTest("peek --all reports the damage that its own reads show", async ({ bucket, sandbox }) => {
  const [asdf, parquet] = [fixture("checks/sums.asdf"), fixture("checks/sums.parquet")];
  bucket.put("a.fits", CUT).put("a.asdf", asdf.subarray(0, 3000))
    .put("a.parquet", bytesOf(parquet.subarray(0, 1000), parquet.subarray(3000)));
  const peek = (name) => sandbox.run(["peek", `s3://b/${name}`, "--all", "-o", "json"]);
  await fails(peek("a.asdf"), /Could not parse/, /Block 0 runs to byte/, 3);
  const holed = await fails(
    peek("a.parquet"),
    /Could not parse/,
    /A part of the file is missing/,
    3,
  );
  assert.equal(JSON.parse(holed.stdout).headers[0].num_rows, 300);
  const { code, stdout, stderr } = await peek("a.fits");
  assert.equal(code, 0);
  assert.match(stdout + stderr, /NEXTEND promises 4 extensions/);
});
