import assert from "node:assert/strict";
import { MAX_OPEN } from "../../src/base/open_files.ts";
import { Host } from "../../src/net/host.ts";
import { retryAfterMs } from "../../src/net/retry.ts";
import { bytesOf } from "../support/content.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { fitsFile, image, mosaic, primary } from "../support/fits_builder.ts";
import { relay } from "../support/relay.ts";
import { s3Error } from "../support/s3_replies.ts";
import { S3Server } from "../support/s3_server.ts";
import { hasTool } from "../support/sandbox.ts";
import { makeCertificate } from "../support/tls.ts";

const SCAN = ["scan", "s3://b/", "-k", "N", "-o", "json"];
const SLOW_DOWN = s3Error(503, "SlowDown");
const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
const stallAfter = (seconds) => ({ S3PEEK_STALL_TIMEOUT: String(seconds) });

function fill(bucket, count) {
  for (let N = 0; N < count; N++) bucket.put(`${1000 + N}.fits`, fitsFile(primary({ N })));
}

/** Checks that a scan gave every row, and gives its stderr. */
async function whole(run, count) {
  const rows = await json(run);
  assert.deepEqual(rows.map(({ values }) => values.N), [...Array(count).keys()]);
  return (await run).stderr;
}

/** How many requests a host lets start at once. */
async function room(host) {
  let started = 0;
  const turns = Array.from(
    { length: 2 * MAX_OPEN },
    () => host.turn().then(() => started++, () => {}),
  );
  host.close();
  await Promise.all(turns);
  for (let each = 0; each < started; each++) host.release();
  return started;
}

Deno.test("refusals lower a host's concurrency, answers raise it again, and a stray one costs nothing", async () => {
  const notices = [];
  const host = new Host("store", 5000, (sentence) => notices.push(sentence));
  for (let count = 1; count <= 1000; count++) {
    count % 50 === 25 ? host.throttled(503) : host.answered();
  }
  assert.deepEqual([await room(host), notices], [MAX_OPEN, []]);
  for (let count = 0; count < 70; count++) host.throttled(503);
  assert.ok(await room(host) < 16);
  assert.deepEqual(notices, ["store asked for fewer requests (503), so they are slowed down."]);
  for (let count = 0; count < 200; count++) host.answered();
  assert.equal(await room(host), MAX_OPEN);
});

Deno.test("Retry-After is seconds, or a date by the server's own clock", () => {
  const date = "Thu, 01 Jan 2015 00:00:00 GMT";
  const wait = (text) => retryAfterMs({ header: (name) => ({ "retry-after": text, date })[name] });
  const cases = [
    "2",
    "Thu, 01 Jan 2015 00:00:07 GMT",
    "Wed, 31 Dec 2014 00:00:00 GMT",
    "soon",
    undefined,
  ];
  assert.deepEqual(cases.map(wait), [2000, 7000, 0, 0, 0]);
});

serverTest(
  "mosaics that are read at once keep within the cap",
  async ({ server, bucket, sandbox }) => {
    for (let index = 0; index < 8; index++) bucket.put(`${index}.fits`, mosaic());
    let [open, most] = [0, 0];
    server.intercept = async () => {
      most = Math.max(most, ++open);
      await sleep(server.log.length > 400 && server.log.length < 1200 ? 400 : 0);
      open--;
    };
    const rows = await json(
      sandbox.run(["scan", "s3://b/", "--hdu", "*", "-k", "EXTVER", "-o", "json"]),
    );
    assert.equal(rows.length, 8 * 433);
    assert.ok(most <= MAX_OPEN, `${most} at once`);
  },
);

serverTest("with few file descriptors, no row is lost", async ({ server, bucket, sandbox }) => {
  fill(bucket, 400);
  server.latencyMs = 30;
  for (let N = 0; N < 400; N++) {
    sandbox.write(`d/${1000 + N}.fits`, bytesOf(fitsFile(primary({ N }))));
  }
  // A proxy that is not used still sends the requests by Node's client.
  for (const [place, env] of [["s3://b/"], ["s3://b/", { HTTPS_PROXY: server.url }], ["d/"]]) {
    await whole(sandbox.shell(`ulimit -n 60; s3peek scan ${place} -k N -o json`, env), 400);
  }
});

for (const refusal of [SLOW_DOWN, s3Error(429, "TooManyRequests"), s3Error(400, "Throttling")]) {
  serverTest(`throttling by ${refusal.status} loses no row, and is said`, async (given) => {
    const { server, bucket, sandbox } = given;
    fill(bucket, 200);
    // The last file is refused more often than any other fault would be tried.
    const last = () => server.log.filter(({ key }) => key === "1199.fits").length;
    server.intercept = ({ key }) => {
      const count = server.log.length;
      const isRefused = key === "1199.fits" ? last() < 12 : count > 20 && count < 105;
      return isRefused ? refusal : undefined;
    };
    const stderr = await whole(sandbox.run(SCAN), 200);
    assert.match(stderr, new RegExp(`asked for fewer requests \\(${refusal.status}\\)`));
  });
}

