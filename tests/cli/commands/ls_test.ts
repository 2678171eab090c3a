import assert from "node:assert/strict";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { s3Error } from "../../support/s3_replies.ts";

const names = (text) => text.trimEnd().split("\n").map((line) => line.slice(39));
const fill = (bucket, count) =>
  Array.from({ length: count }, (_, index) => bucket.put(`k${String(index).padStart(6, "0")}`, ""));

serverTest("ls prints text, JSON, JSON Lines, CSV and URIs", async ({ bucket, sandbox }) => {
  bucket.put("d/a,b.FITS", "12345", { etag: "abc" }).put("d/=x/", "").put("d/", "");
  const ls = (...flags) => ok(sandbox.run(["ls", "s3://b/d", ...flags]));
  const rows = [
    {
      key: "d/=x/",
      s3_uri: "s3://b/d/=x/",
      type: "prefix",
      size_bytes: null,
      last_modified: null,
      storage_class: null,
      etag: null,
    },
    {
      key: "d/a,b.FITS",
      s3_uri: "s3://b/d/a,b.FITS",
      type: "fits",
      size_bytes: 5,
      last_modified: "2026-01-15T12:00:00Z",
      storage_class: "STANDARD",
      etag: "abc",
    },
  ];
  assert.equal(
    await ls(),
    `${" ".repeat(30)}folder   =x/\n2026-01-15 12:00         5 B  fits     a,b.FITS\n`,
  );
  assert.deepEqual(JSON.parse(await ls("--output", "json")), rows);
  assert.equal(await ls("-o", "jsonl"), rows.map((row) => `${JSON.stringify(row)}\n`).join(""));
  assert.deepEqual((await ls("-o", "csv")).split("\n"), [
    "key,s3_uri,type,size_bytes,last_modified,storage_class,etag",
    "d/=x/,s3://b/d/=x/,prefix,,,,",
    '"d/a,b.FITS","s3://b/d/a,b.FITS",fits,5,2026-01-15T12:00:00Z,STANDARD,abc',
    "",
  ]);
  assert.equal(await ls("--uris"), "s3://b/d/=x/\ns3://b/d/a,b.FITS\n");
  assert.equal(await ok(sandbox.run(["ls", "s3://b/d/=x/", "-o", "json"])), "[]\n");
  await fails(
    sandbox.run(["ls", "s3://b/none/"]),
    "Object not found: s3://b/none/",
    /No object or folder/,
  );
});

serverTest("ls sorts and filters by date", async ({ bucket, sandbox }) => {
  const at = (time) => ({ modified: `${time}:00.000Z` });
  bucket.put("a", "22", at("2026-03-01T00:00")).put("b", "333", at("2026-01-01T00:00")).put(
    "c",
    "1",
    at("2026-02-01T23:59"),
  )
    .put("new", "", { modified: new Date().toISOString() });
  const ls = async (...flags) => names(await ok(sandbox.run(["ls", "s3://b", ...flags]))).join("");
  assert.equal(await ls("--sort", "size"), "newcab");
  assert.equal(await ls("--sort", "date", "--reverse", "--until", "2026-03-01"), "acb");
  assert.equal(await ls("--since", "2026-01-01T00:01", "--until", "2026-02-01"), "c");
  assert.equal(await ls("--since", "2h"), "new");
  await fails(
    sandbox.run(["ls", "s3://b", "--since", "2026-02-30"]),
    "Invalid value for --since",
    /a date/,
  );
});

serverTest(
  "keys come through whether or not the store encodes them, and are shown escaped",
  async ({ server, bucket, sandbox }) => {
    const keys = ["50%25", "a b+c", "x\x1b[2J\n\x9b\u202e&"];
    keys.forEach((key) => bucket.put(key, ""));
    for (const ignoresEncoding of [false, true]) {
      server.quirks = { ignoresEncoding, pageSize: 1 };
      const text = await ok(sandbox.run(["ls", "s3://b", "-o", "json"]));
      assert.deepEqual(JSON.parse(text).map(({ key }) => key), keys);
      assert.match(text, /^[\n -~]+$/);
    }
    assert.equal(names(await ok(sandbox.run(["ls", "s3://b"])))[2], "x\\x1b[2J\\n\\x9b\\u202e&");
  },
);

serverTest(
  "a folder that fits a page costs one request for 1,000 keys",
  async ({ server, bucket, sandbox }) => {
    fill(bucket, 1000);
    assert.equal(names(await ok(sandbox.run(["ls", "s3://b/"]))).length, 1000);
    assert.deepEqual(server.log.map(({ query }) => query.get("max-keys")), ["1000"]);
  },
);

