import assert from "node:assert/strict";
import { load } from "js-yaml";
import { backend, SERVER } from "../support/backend.ts";
import { fixture, fixturePath } from "../support/content.ts";
import { DENIED, fails, json, ok } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { wideParquet } from "../support/parquet_builder.ts";
import { KEY, Pty } from "../support/pty.ts";

const FORMATS = ["fits", "asdf", "parquet", "json"];
const SAMPLES = Object.fromEntries(
  FORMATS.map((format) => [`data/sample.${format}`, fixture(`sample.${format}`)]),
);
const checksSignatures = ["rclone", "minio", "garage"].includes(SERVER);
const hasVersions = !["rclone", "garage"].includes(SERVER);
// rclone lists a folder's files by their times.
const IN_KEY_ORDER = SERVER === "rclone" ? ["--sort", "name"] : [];

Deno.test("peek gives on S3 what it gives on disk, as JSON and as YAML", async () => {
  await using s3 = await backend(SAMPLES);
  for (const format of FORMATS) {
    const uri = `${s3.at}data/sample.${format}`;
    const remote = await json(s3.sandbox.run(["peek", uri, "--output", "json"]));
    const local = await json(
      s3.sandbox.run(["peek", fixturePath(`sample.${format}`), "-o", "json"]),
    );
    assert.deepEqual(remote, { ...local, s3_uri: uri, format, truncated: false, error: null });
    assert.deepEqual(load(await ok(s3.sandbox.run(["peek", uri, "-o", "yaml"]))), remote);
  }
});

Deno.test("peek hops over data, and fetches a large footer", async () => {
  const fits = fitsFile(primary(), ...["A", "B", "C"].map((name) => image(name, [300, 300])));
  await using s3 = await backend({ "a.fits": fits, "a.parquet": wideParquet(2000) });
  assert.match(
    await ok(s3.sandbox.run(["peek", `${s3.at}a.fits`])),
    /3 +C +ImageHDU +8 +300 × 300 +float32/,
  );
  assert.match(
    await ok(s3.sandbox.run(["peek", `${s3.at}a.parquet`, "--all"])),
    /flux_1999 +DOUBLE/,
  );
});

Deno.test("peek's errors have their sentences and exit codes", async () => {
  const cut = fixture("sample.fits").subarray(0, 6000);
  await using s3 = await backend({
    "a.txt": "words",
    "cut.fits": cut,
    "empty.fits": "",
    "empty.parquet": "",
  });
  const peek = (key, ...flags) => s3.sandbox.run(["peek", s3.at + key, ...flags]);
  const corrupt = "Could not parse header — file may be truncated or corrupt";
  await fails(peek("none.fits"), `Object not found: ${s3.at}none.fits`, /no such key/);
  await fails(
    peek("a.txt"),
    "Format not supported. Supported: fits, asdf, parquet, json",
    /"words"/,
    2,
  );
  await fails(peek("empty.fits"), corrupt, /empty/, 3);
  await fails(peek("empty.parquet"), corrupt, /empty/, 3);
  const { stdout } = await fails(peek("cut.fits", "-o", "json"), corrupt, /ends at byte 6,000/, 3);
  assert.deepEqual([
    JSON.parse(stdout).headers.length,
    JSON.parse(stdout).error.startsWith(corrupt),
  ], [2, true]);
});

Deno.test("ls, du, scan, stat and cat agree on a bucket", async () => {
  await using s3 = await backend({ ...SAMPLES, "top.txt": "0123456789" });
  const run = (...args) => s3.sandbox.run(args);
  assert.match(await ok(run("ls")), new RegExp(`bucket +${s3.bucket}/`));
  assert.match(
    await ok(run("ls", s3.at)),
    /^ +folder +data\/\n\d{4}-\d\d-\d\d \d\d:\d\d +10 B +other +top\.txt\n$/,
  );
  const rows = await json(run("ls", "-r", s3.at, "-o", "json", ...IN_KEY_ORDER));
  assert.deepEqual(rows.map(({ type }) => type), ["asdf", "fits", "json", "parquet", "other"]);
  const usage = await json(run("du", s3.at, "-o", "json"));
  assert.deepEqual([usage.objects, usage.size_bytes], [
    5,
    rows.reduce((sum, row) => sum + row.size_bytes, 0),
  ]);
  assert.equal((await json(run("stat", `${s3.at}top.txt`, "-o", "json"))).etag, rows[4].etag);
  assert.equal(await ok(run("cat", `${s3.at}top.txt`, "--tail", "3")), "789");
  const scanned = await json(
    run("scan", `${s3.at}d*/*.{fits,parquet}`, "-k", "FILTER", "-k", "num_rows", "-o", "json"),
  );
  assert.deepEqual(scanned.map(({ values }) => values), [{ FILTER: "F277W", num_rows: null }, {
    FILTER: null,
    num_rows: 200,
  }]);
});

Deno.test("a listing of several pages is whole and in order", async () => {
  const keys = Array.from(
    { length: 2300 },
    (_, index) => `many/k${String(index).padStart(4, "0")}`,
  );
  await using s3 = await backend(Object.fromEntries(keys.map((key) => [key, "x"])));
  for (const flags of [IN_KEY_ORDER, ["-r", ...IN_KEY_ORDER]]) {
    assert.deepEqual(
      (await json(s3.sandbox.run(["ls", `${s3.at}many`, "-o", "json", ...flags]))).map(({ key }) =>
        key
      ),
      keys,
    );
  }
});