serverTest(
  "Retry-After is honoured, unless it is too long",
  async ({ server, bucket, sandbox }) => {
    fill(bucket, 1);
    const asking = (wait) => s3Error(503, "SlowDown", "", { "retry-after": wait });
    server.intercept = () => server.log.length === 2 ? asking("2") : undefined;
    await whole(sandbox.run(SCAN), 1);
    assert.ok(server.log[2].startedAt - server.log[1].startedAt >= 1990);
    server.intercept = () => asking("3600");
    await fails(sandbox.run(SCAN), /keep failing/, /503 SlowDown, and asks for a wait of 3600 s/);
  },
);

serverTest("an outage is waited out, but not for ever", async ({ server, bucket, sandbox }) => {
  fill(bucket, 300);
  await using front = await relay(server.url);
  const env = { AWS_ENDPOINT_URL: front.url };
  let outage;
  server.intercept = () => void (server.log.length === 50 && (outage = front.refuse(sleep(3000))));
  const stderr = await whole(sandbox.run(SCAN, { ...env, ...stallAfter(20) }), 300);
  assert.match(stderr, /stopped answering, so requests wait for it up to 120 s/);
  await outage;

  server.log = [];
  const back = Promise.withResolvers();
  server.intercept = () => void (server.log.length === 50 && (outage = front.refuse(back.promise)));
  const { code, stdout } = await sandbox.run(SCAN, { ...env, ...stallAfter(0.5) });
  back.resolve();
  await outage;
  const rows = JSON.parse(stdout);
  assert.deepEqual([code, rows.length], [1, 300]);
  assert.match(rows[299].error, /^Cannot reach .* The connection was refused/);
});

serverTest("a late answer counts, even after the request was sent again", async (given) => {
  const { server, bucket, sandbox } = given;
  fill(bucket, 1);
  const fourth = Promise.withResolvers();
  server.intercept = () => {
    if (server.log.length === 4) fourth.resolve();
    return server.log.length === 1 ? fourth.promise : "silence";
  };
  const run = sandbox.run(["ls", "s3://b/", "--uris"], stallAfter(1));
  assert.equal(await ok(run), "s3://b/1000.fits\n");
  assert.match((await run).stderr, /is slow to answer/);
});

serverTest("a reply that trickles is dropped, and resumed", async ({ server, bucket, sandbox }) => {
  const text = "0123456789".repeat(20_000);
  bucket.put("a", text);
  server.intercept = () => server.log.length === 1 ? "trickle" : undefined;
  assert.equal(await ok(sandbox.run(["cat", "s3://b/a"], stallAfter(1))), text);
  assert.match(server.log.at(-1).headers.range, /^bytes=1\d{5}-199999$/);
  bucket.put("a", text.slice(0, 7000));
  server.intercept = () => "trickle";
  await fails(sandbox.run(["cat", "s3://b/a"], stallAfter(0.3)), /Cannot reach/, /4 tries/);
});

serverTest("a header is shown without waiting for the bytes after it", async (given) => {
  const { server, bucket, sandbox } = given;
  bucket.put("a.fits", fitsFile(primary({ N: 7 }), image("A", [999, 999])));
  server.intercept = () => "stalled body";
  const args = ["peek", "s3://b/a.fits", "--hdu", "0", "-o", "json"];
  assert.equal((await json(sandbox.run(args, stallAfter(60)))).headers[0].cards.N, 7);
  assert.equal(server.log.length, 1);
});

serverTest("an HTTP/2 connection that goes silent is replaced", async ({ sandbox }) => {
  const { cert, key, authority } = await makeCertificate(sandbox);
  await using store = await S3Server.start();
  fill(store.bucket("b"), 300);
  const ports = new Set();
  await using gateway = Deno.serve(
    { hostname: "127.0.0.1", port: 0, cert, key, onListen() {} },
    async ({ url, headers }, { remoteAddr }) => {
      ports.add(remoteAddr.port);
      const reply = await fetch(url.replace(/^https:\/\/[^/]+/, store.url), { headers });
      return new Response(await reply.bytes(), reply);
    },
  );
  const clients = [];
  await using front = await relay(`https://127.0.0.1:${gateway.addr.port}`, (client, server) => {
    clients.push(client);
    client.pipe(server).pipe(client);
  });
  store.intercept = () => void (store.log.length === 100 && clients.map((one) => one.unpipe()));
  const env = { AWS_ENDPOINT_URL: front.url, DENO_CERT: authority, ...stallAfter(2) };
  await whole(sandbox.run(SCAN, env), 300);
  assert.ok(ports.size >= 2 && ports.size < 20, `${ports.size} connections`);
}, { ignore: !hasTool("openssl") });
