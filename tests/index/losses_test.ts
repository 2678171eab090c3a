import assert from "node:assert/strict";
import { fails, ok, serverTest, webTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";

const NAMES = ["a/1.fits", "b c/2.fits", "b c/deep/3.fits", "d/4.fits"];

async function indexTo(sandbox, name, ...args) {
  const run = sandbox.run(["index", ...args]);
  sandbox.write(name, (await run).bytes);
  return run;
}

async function search(sandbox, index) {
  const { stdout, stderr } = await sandbox.run(["scan", "--index", index, "-k", "N", "-o", "json"]);
  const found = JSON.parse(stdout).map(({ values, error_kind }) => values.N ?? error_kind);
  return { found, stderr };
}

webTest("a web folder that answers 403 is never dropped silently", async ({ web, sandbox }) => {
  NAMES.forEach((name, at) => web.files[name] = fitsFile(primary({ N: at + 1 })));
  const refuse = (pattern) =>
    web.intercept = ({ url }, reply) => pattern.test(url) && reply.writeHead(403).end();
  const leftOut = /When the index was made: Left out \S+\/b%20c\/\. .* answered 403/;
  for (const input of [`${web.url}/`, `${web.url}/**/*.fits`]) {
    web.intercept = undefined;
    await ok(indexTo(sandbox, "old.parquet", input));

    refuse(/^\/b%20c\/$/);
    const unlisted = "1 folder could not be listed";
    await fails(indexTo(sandbox, "fresh.parquet", input), unlisted, /lacks the files there/);
    const fresh = await search(sandbox, "fresh.parquet");
    assert.deepEqual(fresh.found, [1, 4]);
    assert.match(fresh.stderr, leftOut);
    // The second update starts from an index that had no listing of the folder either.
    for (const [from, to] of [["old.parquet", "new.parquet"], ["new.parquet", "newer.parquet"]]) {
      await fails(indexTo(sandbox, to, "--update", from), unlisted, /earlier index did not have/);
      const updated = await search(sandbox, to);
      assert.deepEqual(updated.found, [1, 2, 3, 4]);
      assert.match(updated.stderr, leftOut);
    }

    refuse(/^\/b%20c\//);
    const update = indexTo(sandbox, "closed.parquet", "--update", "old.parquet");
    await fails(
      update,
      "2 of 4 files could not be read",
      /^ {2}The index has a row with the cause/,
    );
    assert.deepEqual((await search(sandbox, "closed.parquet")).found, [1, "refused", "refused", 4]);
    web.intercept = undefined;
    await ok(indexTo(sandbox, "open.parquet", "--update", "closed.parquet"));
    const { found, stderr } = await search(sandbox, "open.parquet");
    assert.deepEqual([found, stderr.includes("warning")], [[1, 2, 3, 4], false]);
  }
});

serverTest("an update says what it drops, and fails if that is all", async ({ sandbox }) => {
  for (const name of ["a", "b", "c"]) sandbox.write(`d/${name}.json`, "{}");
  await ok(sandbox.shell("ls d/* | s3peek index - > list.parquet && s3peek index d > old.parquet"));
  const short = await sandbox.shell("echo d/b.json | s3peek index - --update list.parquet > new");
  assert.deepEqual([short.code, short.stderr], [
    0,
    "s3peek: warning: Dropped 2 files that the earlier index had, and that the update did not find. One of them is d/a.json.\n",
  ]);
  const share = await sandbox.shell("s3peek index --update old.parquet --shard 1/50 > new");
  assert.deepEqual([share.code, share.stderr], [0, ""]);

  for (const line of ["true | s3peek index - --update list", "rm d/*; s3peek index --update old"]) {
    const run = sandbox.shell(`${line}.parquet > new.parquet`);
    await fails(run, "The update found no files", /parquet has 3 files, but/);
    assert.match((await search(sandbox, "new.parquet")).stderr, /The index is partial/);
  }
  const empty = await sandbox.shell("true | s3peek index - > new.parquet");
  assert.deepEqual([empty.code, empty.stderr], [
    0,
    "s3peek: warning: No file was found, so the index is empty.\n",
  ]);
});
