import assert from "node:assert/strict";
import { bytesOf, seededRandom } from "../support/content.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, mosaic, primary } from "../support/fits_builder.ts";
import { s3Error } from "../support/s3_replies.ts";

const FAULTS = [
  s3Error(500, "InternalError"),
  s3Error(503, "SlowDown"),
  "reset",
  "silence",
  "short body",
  "stalled body",
];
const stallAfter = (seconds) => ({ S3PEEK_STALL_TIMEOUT: String(seconds) });

serverTest(
  "with 20% of requests failing, peek and ls -r print the same bytes",
  async ({ server, bucket, sandbox }) => {
    bucket.put("a.fits", mosaic());
    for (let index = 0; index < 3000; index++) bucket.put(`k/${index}`, "");
    server.quirks = { pageSize: 50 };
    for (const args of [["peek", "s3://b/a.fits", "--hdu", "90"], ["ls", "-r", "s3://b"]]) {
      server.intercept = undefined;
      const clean = await ok(sandbox.run(args));
      const random = seededRandom(7);
      const used = [];
      server.intercept = () => random() < 0.2 ? FAULTS[used.push(1) % FAULTS.length] : undefined;
      assert.equal(await ok(sandbox.run(args, stallAfter(0.5))), clean);
      assert.ok(used.length >= FAULTS.length);
    }
  },
);

serverTest(
  "a broken body resumes where it stopped, on the same version",
  async ({ server, bucket, sandbox }) => {
    const random = seededRandom(1);
    const bytes = Uint8Array.from({ length: 8000 }, () => random() * 256);
    bucket.put("a", bytes, { etag: "e" });
    server.intercept = () => ["short body", "stalled body"][server.log.length - 1];
    assert.deepEqual((await sandbox.run(["cat", "s3://b/a"], stallAfter(3))).bytes, bytes);
    assert.deepEqual(server.log.map(({ headers }) => [headers.range, headers["if-match"]]), [
      [undefined, undefined],
      ["bytes=4000-7999", '"e"'],
      ["bytes=6000-7999", '"e"'],
    ]);
  },
);

serverTest("a slow reader of cat is no stall", async ({ server, bucket, sandbox }) => {
  bucket.put("a", new Uint8Array(30e6));
  assert.equal(
    (await ok(sandbox.shell("s3peek cat s3://b/a | (sleep 6; wc -c)", stallAfter(3)))).trim(),
    "30000000",
  );
  assert.equal(server.log.length, 1);
});

serverTest(
  "an object replaced between reads is read again, never mixed",
  async ({ server, bucket, sandbox }) => {
    const version = (N) =>
      bytesOf(fitsFile(primary({ N }), image("A", [99_999], { N }), image("B", [1], { N })));
    bucket.put("a.fits", version(1));
    server.intercept = () => void (server.log.length === 2 && bucket.put("a.fits", version(2)));
    const { headers } = await json(sandbox.run(["peek", "s3://b/a.fits", "-o", "json"]));
    assert.deepEqual(headers.map(({ cards }) => cards.N), [2, 2, 2]);
    server.intercept = () => void bucket.put("a.fits", version(3));
    await fails(
      sandbox.run(["peek", "s3://b/a.fits"]),
      /changed while it was being read/,
      /Try again/,
    );
  },
);

serverTest("retries are bounded, and the error names the host", async ({ server, sandbox }) => {
  const { host } = new URL(server.url);
  const ls = (env) => (server.log = [], sandbox.run(["ls", "s3://b"], env));
  await fails(
    ls({ AWS_ENDPOINT_URL: "http://127.0.0.1:9" }),
    "Cannot reach 127.0.0.1:9",
    /refused \(3 tries\)/,
  );
  server.intercept = () => "silence";
  await fails(
    ls({ S3PEEK_STALL_TIMEOUT: "0.2" }),
    `Cannot reach ${host}`,
    /No answer for 2 s \(4 tries\)/,
  );
  server.intercept = () => FAULTS[1];
  await fails(ls(), `Requests to ${host} keep failing`, /503 SlowDown/);
  assert.equal(server.log.length, 10);
});
