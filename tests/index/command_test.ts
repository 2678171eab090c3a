import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { bytewiseText } from "../../src/base/bytes.ts";
import { fixture, latin1, seededRandom } from "../support/content.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { RUN_ARGS } from "../support/sandbox.ts";
import { Pty } from "../support/pty.ts";

function fill(bucket, count = 12) {
  const keys = Array.from({ length: count }, (_, at) => `d/${String(at).padStart(3, "0")}.fits`);
  keys.forEach((key, at) => bucket.put(key, fitsFile(primary({ N: at }))));
  return keys.map((key) => `s3://b/${key}`);
}

async function make(sandbox, name, args, stdin) {
  const run = sandbox.run(["index", ...args.split(" ")], {}, stdin);
  await ok(run);
  sandbox.write(name, (await run).bytes);
  return (await run).bytes;
}

const search = (sandbox, index, ...more) =>
  sandbox.run(["scan", "--index", index, "--uris", ...more]);
const linesOf = (text) => text.split("\n").filter(Boolean);

for (const signal of ["SIGINT", "SIGTERM"]) {
  serverTest(
    `after ${signal}, stdout holds a partial index`,
    async ({ server, bucket, sandbox }) => {
      const uris = fill(bucket);
      const args = [...RUN_ARGS, "index", "s3://b/d/", "--concurrency", "1"];
      const pipes = { stdout: "piped", stderr: "piped" };
      const child = new Deno.Command(Deno.execPath(), { ...sandbox.options(args), ...pipes })
        .spawn();
      server.intercept = ({ key }) =>
        key === "d/005.fits" ? (child.kill(signal), "silence") : undefined;
      const { code, stdout, stderr } = await child.output();
      assert.equal(code, 1);
      assert.match(
        bytewiseText(stderr),
        new RegExp(
          `^s3peek: Stopped by ${signal} .*\\n.*valid index of 5 files, and is marked as partial`,
        ),
      );
      sandbox.write("part.parquet", stdout);
      const partial = await search(sandbox, "part.parquet");
      assert.deepEqual([partial.code, linesOf(partial.stdout)], [0, uris.slice(0, 5)]);
      assert.match(partial.stderr, /is partial.*To finish it: s3peek index --update/);
      server.intercept = undefined;
      await make(sandbox, "whole.parquet", "--update part.parquet");
      assert.deepEqual(linesOf(await ok(search(sandbox, "whole.parquet"))), uris);
    },
  );
}

serverTest("a second signal ends it, though nothing reads its output", async (given) => {
  const { server, bucket, sandbox } = given;
  // This does not compress, so the index is more than a pipe holds.
  const random = seededRandom(1);
  bucket.put("a.json", JSON.stringify(Array.from({ length: 200_000 }, random))).put("b.json", "{}");
  const args = [...RUN_ARGS, "index", "s3://b/", "--concurrency", "1"];
  const options = { ...sandbox.options(args), stdout: "piped", stderr: "null" };
  const child = new Deno.Command(Deno.execPath(), options).spawn();
  const { promise: isStuck, resolve } = Promise.withResolvers();
  server.intercept = ({ key }) => key === "b.json" ? (resolve(), "silence") : undefined;
  await isStuck;
  child.kill("SIGINT");
  const reader = child.stdout.getReader();
  await reader.read();
  child.kill("SIGTERM");
  assert.equal((await child.status).code, 143);
  await reader.cancel();
});

serverTest("a file that cannot be read is a row, and the exit code is 1", async (given) => {
  const { bucket, sandbox } = given;
  fill(bucket.put("d/bad.fits", "no header"), 2);
  const run = sandbox.run(["index", "s3://b/d/"]);
  const { bytes, stderr } = await fails(
    run,
    "1 of 3 files could not be read",
    /index is still complete/,
  );
  assert.match(stderr, /Could not read 1 file\. In s3:\/\/b\/d\/bad.fits: Could not parse/);
  sandbox.write("a.parquet", bytes);
  const { stdout, code } = await sandbox.run("scan --index a.parquet -k N -o json".split(" "));
  assert.deepEqual([code, JSON.parse(stdout).map(({ error }) => error !== null)], [1, [
    false,
    false,
    true,
  ]]);
  const [{ schema }] =
    (await json(sandbox.run("peek a.parquet -k error -o json".split(" ")))).headers;
  assert.equal(schema[0].null_count, 2);
});

