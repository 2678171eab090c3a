import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { fixture, fixturePath, sparse } from "../../support/content.ts";
import { fails, json, ok, serverTest } from "../../support/expect.ts";
import { mosaic } from "../../support/fits_builder.ts";
import { listen } from "../../support/listen.ts";
import { wideParquet } from "../../support/parquet_builder.ts";
import { Pty } from "../../support/pty.ts";

serverTest(
  "a peek costs one GET, or two for a large footer",
  async ({ server, bucket, sandbox }) => {
    const asdf = sparse(7e9, [[0, fixture("sample.asdf")]]);
    const cases = [["a.fits", fixture("sample.fits"), 1], ["a.asdf", asdf, 1], [
      "a.parquet",
      wideParquet(100),
      1,
    ], ["b.parquet", wideParquet(9000), 2]];
    for (const [key, body, requests] of cases) {
      bucket.put(key, body);
      server.log = [];
      const { stderr } = await sandbox.run(["peek", `s3://b/${key}`, "--stats"]);
      assert.deepEqual(server.log.map(({ method }) => method), Array(requests).fill("GET"), key);
      assert.equal(
        server.log[0].headers.range,
        key.endsWith("parquet") ? "bytes=-65536" : "bytes=0-65535",
      );
      assert.match(
        stderr,
        new RegExp(
          `^${requests} requests?, ${server.bytesSent.toLocaleString("en")} bytes, \\d+ ms\n$`,
        ),
      );
    }
  },
);

serverTest(
  "ten HDUs of 7 GB cost under 1 MiB, and never more than --max-bytes",
  async ({ server, bucket, sandbox }) => {
    bucket.put("a.fits", mosaic());
    const peek = (
      ...flags
    ) => (server.log = [], json(sandbox.run(["peek", "s3://b/a.fits", "-o", "json", ...flags])));
    const { headers, truncated } = await peek();
    assert.deepEqual([headers.length, truncated, server.bytesSent < 2 ** 20], [10, true, true]);
    const capped = await peek("--all", "--max-bytes", "200K");
    assert.deepEqual([capped.truncated, capped.error, server.bytesSent], [true, null, 204_800]);
    assert.equal((await peek("--all")).headers.length, 433);
  },
);

serverTest("the caps come from the settings", async ({ sandbox }) => {
  sandbox.configure("fits_max_hdus = 2\nparquet_max_cols = 3");
  const peek = (name, env) => json(sandbox.run(["peek", fixturePath(name), "-o", "json"], env));
  assert.equal((await peek("sample.fits")).headers.length, 2);
  assert.equal((await peek("sample.fits", { S3PEEK_FITS_MAX_HDUS: "4" })).headers.length, 4);
  assert.equal((await peek("sample.parquet")).headers[0].schema.length, 3);
});

