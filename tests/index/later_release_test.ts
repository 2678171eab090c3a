import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { ok, serverTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { ROOT, SOURCE_ARGS } from "../support/sandbox.ts";

/** A copy of the program with some changes, as a function that runs it. */
function laterRelease(sandbox, changes) {
  const root = `${sandbox.home}/later`;
  for (const name of ["src", "deno.json", "deno.lock"]) {
    cpSync(`${ROOT}/${name}`, `${root}/${name}`, { recursive: true });
  }
  for (const [path, before, after] of changes) {
    const text = Deno.readTextFileSync(`${root}/src/${path}`);
    assert.notEqual(text.replace(before, after), text, `${path} has no ${before}`);
    Deno.writeTextFileSync(`${root}/src/${path}`, text.replace(before, after));
  }
  const lead = SOURCE_ARGS.map((word) => word.replace(ROOT, root));
  const env = { DENO_COVERAGE_DIR: undefined };
  return (line) => sandbox.exec(Deno.execPath(), [...lead, ...line.split(" ")], env);
}

const notesOf = ({ stderr }) =>
  stderr.match(/(?<=^s3peek: \w+: )(?!The index \S+ was made).*/gm) ?? [];
const keysRead = (
  server,
) => [...new Set(server.log.map(({ key }) => key).filter((key) => /^[abc]\./.test(key)))];

serverTest("columns that a later release derives differently are not used", async (given) => {
  const { server, bucket, sandbox } = given;
  bucket.put("a.fits", fitsFile(primary({ FILTER: "g", EXPTIME: 1 })))
    .put("b.fits", fitsFile(primary({ WHEEL: "g", EXPTIME: 2 })));
  await ok(sandbox.shell("s3peek index s3://b/ > old.parquet"));
  const later = laterRelease(sandbox, [
    ["formats/shared/observation/mod.ts", '["BAND"]', '["BAND", "WHEEL"]'],
    ["index/stored/revisions.ts", /"@filter": \d+/, '"@filter": 99'],
  ]);
  const search = (index, condition) =>
    later(`scan --index ${index} --where ${condition} --uris --notes`);
  const both = "s3://b/a.fits\ns3://b/b.fits\n";
  const slow = await search("old.parquet", "@filter=g");
  assert.equal(slow.stdout, both);
  assert.match(
    notesOf(slow).join("\n"),
    /^The index's columns .* fast again\. .* --update old\.parquet > NEW\.parquet$/,
  );
  assert.deepEqual(notesOf(await search("old.parquet", "@exposure>0")), []);

  server.log = [];
  sandbox.write("new.parquet", (await later("index --update old.parquet")).bytes);
  assert.deepEqual(keysRead(server), []);
  const fast = await search("new.parquet", "@filter=g");
  assert.deepEqual([fast.stdout, notesOf(fast)], [both, []]);
});

serverTest(
  "saved headers are upgraded, and read again where they lack something",
  async (given) => {
    const { server, bucket, sandbox } = given;
    bucket.put("a.fits", fitsFile(primary({ N: 1 }))).put("b.json", '{"N": 2, "M": 3}')
      .put("c.csv", "x,y\n1,2\n");
    await ok(sandbox.shell("s3peek index s3://b/ > old.parquet"));
    const history = `
    fits: [{ upgrade: ({ cards, ...rest }) => ({ ...rest, images: cards }) }],
    json: [{ gap: { what: "every M", bearsOn: ({ query }) => query.keywords.includes("M") } }],`;
    const later = laterRelease(sandbox, [
      ["formats/header_history.ts", /(?<=HEADER_HISTORY[^=]*= \{)[^]*?(?=\n\};)/, `$&${history}`],
      ["formats/fits/search/saved.ts", "{ cards: stored.images", "{ images: stored.images"],
      ["formats/fits/search/saved.ts", "{ cards, dataStart", "{ images: cards, dataStart"],
    ]);
    const search = (index, flags) => later(`scan --index ${index} ${flags} -o csv`);
    const rows = "s3_uri,N,error\ns3://b/a.fits,1,\ns3://b/b.json,2,\n";
    const gapsOf = (run) => notesOf(run).filter((text) => text.includes("earlier kind"));
    const upgraded = await search("old.parquet", "-k N");
    assert.deepEqual([upgraded.stdout, gapsOf(upgraded)], [rows, []]);
    assert.match(
      gapsOf(await search("old.parquet", "-k M")).join(),
      /which lacks every M\..* --update /,
    );
    assert.deepEqual(gapsOf(await search("old.parquet", "s3://b/a.fits -k M")), []);

    server.log = [];
    sandbox.write("new.parquet", (await later("index --update old.parquet")).bytes);
    assert.deepEqual(keysRead(server), ["b.json"]);
    assert.equal((await search("new.parquet", "-k N")).stdout, rows);
    assert.deepEqual(gapsOf(await search("new.parquet", "-k M")), []);
    assert.match(
      (await sandbox.run(["scan", "--index", "new.parquet"])).stderr,
      /from a newer release/,
    );
  },
);
