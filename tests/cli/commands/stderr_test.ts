import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { countedAhead } from "../../../src/base/counted_ahead.ts";
import { progressText } from "../../../src/cli/render/progress.ts";
import { isTar } from "../../../src/formats/sniff.ts";
import { bytesOf, sparse } from "../../support/content.ts";
import { ok, serverTest } from "../../support/expect.ts";
import { fitsFile, primary } from "../../support/fits_builder.ts";
import { KEY, Pty } from "../../support/pty.ts";
import { ROOT } from "../../support/sandbox.ts";
import { tarFile } from "../../support/tar_builder.ts";

const putVisit = (bucket) =>
  bucket.put("v/x/a.fits", fitsFile(primary({ N: 1 }))).put("v/x/b.fits", fitsFile(primary({})))
    .put("v/c.png", "");

serverTest(
  "--notes adds what is routine, and --quiet leaves only errors",
  async ({ bucket, sandbox }) => {
    putVisit(bucket);
    const levels = async (...flags) =>
      (await sandbox.run(["scan", "s3://b/v/", "-k", "N", ...flags])).stderr.match(
        /(?<=^s3peek: )\w+/gm,
      );
    assert.deepEqual(await levels(), ["warning"]);
    assert.deepEqual(await levels("--notes"), ["warning", "note"]);
    assert.deepEqual([await levels("-q"), await levels("--notes", "--quiet")], [null, null]);
    const { code, stderr } = await sandbox.run([
      "-q",
      "scan",
      "s3://b/v/",
      "s3://b/no.fits",
      "-k",
      "N",
    ]);
    assert.deepEqual([code, stderr.match(/^s3peek: .*/gm)], [1, [
      "s3peek: 1 of 3 files could not be read",
    ]]);
  },
);

serverTest(
  "a terminal gets relative paths, no empty column, and a count of the notes",
  async (given) => {
    putVisit(given.bucket);
    for (const location of ["s3://b/v", "s3://b/v/*/*"]) {
      await using pty = await Pty.start(given.sandbox, [
        "scan",
        location,
        "-k",
        "@target",
        "-k",
        "N",
        "--where",
        "N=1",
      ]);
      await pty.exit();
      assert.match(pty.screen.trim(), /^File +N\nx\/a\.fits +1\n/);
      assert.equal(
        /2 files read, 1 matched\. --notes shows 1 note\./.test(pty.screen),
        !location.includes("*"),
      );
    }
    const piped = await ok(given.sandbox.run(["scan", "s3://b/v", "-k", "@target"]));
    assert.match(piped, /^File +@target\ns3:\/\/b\/v\/x\/a\.fits +-\n/);
  },
);

serverTest(
  "a terminal is told that an earlier release's index could be faster",
  async ({ sandbox }) => {
    const search = [
      "scan",
      "--index",
      `${ROOT}/tests/compat/released/0.3.0_files.parquet`,
      "-k",
      "@filter",
    ];
    await using pty = await Pty.start(sandbox, search, { width: 200 });
    await pty.exit();
    assert.match(pty.raw, /matched\. An index --update would make it faster\./);
  },
);

serverTest("a flag that takes one value says which of two counts", async ({ bucket, sandbox }) => {
  putVisit(bucket);
  const stderrOf = async (line) => (await sandbox.shell(`s3peek ${line}`)).stderr;
  assert.equal(
    await stderrOf("scan s3://b/v/ --limit 2 --limit=1 --uris"),
    "s3peek: warning: --limit takes one value, and was given 2 times. Only the last counts: 1.\n",
  );
  assert.match(
    await stderrOf("--region eu-west-1 ls s3://b/ --region us-east-1"),
    /--region takes one .*: us-east-1/,
  );
  assert.equal(
    await stderrOf("scan s3://b/v/x/a.fits -k N -k NAXIS --where N=1 --where 'N>0' -o csv -o csv"),
    "",
  );
});