serverTest(
  "every form of location is understood, and keys are literal",
  async ({ bucket, sandbox }) => {
    for (const key of ["a//b.json", "a/../b.json", "./c.json"]) {
      bucket.put(
        key,
        JSON.stringify({ [key]: 1 }),
      );
    }
    const path = sandbox.write("my file.json", '{"local": 1}');
    const cases = {
      " S3A://b/a//b.json ": "a//b.json",
      "s3://b/a/../b.json": "a/../b.json",
      "s3://b/./c.json": "./c.json",
      "my file.json": "local",
      [`file://${encodeURI(path)}`]: "local",
    };
    for (const [location, key] of Object.entries(cases)) {
      assert.deepEqual(
        (await json(sandbox.run(["peek", location, "-o", "json"]))).headers[0].keys,
        [key],
      );
    }
    assert.match(await ok(sandbox.run(["-o", "yaml", "my file.json"])), /- local/);
    await fails(
      sandbox.run(["peek", "ftp://b/k"]),
      "Unknown kind of location: ftp://",
      /s3:\/\/bucket/,
    );
    await fails(sandbox.run(["peek", "s3://b/a/"]), /This is a folder/, /s3peek ls s3:\/\/b\/a\//);
    await fails(sandbox.run(["peek", "."]), "Object not found: .", /folder/);
  },
);

serverTest("a wrong key gets the folder or a near name", async ({ bucket, sandbox }) => {
  bucket.put("raw/image_001.fits", "");
  await fails(
    sandbox.run(["peek", "s3://b/raw"]),
    "Object not found: s3://b/raw",
    /It is a folder.*ls s3:\/\/b\/raw\//,
  );
  await fails(
    sandbox.run(["peek", "s3://b/raw/Image_01.fits"]),
    /not found/,
    /Did you mean s3:\/\/b\/raw\/image_001\.fits\?/,
  );
  await fails(
    sandbox.run(["peek", "s3://c/a.fits"]),
    "Bucket not found: s3://c",
    /Check the spelling/,
  );
});

serverTest(
  "stores that depart from S3 give the same answers",
  async ({ server, bucket, sandbox }) => {
    const fits = fixture("sample.fits");
    bucket.put("empty.fits", "").put("empty.pq", "").put("huge.fits", mosaic()).put(
      "a.pq",
      wideParquet(10),
    )
      .put("zipped", gzipSync(fits), { headers: { "content-encoding": "gzip" } });
    const peek = (key, ...flags) => sandbox.run(["peek", `s3://b/${key}`, ...flags]);
    for (const emptyRange of [200, 206]) {
      server.quirks = { emptyRange };
      for (const key of ["empty.fits", "empty.pq"]) {
        await fails(
          peek(key),
          /Could not parse/,
          /empty/,
          3,
        );
      }
    }
    server.quirks = { isTerse: true };
    assert.match(await ok(peek("zipped")), /F277W/);
    assert.deepEqual(
      (await sandbox.run(["cat", "s3://b/zipped"])).bytes,
      new Uint8Array(gzipSync(fits)),
    );
    assert.equal((await json(sandbox.run(["ls", "s3://b", "-o", "json"])))[0].last_modified, null);
    server.quirks = { ignoresRange: true };
    assert.match(await ok(peek("a.pq")), /flux_9/);
    server.log = [];
    assert.match(await ok(peek("huge.fits", "--hdu", "0")), /6\.8 GiB/);
    assert.ok(server.bytesSent < 50e6);
    await fails(peek("huge.fits"), /does not honour range requests/, /would mean downloading/);
  },
);

serverTest(
  "URLs follow redirects, and their errors keep the link secret",
  async ({ server, sandbox }) => {
    server.bucket("open", { isPublic: true }).put("a.fits", fixture("sample.fits"));
    await using web = await listen(({ url }, reply) => {
      if (url.startsWith("/old")) {
        return reply.writeHead(403).end("<Message>Request has expired</Message>");
      }
      reply.writeHead(302, { location: url === "/loop" ? url : `${server.url}/open${url}` }).end();
    });
    const peek = (path) =>
      sandbox.run(["peek", web.url + path, "--verbose"]).then((run) => ({
        ...run,
        stderr: run.stderr.replace(/^GET .*\n/gm, ""),
        log: run.stderr,
      }));
    assert.match(await ok(peek("/a.fits")), /F277W/);
    await fails(peek("/b.fits"), `Object not found: ${web.url}/b.fits`, /404/);
    await fails(peek("/loop"), /Too many redirects/, /loop/);
    const { log } = await fails(peek("/old?X-Amz-Signature=abc123"), /refused/, /link has expired/);
    assert.doesNotMatch(log, /abc123/);
    await fails(
      sandbox.run(["ls", `${web.url}/a?b=c`]),
      "An http(s) URL cannot be listed",
      /names a single object/,
    );
  },
);

serverTest("colour is for terminals alone, and can be turned off", async ({ sandbox }) => {
  const args = ["peek", sandbox.write("a.json", fixture("sample.json")).split("/").at(-1)];
  const shown = async (flags, env) => {
    await using pty = await Pty.start(sandbox, [...flags, ...args], { env });
    await pty.exit();
    // A slow run shows its progress first, and erases it.
    return pty.raw.split("\r\x1b[K").at(-1);
  };
  const plain = await ok(sandbox.run(args));
  assert.ok(!plain.includes("\x1b"));
  const [dark, light] = [await shown([]), await shown([], { S3PEEK_THEME: "light" })];
  assert.ok(dark.includes("\x1b[38;5;") && light.includes("\x1b[38;5;") && dark !== light);
  assert.equal(await shown(["--no-color"]), plain.replaceAll("\n", "\r\n"));
  assert.equal(await shown([], { NO_COLOR: "1" }), plain.replaceAll("\n", "\r\n"));
});
