import assert from "node:assert/strict";
import { sparse } from "../../support/content.ts";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { Pty } from "../../support/pty.ts";

serverTest(
  "stat shows all that S3 knows, even of an archived object",
  async ({ bucket, sandbox }) => {
    const headers = {
      "x-amz-meta-origin": "lab",
      "x-amz-restore": 'ongoing-request="true"',
      "x-amz-server-side-encryption": "aws:kms",
    };
    bucket.put("a.fits", sparse(2048), {
      etag: "e",
      versionId: "v",
      storageClass: "GLACIER",
      headers,
      tags: { a: "b" },
    });
    assert.deepEqual((await ok(sandbox.run(["stat", "s3://b/a.fits"]))).split("\n"), [
      "s3://b/a.fits",
      "Size          2.0 KiB (2,048 bytes)",
      "Modified      2026-01-15T12:00:00Z",
      "ETag          e",
      "Content type  application/octet-stream",
      "Class         GLACIER",
      "Restore       in progress",
      "Encryption    aws:kms",
      "Version       v",
      "Metadata      origin = lab",
      "Tags          a = b",
      "",
    ]);
    await fails(
      sandbox.run(["peek", "s3://b/a.fits"]),
      /archived and needs a restore/,
      /restore-object/,
    );
    assert.equal(
      (await json(sandbox.run(["stat", sandbox.write("f", "123"), "-o", "json"]))).size_bytes,
      3,
    );
  },
);

serverTest("cat prints the bytes asked for", async ({ bucket, sandbox }) => {
  bucket.put("a", "0123456789").put("empty", "");
  const cases = {
    "": "0123456789",
    "--head 3": "012",
    "--head 0": "",
    "--tail 1K": "0123456789",
    "--range 2-4": "234",
    "--range 8-": "89",
  };
  for (const [flags, bytes] of Object.entries(cases)) {
    assert.equal(
      await ok(sandbox.run(["cat", "s3://b/a", ...flags.split(" ").filter(Boolean)])),
      bytes,
    );
  }
  assert.equal(await ok(sandbox.run(["cat", "s3://b/empty", "--tail", "5"])), "");
  await fails(sandbox.run(["cat", "s3://b/a", "--range", "10-12"]), /past the end/, /no byte 10/);
  await fails(
    sandbox.run(["cat", "s3://b/a", "--range", "4-2"]),
    "Invalid value for --range",
    /first and a last/,
  );
  await fails(
    sandbox.run(["cat", "s3://b/a", "--head", "1", "--tail", "1"]),
    /cannot be used with/,
    /cat --help/,
  );
});

serverTest("cat streams, and stops with its reader", async ({ server, bucket, sandbox }) => {
  bucket.put("huge", sparse(7e9));
  assert.equal(
    (await ok(sandbox.shell("s3peek cat s3://b/huge | head -c 3000000 | wc -c"))).trim(),
    "3000000",
  );
  assert.ok(server.bytesSent < 100e6);
});

serverTest("a terminal gets no binary, and no control characters", async ({ bucket, sandbox }) => {
  bucket.put("binary", sparse(100)).put("text", "é\tb\r\n\x1b[2Jc\n");
  await using binary = await Pty.start(sandbox, ["cat", "s3://b/binary"]);
  assert.deepEqual([await binary.exit(), binary.raw.includes("\0"), /is binary/.test(binary.raw)], [
    1,
    false,
    true,
  ]);
  await using text = await Pty.start(sandbox, ["cat", "s3://b/text"]);
  assert.deepEqual([await text.exit(), text.raw], [0, "é\tb\r\n\\x1b[2Jc\r\n"]);
});