serverTest("a cut, damaged, foreign or newer file is refused", async ({ bucket, sandbox }) => {
  fill(bucket);
  const whole = await make(sandbox, "whole.parquet", "s3://b/d/");
  const text = bytewiseText(whole);
  const [, directory] = /"directory":\[(\d+)/.exec(text);
  const flipped = whole.with(Number(directory) + 30, whole[Number(directory) + 30] ^ 1);
  const cases = [
    [whole.slice(0, -100), "The index is cut off or damaged", /no footer/, 3],
    [whole.slice(500), "The index is cut off or damaged", /cannot be read/, 3],
    [flipped, "The index is cut off or damaged", /cannot be read/, 3],
    ["", "The index is cut off or damaged", /an update must go to another name/, 3],
    [fixture("sample.parquet"), "Not an s3peek index", /s3peek did not write it/, 2],
    [fixture("sample.fits"), "Not an s3peek index", /not a Parquet file. To make one/, 2],
    [
      latin1(text.replace('{"version":3,', '{"version":4,')),
      "The index is from a newer release",
      /version 4/,
      2,
    ],
    [
      latin1(text.replace('"fits":1', '"fits":9')),
      "The index is from a newer release",
      /headers in a form/,
      2,
    ],
  ];
  for (const [bytes, sentence, cause, code] of cases) {
    sandbox.write("a.parquet", bytes);
    await fails(search(sandbox, "a.parquet"), `${sentence}: a.parquet`, cause, code);
  }
  sandbox.write("table.parquet", fixture("sample.parquet"));
  await fails(
    sandbox.run(["scan", "--index", "table.parquet", "run $(id)/", "s3://b/d/"]),
    "Not an s3peek index: table.parquet",
    /To make one: s3peek index 'run \$\(id\)\/' s3:\/\/b\/d\/ > FILE.parquet$/m,
    2,
  );
  const update = sandbox.run(["index", "s3://b/d/", "--update", "a.parquet"]);
  assert.equal((await fails(update, /newer release/, /Upgrade/, 2)).stdout, "");
  await fails(search(sandbox, "whole"), "Object not found: whole", /no such file/);
});

serverTest("an index is read from the web, by range", async ({ server, bucket, sandbox }) => {
  const uris = fill(bucket);
  server.bucket("site", { isPublic: true }).put("i.parquet", await make(sandbox, "i", "s3://b/d/"));
  server.log = [];
  const run = sandbox.run(["scan", "--index", `${server.url}/site/i.parquet`, "--uris"], {
    AWS_ENDPOINT_URL: "http://127.0.0.1:9",
  });
  assert.deepEqual(linesOf(await ok(run)), uris);
  assert.deepEqual(server.log.map(({ headers }) => headers.range), ["bytes=-65536"]);
});

serverTest(
  "shards share out the files by the CRC-32 of their URIs",
  async ({ bucket, sandbox }) => {
    const uris = fill(bucket);
    await make(sandbox, "whole.parquet", "s3://b/d/");
    for (const number of [1, 2, 3]) {
      const share = uris.filter((uri) => crc32(uri) % 3 === number - 1);
      const shard = ["--shard", `${number}/3`];
      await make(sandbox, `set/${number}.parquet`, `s3://b/d/ ${shard.join(" ")}`);
      const runs = [
        sandbox.run(["scan", "s3://b/d/", "--uris", ...shard]),
        search(sandbox, "whole.parquet", ...shard),
        search(sandbox, `set/${number}.parquet`),
      ];
      for (const run of runs) assert.deepEqual(linesOf(await ok(run)), share);
      assert.match((await runs[2]).stderr, new RegExp(`is only shard ${number}/3`));
    }
    assert.deepEqual(linesOf(await ok(search(sandbox, "set"))), uris);
    await fails(
      search(sandbox, "set", "--shard", "0/3"),
      "Invalid value for --shard",
      /from 1 to N/,
    );
  },
);

serverTest("a missing, doubled or mismatched shard is reported", async ({ bucket, sandbox }) => {
  fill(bucket);
  const first = await make(sandbox, "set/1.parquet", "s3://b/d/ --shard 1/2");
  const { stdout } = await fails(
    search(sandbox, "set/"),
    "The index lacks 1 of its 2 shards: set/",
    /No file of shard 2 was searched/,
  );
  assert.ok(linesOf(stdout).length > 0);
  const apart = "The files of the index do not belong together: set/";
  sandbox.write("set/2.parquet", first);
  await fails(search(sandbox, "set/"), apart, /1.parquet and set\/2.parquet are both shard 1\/2/);
  const mismatches = {
    "s3://b/d/ --shard 2/3": /the number of shards \(2, and 3\)/,
    "s3://b/ --shard 2/2": /their locations/,
    "s3://b/d/ --shard 2/2 --format fits": /their formats \(all, and fits\)/,
    "s3://b/d/ --shard 2/2 -k N": /their keywords \(none, and N\)/,
  };
  for (const [args, cause] of Object.entries(mismatches)) {
    await make(sandbox, "set/2.parquet", args);
    await fails(search(sandbox, "set/"), apart, cause);
  }
});

serverTest("lists that were cut beforehand make one index", async ({ server, bucket, sandbox }) => {
  const uris = fill(bucket);
  const piece = (rest) => uris.filter((_, at) => at % 2 === rest).join("\n");
  server.log = [];
  for (const rest of [0, 1]) await make(sandbox, `set/${rest}.parquet`, "-", piece(rest));
  assert.ok(server.log.every(({ key }) => key.endsWith(".fits")));
  assert.deepEqual(linesOf(await ok(search(sandbox, "set/"))), uris);
  const narrowed = sandbox.run(["scan", "-", "--index", "set/", "--uris"], {}, uris[3]);
  assert.deepEqual(linesOf(await ok(narrowed)), [uris[3]]);
  await fails(sandbox.run(["index", "--update", "set/0.parquet"]), /list on stdin/, /list again/);
  await make(sandbox, "set/2.parquet", "-", uris[4]);
  await fails(search(sandbox, "set/"), /do not belong together/, /both hold s3:\/\/b\/d\/004.fits/);
});

serverTest("an index is not written to a terminal", async ({ server, bucket, sandbox }) => {
  fill(bucket);
  await using pty = await Pty.start(sandbox, ["index", "s3://b/d/"]);
  await pty.waitFor(/An index is not written to a terminal\n.*> FILE\.parquet/);
  assert.deepEqual(server.log, []);
});

serverTest(
  "an index that is written into its own folder leaves itself out",
  async ({ sandbox }) => {
    sandbox.write("data/a.json", "{}");
    const { code, stderr } = await sandbox.shell(
      "cd data && s3peek index . --notes > index.parquet",
    );
    assert.deepEqual([code, stderr], [
      0,
      "s3peek: note: Skipped ./index.parquet, which is the index itself.\n",
    ]);
  },
);
