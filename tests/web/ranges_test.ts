import assert from "node:assert/strict";
import { zstdDecompressSync } from "node:zlib";
import { bytesOf, fixture, sparse, utf8 } from "../support/content.ts";
import { fails, json, ok, serverTest, webTest } from "../support/expect.ts";
import { fitsFile, image, primary } from "../support/fits_builder.ts";
import { wideParquet } from "../support/parquet_builder.ts";

const MIB = 2 ** 20;

function paddedParquet(size) {
  const small = wideParquet(3);
  return sparse(size, [[0, small.subarray(0, 4)], [size - small.length, small]]);
}

webTest(
  "a server that takes no suffix range is asked for the bytes by their place",
  async ({ web, sandbox }) => {
    const size = 100 * MIB;
    for (const n of [1, 2, 3]) web.files[`d/${n}.parquet`] = paddedParquet(size);
    web.files.small = "0123456789";
    const tail = `bytes=${size - 65_536}-${size - 1}`;
    const ranges = () => web.log.splice(0).flatMap(({ headers }) => headers.range ?? []);
    for (const suffix of ["whole", 400, 416, 501]) {
      web.quirks = { suffix };
      ranges();
      const { code, stderr } = await sandbox.run(["peek", `${web.url}/d/1.parquet`, "--stats"]);
      assert.match(stderr, /^\d requests, 65,536 bytes/);
      const probe = suffix === "whole" ? [] : ["bytes=0-65535"];
      assert.deepEqual([code, ranges()], [0, ["bytes=-65536", ...probe, tail]]);
      assert.equal(await ok(sandbox.run(["cat", `${web.url}/small`, "--tail", "3"])), "789");
      assert.equal(
        await ok(sandbox.run(["cat", `${web.url}/small`, "--tail", "30"])),
        "0123456789",
      );
    }
    web.quirks = { suffix: "whole" };
    ranges();
    const files = [1, 2, 3].map((n) => `${web.url}/d/${n}.parquet`);
    await ok(sandbox.run(["scan", ...files, "-k", "num_rows", "--concurrency", "1"]));
    assert.equal(ranges().filter((range) => range.startsWith("bytes=-")).length, 1);
  },
);

webTest("where Range is ignored, one stream is read once", async ({ web, sandbox }) => {
  Object.assign(web.files, {
    "a.h5": zstdDecompressSync(fixture("arrays/many_old.h5.zst")),
    "a.fits": fitsFile(primary(), ...["A", "B", "C"].map((name) => image(name, [500, 500]))),
    "a.parquet": paddedParquet(200_000),
    "a.zip": fixture("packed/many.zip"),
    "no-name": wideParquet(9000),
  });
  for (const name of Object.keys(web.files)) {
    const peek = async () =>
      (await json(sandbox.run(["peek", `${web.url}/${name}`, "--all", "-o", "json"]))).headers;
    web.quirks = {};
    const expected = await peek();
    for (const hidesLength of [false, true]) {
      web.quirks = { ignoresRange: true, hidesLength };
      web.takeLog();
      assert.deepEqual(await peek(), expected, name);
      assert.deepEqual(web.takeLog(), [`/${name}`]);
    }
  }
  web.files["huge.parquet"] = paddedParquet(100 * MIB);
  await fails(sandbox.run(["peek", `${web.url}/huge.parquet`]), /does not honour/, /no size/);
  const capped = sandbox.run(["peek", `${web.url}/a.parquet`, "--max-bytes", "80K"]);
  await fails(capped, /does not honour/, /no size/);
});

webTest("a stream that is kept does not hold up its own reader", async ({ web, sandbox }) => {
  web.files["table1.dat"] = "1 2.5\n".repeat(3e6);
  web.quirks.ignoresRange = true;
  sandbox.configure('[hosts."127.0.0.1"]\nmax_requests = 1');
  await sandbox.run(["peek", `${web.url}/table1.dat`]);
  assert.deepEqual(web.takeLog().slice(0, 2), ["/table1.dat", "/ReadMe"]);
});

webTest("cat cuts its range out of a reply of no length", async ({ web, sandbox }) => {
  web.files.digits = "0123456789";
  web.quirks = { ignoresRange: true, hidesLength: true };
  const cat = (...flags) => sandbox.run(["cat", `${web.url}/digits`, ...flags]);
  assert.equal(await ok(cat("--range", "2-4")), "234");
  assert.equal(await ok(cat("--range", "8-")), "89");
  assert.equal(await ok(cat("--tail", "4")), "6789");
  await fails(cat("--range", "10-12"), /past the end/, /no byte 10/);
});

webTest("only 200 and 206 are content", async ({ web, sandbox }) => {
  web.intercept = ({ url }, reply) => reply.writeHead(parseInt(url.slice(1))).end();
  for (const status of [202, 204, 206, 304]) {
    for (const args of [["cat"], ["stat"], ["peek"]]) {
      const run = sandbox.run([...args, `${web.url}/${status}.fits`]);
      await fails(run, /refused/, new RegExp(`answered ${status}`));
    }
  }
  await fails(sandbox.run(["ls", `${web.url}/202/`]), /refused/, /firewall/);
});

serverTest("a bucket's empty 202 is no content either", async ({ server, sandbox }) => {
  server.intercept = () => ({ status: 202 });
  await fails(sandbox.run(["cat", "s3://b/k"]), /refused/, /answered 202/);
});

webTest("with no ETag, Last-Modified tells that a file was replaced", async ({ web, sandbox }) => {
  web.files.a = bytesOf("b".repeat(200));
  const breakOnce = (headers) => (_, reply) => {
    web.intercept = undefined;
    reply.writeHead(200, { "content-length": 200, ...headers });
    return reply.write("a".repeat(100), () => reply.socket.end()), true;
  };
  const cat = () => sandbox.run(["cat", `${web.url}/a`]);
  web.intercept = breakOnce({ "last-modified": "Thu, 01 Jan 2026 00:00:00 GMT" });
  assert.doesNotMatch((await fails(cat(), /changed while/, /Try again/)).stdout, /b/);
  web.intercept = breakOnce({ "last-modified": web.modified.toUTCString() });
  assert.deepEqual(await cat().then(({ stdout, stderr }) => [stdout.length, stderr]), [200, ""]);
  web.intercept = breakOnce({});
  assert.match((await cat()).stderr, /resumed.*no ETag and no Last-Modified/);
});

webTest("a range with no end is closed, for a server such as Azure", async ({ web, sandbox }) => {
  web.files["a"] = sparse(100e6, [[100e6 - 3, utf8("end")]]);
  for (const refuses of [true, false]) {
    web.intercept = ({ headers }, reply) => {
      web.quirks.ignoresRange = headers.range?.endsWith("-");
      return refuses && web.quirks.ignoresRange && reply.writeHead(400).end();
    };
    assert.equal(await ok(sandbox.run(["cat", `${web.url}/a`, "--range", "99999997-"])), "end");
    assert.equal(web.log.at(-1).headers.range, "bytes=99999997-99999999");
  }
});