serverTest(
  "a suggested command has the user's path, and runs nothing in it",
  async ({ sandbox }) => {
    sandbox.write("run $(echo hi)/a.txt", "a");
    for (const command of ["peek", "cat", "browse"]) {
      const { stderr } = await sandbox.shell(`s3peek ${command} 'run $(echo hi)/'`);
      assert.match(await ok(sandbox.shell(/s3peek ls .*/.exec(stderr)[0])), /a\.txt/, stderr);
    }
  },
);

serverTest("index gives the true reason for skipping a file", async ({ sandbox }) => {
  sandbox.write("d/stream-1", '{"a": 1}\n{"a": 2}\n');
  const { stderr } = await sandbox.shell("s3peek index d > i.parquet");
  assert.match(
    stderr,
    /warning: Skipped 1 file with no extension, since .* only if it is Parquet.* glob/,
  );
  assert.match(
    await ok(sandbox.shell("s3peek index 'd/*' > i.parquet && s3peek scan --index i.parquet")),
    /stream-1/,
  );
});

serverTest("an empty member is in an archive all the same", async ({ bucket, sandbox }) => {
  bucket.put("t.tar", tarFile({ "a.txt": "", "b.txt": "b" }));
  const { stderr } = await sandbox.run(["peek", "s3://b/t.tar", "--member", "a.txt"]);
  assert.match(stderr, /is empty/);
  assert.doesNotMatch(stderr, /not an archive/);
});

Deno.test("telling a tar from a decoder's Buffer touches only a copy of its first block", () => {
  const bytes = bytesOf(tarFile({ a: "1" }));
  const buffer = Buffer.from(bytes);
  assert.deepEqual([isTar(buffer), new Uint8Array(buffer)], [true, new Uint8Array(bytes)]);
});

Deno.test("progress has a bar and the time left once the total is known, and fits its line", () => {
  const scan = { verb: "Read", unit: "file", done: 1500, also: "12 matched" };
  assert.equal(progressText(scan, 3000), "Read 1,500 files, 12 matched, 500/s");
  const known = { ...scan, total: 6000 };
  assert.equal(
    progressText(known, 3000),
    "█████░░░░░░░░░░░░░░░  Read 1,500 of 6,000 files, 12 matched, 500/s, 9 s left",
  );
  assert.match(
    progressText({ verb: "Read", unit: "byte", done: 2 ** 20, total: 2 ** 33 }, 1000),
    /1\.0 MiB of 8\.0 GiB, 1\.0 MiB\/s, 2 h 17 min left$/,
  );
  for (let width = 5; width < 90; width++) {
    assert.ok(progressText(known, 3000, width).length < width);
  }
});

Deno.test("counting ahead gives the total early, and a failure only after the items before it", async () => {
  async function* items(error) {
    yield* [1, 2, 3];
    if (error) throw error;
  }
  const { promise, resolve } = Promise.withResolvers();
  const all = countedAhead(items(), resolve);
  assert.deepEqual([await promise, await Array.fromAsync(all)], [3, [1, 2, 3]]);
  const seen = [];
  await assert.rejects(async () => {
    for await (const item of countedAhead(items(new Error("lost")), assert.fail)) seen.push(item);
  }, /lost/);
  assert.deepEqual(seen, [1, 2, 3]);
});

serverTest(
  "cat, index and du show their progress on a terminal",
  async ({ server, bucket, sandbox }) => {
    putVisit(bucket).put("big", sparse(3 * 2 ** 20));
    // Progress shows only once a run has lasted a while.
    server.intercept = () => new Promise((resolve) => setTimeout(resolve, 450));
    const shown = {
      "cat s3://b/big > /dev/null": /Read [\d.]+ \w+ of 3\.0 MiB, .*\/s, .* left/,
      "index s3://b/v/ > /dev/null": /Indexed \d of 2 files/,
      "du s3://b/": /Counted 4 objects, 3\.0 MiB, [\d.]+\/s/,
    };
    for (const [line, progress] of Object.entries(shown)) {
      await using pty = await Pty.shell(sandbox);
      await pty.press([`s3peek ${line}; echo ended $?`, KEY.enter], "ended 0");
      assert.match(pty.raw, progress);
    }
  },
);