Deno.test("odd keys survive ls, peek and share", async () => {
  const keys = ["50%.json", "a b+c.json", "a#b?c.json", "a%20b.json", "звезда/星 & <é>.json"];
  await using s3 = await backend(
    Object.fromEntries(keys.map((key) => [key, JSON.stringify({ [key]: 1 })])),
  );
  const rows = await json(s3.sandbox.run(["ls", "-r", s3.at, "-o", "json"]));
  assert.deepEqual(rows.map(({ key }) => key), keys);
  for (const { key, s3_uri } of rows) {
    assert.deepEqual((await json(s3.sandbox.run(["peek", s3_uri, "-o", "json"]))).headers[0].keys, [
      key,
    ]);
    const link = await ok(s3.sandbox.run(["share", s3_uri, "--no-clipboard"]));
    assert.deepEqual(await (await fetch(link)).json(), { [key]: 1 });
  }
});

Deno.test("a link downloads with plain fetch, and its receiver can peek it", async () => {
  await using s3 = await backend(SAMPLES);
  const link = await ok(
    s3.sandbox.run(["share", `${s3.at}data/sample.parquet`, "--expires", "6h"]),
  );
  assert.match(link, /^http\S+X-Amz-Expires=21600\S+\n$/);
  assert.doesNotMatch(link, /checksum/i);
  assert.deepEqual(await (await fetch(link)).bytes(), fixture("sample.parquet"));
  const nobody = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
  assert.match(await ok(s3.sandbox.run(["peek", link], nobody)), /200 rows/);
  assert.equal(
    (await json(s3.sandbox.run(["stat", link, "-o", "json"], nobody))).size_bytes,
    fixture("sample.parquet").length,
  );
  assert.equal(await ok(s3.sandbox.run(["cat", link, "--head", "4"], nobody)), "PAR1");
});

Deno.test(
  "a tampered link and a wrong secret are refused",
  { ignore: !checksSignatures },
  async () => {
    await using s3 = await backend(SAMPLES);
    const link = await ok(s3.sandbox.run(["share", `${s3.at}data/sample.json`]));
    for (
      const tampered of [
        link.replace("sample.json", "sample.fits"),
        link.replace("Expires=86400", "Expires=86401"),
      ]
    ) {
      const reply = await fetch(tampered);
      assert.deepEqual([
        reply.status,
        /SignatureDoesNotMatch|Invalid signature/.test(await reply.text()),
      ], [
        403,
        true,
      ]);
    }
    await fails(
      s3.sandbox.run(["ls", s3.at], { AWS_SECRET_ACCESS_KEY: "wrong" }),
      DENIED,
      /does not fit/,
    );
  },
);

Deno.test("versions are listed, read and shared", { ignore: !hasVersions }, async () => {
  await using s3 = await backend({ "a.json": '{"old": 1}' }, { isVersioned: true });
  await s3.put({ "a.json": '{"new": 1}' });
  const run = (...args) => s3.sandbox.run(args);
  const [latest, old] = await json(run("ls", "--versions", s3.at, "-o", "json"));
  assert.deepEqual([latest.is_latest, old.is_latest, old.s3_uri], [
    true,
    false,
    `${s3.at}a.json?versionId=${old.version_id}`,
  ]);
  assert.match(await ok(run("peek", old.s3_uri)), /old +1/);
  assert.equal(
    await ok(run("cat", `${s3.at}a.json`, "--version-id", old.version_id)),
    '{"old": 1}',
  );
  assert.equal((await json(run("stat", old.s3_uri, "-o", "json"))).version_id, old.version_id);
  assert.deepEqual(await (await fetch(await ok(run("share", old.s3_uri)))).json(), { old: 1 });
});

Deno.test("a role is assumed through a real STS", { ignore: SERVER !== "moto" }, async () => {
  await using s3 = await backend(SAMPLES);
  s3.sandbox.write(
    ".aws/config",
    "[profile role]\nrole_arn = arn:aws:iam::123456789012:role/reader\ncredential_source = Environment\n",
  );
  const { stdout, stderr } = await s3.sandbox.run([
    "share",
    `${s3.at}data/sample.json`,
    "--profile",
    "role",
  ]);
  assert.match(stdout, /Credential=ASIA.*X-Amz-Security-Token=/);
  assert.match(stderr, /ends early, with the temporary credentials/);
});

Deno.test("the browser descends and peeks", async () => {
  await using s3 = await backend(SAMPLES);
  await using pty = await Pty.start(s3.sandbox, ["browse", s3.at]);
  await pty.waitFor("❯ data/");
  pty.send(KEY.enter);
  await pty.waitFor("❯ sample.asdf");
  pty.send(KEY.down, "p");
  await pty.waitFor("JWST · NIRCAM");
  pty.send("q", "q");
  assert.equal(await pty.exit(), 0);
});

Deno.test("check --data tests the checksum or the ETag that the server keeps", {
  ignore: SERVER === "ours",
}, async () => {
  await using s3 = await backend({ "plain.fits": fixture("checks/sums.fits") });
  const algorithms = SERVER === "rclone" ? [] : ["CRC32", "CRC32C", "SHA256"];
  for (const name of algorithms) await s3.put({ [`${name}.fits`]: fixture("sample.fits") }, name);
  const results = await json(s3.sandbox.run(["check", s3.at, "--data", "-o", "json"]));
  const last = results.map(({ checked }) => checked.at(-1));
  assert.deepEqual(last.slice(0, -1), algorithms.map((name) => `stored-${name.toLowerCase()}`));
  assert.match(last.at(-1), /^(etag|stored-)/);
});
