import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bytesOf, fixture } from "../support/content.ts";
import { serverTest } from "../support/expect.ts";
import { fitsFile, primary } from "../support/fits_builder.ts";
import { RUN_ARGS } from "../support/sandbox.ts";

const FITS = bytesOf(fitsFile(primary({ N: 1 })));
const PARQUET = fixture("sample.parquet");

async function scanned(sandbox, ...args) {
  const { code, stdout, stderr } = await sandbox.run(["scan", "--notes", ...args, "-o", "json"]);
  assert.equal(code, 0, stderr);
  return { keys: JSON.parse(stdout).map(({ s3_uri }) => s3_uri.slice("s3://b/".length)), stderr };
}

serverTest(
  "a folder gives the names that archives use for FITS, and says what it skipped",
  async ({ bucket, sandbox }) => {
    bucket.put("a.evt.gz", gzipSync(FITS)).put("b.PHA", FITS).put("c.uvfits", FITS).put(
      "d.lc",
      "time flux",
    ).put("e.json", "{}")
      .put("f.png", "").put("g.png", "");
    const { keys, stderr } = await scanned(sandbox, "s3://b/");
    assert.deepEqual(keys, ["a.evt.gz", "b.PHA", "c.uvfits", "e.json"]);
    assert.match(
      stderr,
      /Skipped 3 objects with no extension that s3peek knows: 2 \.png, 1 \.lc\./,
    );
    const narrowed = await scanned(sandbox, "s3://b/", "--format", "json");
    assert.deepEqual(narrowed.keys, ["e.json"]);
    assert.match(narrowed.stderr, /To read them too, use --format fits\./);
  },
);

serverTest(
  "a dataset's sidecars are no data, unless they are asked for by name",
  async ({ bucket, sandbox }) => {
    for (
      const name of [
        "_metadata",
        "_common_metadata",
        "_temporary/0/p.parquet",
        "p0.parquet",
        "k=1/p1.parquet",
      ]
    ) bucket.put(`t/${name}`, PARQUET);
    bucket.put("t/_SUCCESS", "").put("t/.p0.parquet.crc", "x");
    for (const place of ["s3://b/t/", "s3://b/t/**"]) {
      const { keys, stderr } = await scanned(sandbox, place, "-k", "num_rows");
      assert.deepEqual(keys, ["t/k=1/p1.parquet", "t/p0.parquet"]);
      assert.match(stderr, /Skipped 5 files that a dataset keeps beside its data/);
    }
    assert.deepEqual((await scanned(sandbox, "s3://b/*/_metadata", "s3://b/t/_temporary/")).keys, [
      "t/_metadata",
      "t/_temporary/0/p.parquet",
    ]);
  },
);

serverTest(
  "Parquet with no extension is found by content, at a bounded cost",
  async ({ server, bucket, sandbox }) => {
    for (let index = 100; index < 130; index++) {
      bucket.put(
        `out/20240701_00037_abcde_0${index}`,
        PARQUET,
      );
    }
    for (let index = 0; index < 500; index++) bucket.put(`blobs/${index}`, "not a table at all");
    const { keys, stderr } = await scanned(sandbox, "s3://b/", "-k", "num_rows");
    assert.equal(keys.length, 30);
    assert.deepEqual(
      ["out/", "blobs/"].map((lead) => server.log.filter(({ key }) => key.startsWith(lead)).length),
      [30, 8],
    );
    assert.match(stderr, /Skipped 492 files with no extension, since[^]*8 \(none\)/);
  },
);

serverTest("stdin that is in order is scanned before it ends", async ({ bucket, sandbox }) => {
  const keys = Array.from({ length: 1100 }, (_, index) => `${1000 + index}.fits`);
  keys.forEach((key) => bucket.put(key, FITS));
  const pipes = { stdin: "piped", stdout: "piped", stderr: "piped" };
  await using child = new Deno.Command(Deno.execPath(), {
    ...sandbox.options([...RUN_ARGS, "scan", "-", "-o", "jsonl"]),
    ...pipes,
  }).spawn();
  const writer = child.stdin.getWriter();
  const send = (names) => writer.write(bytesOf(names.map((key) => `s3://b/${key}\n`).join("")));
  await send(keys.slice(1));
  let printed = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    const wasWaiting = !printed.includes(keys.at(-1));
    printed += text;
    if (wasWaiting && printed.includes(keys.at(-1))) {
      await send(keys.slice(0, 1)).then(() => writer.close());
    }
  }
  assert.equal(printed.trimEnd().split("\n").length, 1100);
  assert.match(await child.stderr.text(), /Only the start of the list on stdin is sorted/);
});

serverTest(
  "with no keywords, text shows each format's summary, and JSON stays bare",
  async ({ bucket, sandbox }) => {
    bucket.put("a.fits", fixture("sample.fits")).put("b.asdf", fixture("sample.asdf")).put(
      "c.parquet",
      PARQUET,
    );
    assert.match(
      (await sandbox.run(["scan", "s3://b/"])).stdout,
      /^File +@telescope +@instrument .*\n\S+a\.fits +JWST +NIRCAM .*\n\S+b\.asdf +ROMAN +WFI .*\n\nFile +@rows +num_columns\n\S+ +200 +9\n$/,
    );
    assert.equal(
      (await sandbox.run(["scan", "s3://b/a.fits", "-o", "csv"])).stdout,
      "s3_uri,error\ns3://b/a.fits,\n",
    );
  },
);