serverTest(
  "a directory bucket is listed page by page, on one connection",
  async ({ server, sandbox }) => {
    fill(server.bucket("d--usw2-az1--x-s3", { isPublic: true }), 5000);
    assert.equal(
      names(await ok(sandbox.run(["ls", "s3://d--usw2-az1--x-s3", "--no-sign-request"]))).length,
      5000,
    );
    assert.deepEqual(server.log.map(({ query }) => query.has("start-after")), Array(5).fill(false));
    assert.equal(new Set(server.log.map(({ port }) => port)).size, 1);
  },
);

serverTest(
  "a listing that fails halfway exits 1, and its JSON does not close",
  async ({ server, bucket, sandbox }) => {
    fill(bucket, 3000);
    server.intercept = () => server.log.length > 1 ? s3Error(403, "AccessDenied") : undefined;
    const { stdout } = await fails(
      sandbox.run(["ls", "s3://b", "-o", "json"]),
      /credentials/,
      /s3:ListBucket/,
    );
    assert.match(stdout, /k000999/);
    assert.throws(() => JSON.parse(stdout));
    server.log = [];
    assert.equal((await fails(sandbox.run(["du", "s3://b"]), /credentials/, /denied/)).stdout, "");
  },
);

serverTest("a closed pipe stops the listing", async ({ server, bucket, sandbox }) => {
  fill(bucket, 20_000);
  server.quirks = { pageSize: 20 };
  const { stdout, stderr, code } = await sandbox.shell("s3peek ls -r s3://b --uris | head -1");
  assert.deepEqual([stdout, stderr, code], ["s3://b/k000000\n", "", 0]);
  assert.ok(server.log.length < 500, `${server.log.length} of 1,000 pages`);
});

serverTest(
  "ls --versions shows delete markers, over several pages",
  async ({ server, bucket, sandbox }) => {
    bucket.put("a", "1", { versionId: "one" }).put("a", "", {
      versionId: "two",
      isDeleteMarker: true,
    }).put("b c", "", { versionId: "x" }).put("d/e", "");
    server.quirks = { pageSize: 1 };
    assert.deepEqual(names(await ok(sandbox.run(["ls", "s3://b", "--versions"]))), [
      "a  two, latest, delete marker",
      "a  one",
      "b c  x, latest",
      "d/",
    ]);
    await fails(sandbox.run(["cat", "s3://b/a?versionId=two"]), /not found/, /delete marker/);
    await fails(sandbox.run(["cat", "s3://b/a?versionId=three"]), /not found/, /no such version/);
    await fails(
      sandbox.run(["cat", "s3://b/a?versionId=two", "--version-id", "one"]),
      /--version-id/,
      /no other version/,
    );
  },
);

serverTest("local folders list, glob and add up as buckets do", async ({ sandbox }) => {
  for (const name of ["d/a.fits", "d/a[1].txt", "d/sub/b.fits", "d/sub.txt"]) {
    sandbox.write(name, "12");
  }
  Deno.symlinkSync("..", `${sandbox.home}/d/up`);
  const ls = async (...args) => names(await ok(sandbox.run(["ls", ...args])));
  assert.deepEqual(await ls("d"), ["a.fits", "a[1].txt", "sub.txt", "sub/", "up/"]);
  assert.deepEqual(await ls("-r", "d/"), ["a.fits", "a[1].txt", "sub.txt", "sub/b.fits", "up/"]);
  assert.deepEqual(await ls("d/**/*.fits"), ["a.fits", "sub/b.fits"]);
  assert.deepEqual(await ls("d/a[1].txt", "--no-glob"), ["a[1].txt"]);
  assert.equal((await json(sandbox.run(["du", "d", "-o", "json"]))).size_bytes, 8);
});

serverTest("du totals by folder and by storage class", async ({ bucket, sandbox }) => {
  bucket.put("d/top", "1").put("d/a/x", "22").put("d/a/deep/y", "333", { storageClass: "GLACIER" })
    .put("d/empty/", "");
  const deep = {
    key: "d/a/deep/",
    s3_uri: "s3://b/d/a/deep/",
    objects: 1,
    size_bytes: 3,
    children: [],
  };
  assert.deepEqual(await json(sandbox.run(["du", "s3://b/d", "--depth", "2", "-o", "json"])), {
    s3_uri: "s3://b/d/",
    objects: 3,
    size_bytes: 6,
    children: [{ key: "d/a/", s3_uri: "s3://b/d/a/", objects: 2, size_bytes: 5, children: [deep] }],
    storage_classes: {
      GLACIER: { objects: 1, size_bytes: 3 },
      STANDARD: { objects: 2, size_bytes: 3 },
    },
  });
  assert.match(
    await ok(sandbox.run(["du", "s3://b/d"])),
    /5 B +83\.3% +2 +a\/\n.*\(in no folder\)\n.*6 B.*total of s3:\/\/b\/d\/\n\n.*GLACIER/,
  );
});
