import assert from "node:assert/strict";
import { below, fixture, fixtureFolder } from "../support/content.ts";
import { fails, json, ok, serverTest } from "../support/expect.ts";
import { TEST_KEYS } from "../support/sandbox.ts";
import { listen } from "../support/listen.ts";

const NO_AWS = { AWS_ENDPOINT_URL: "http://127.0.0.1:9" };

serverTest("every command reads gs://, unsigned", async ({ server, sandbox }) => {
  const bucket = server.bucket("era5", { isPublic: true });
  const files = {
    "d/a b.fits": fixture("sample.fits"),
    ...below("t.zarr/", fixtureFolder("arrays/v2.zarr")),
  };
  for (const [key, body] of Object.entries(files)) bucket.put(key, body);
  // Google's libraries also take the emulator's address with no scheme.
  const env = { ...NO_AWS, STORAGE_EMULATOR_HOST: new URL(server.url).host };
  const data = (...args) => json(sandbox.run([...args, "-o", "json"], env));
  const uri = "gs://era5/d/a b.fits";
  assert.deepEqual((await data("ls", "gs://era5/*/*.fits")).map(({ s3_uri }) => s3_uri), [uri]);
  assert.equal((await data("du", "gs://era5")).objects, Object.keys(files).length);
  assert.equal((await data("peek", "gs://era5/t.zarr")).format, "zarr");
  assert.equal((await data("stat", uri)).tags, null);
  const live = await data("scan", "gs://era5/d/", "-k", "FILTER");
  assert.deepEqual(live.map(({ s3_uri, values }) => [s3_uri, values.FILTER]), [[uri, "F277W"]]);
  await ok(sandbox.shell("s3peek index gs://era5/d/ > i.parquet", env));
  assert.deepEqual(
    await data("scan", "gs://era5/d/*", "-k", "FILTER", "--index", "i.parquet"),
    live,
  );
  assert.equal(await ok(sandbox.run(["share", uri], env)), `${server.url}/era5/d/a%20b.fits\n`);
  assert.deepEqual(
    server.log.filter(({ accessKey, query }) => accessKey || query.has("tagging")),
    [],
  );
  await fails(sandbox.run(["ls", "gs://none/"], env), "Bucket not found: gs://none", /no bucket/);
  await fails(sandbox.run(["ls", "gs://"], env), "The location names no bucket", /gs:\/\/bucket/);
  await fails(sandbox.run(["ls", "gs://era5", "--versions"], env), /Versions cannot/, /^$/);
});

serverTest(
  "only a bucket's own table makes Google see a key",
  async ({ server, bucket, sandbox }) => {
    bucket.put("k", "text");
    const { AWS_ACCESS_KEY_ID: id, AWS_SECRET_ACCESS_KEY: secret } = TEST_KEYS;
    const keys = `aws_access_key_id = ${id}\naws_secret_access_key = ${secret}`;
    sandbox.write(".aws/credentials", `[default]\n${keys}\n[hmac]\n${keys}\n[bare]\nregion = a`);
    sandbox.write(".boto", `[Credentials]\n${keys}`);
    const cat = (toml, ...flags) => {
      sandbox.configure(toml);
      return sandbox.run(["cat", "gs://b/k", ...flags], { ...NO_AWS, AWS_PROFILE: "hmac" });
    };
    const profile = 'aws_profile = "hmac"';
    const unsigned = [
      ["", "--profile", "hmac"],
      [profile],
      [`[buckets."*"]\n${profile}`],
      [`[buckets.b]\n${profile}\nendpoint_url = "http://127.0.0.1:9"`],
      [`[buckets."gs://b"]\n${profile}`, "--no-sign-request"],
    ];
    for (const args of unsigned) {
      await fails(
        cat(...args),
        "Google Cloud Storage denied access to gs://b",
        /buckets\."gs:\/\/b"/,
      );
    }
    await fails(cat('[buckets.b]\naws_profile = "bare"'), /has no HMAC keys/, /aws_access_key_id/);
    assert.deepEqual(server.log.filter(({ headers }) => headers.authorization), []);
    server.intercept = ({ accessKey, region }) =>
      accessKey === id && region === "auto" ? { status: 200, body: "signed" } : undefined;
    for (const table of ["b", "gs://b", "gs://*"]) {
      assert.equal(await ok(cat(`[buckets."${table}"]\n${profile}`)), "signed");
    }
  },
);

serverTest(
  "a gzip-encoded object comes decompressed, whole and with no length",
  async ({ sandbox }) => {
    const methods = [];
    await using google = await listen(({ method, url }, reply) => {
      methods.push(method);
      reply.writeHead(200, {
        etag: 'W/"1"',
        "transfer-encoding": "chunked",
        "x-goog-stored-content-encoding": "gzip",
        "x-goog-stored-content-length": "77",
        "x-goog-storage-class": "NEARLINE",
        "x-goog-meta-origin": "model",
      }).end(method === "HEAD" ? undefined : fixture(url.slice("/b/".length)));
    });
    const run = (...args) => sandbox.run(args, { STORAGE_EMULATOR_HOST: google.url });
    for (const name of ["sample.parquet", "arrays/v4.nc", "sample.json"]) {
      const local = await json(run("peek", sandbox.write(name, fixture(name)), "-o", "json"));
      assert.deepEqual(
        (await json(run("peek", `gs://b/${name}`, "-o", "json"))).headers,
        local.headers,
      );
      assert.deepEqual(methods.splice(0), ["GET"]);
    }
    assert.equal(await ok(run("cat", "gs://b/sample.parquet", "--range", "1-3")), "AR1");
    const info = await json(run("stat", "gs://b/sample.json", "-o", "json"));
    assert.deepEqual(
      [info.size_bytes, info.content_encoding, info.storage_class, info.metadata],
      [77, "gzip", "NEARLINE", { origin: "model" }],
    );
  },
);

serverTest("a customer's key is not advised for gs://, where none is read", async ({ sandbox }) => {
  const error = "<Error><Code>X</Code><Message>The object is encrypted.</Message></Error>";
  await using google = await listen((_, reply) => reply.writeHead(400).end(error));
  const run = sandbox.run(["cat", "gs://b/a"], { ...NO_AWS, STORAGE_EMULATOR_HOST: google.url });
  const { stderr } = await fails(run, /refused/, /a customer's own key/);
  assert.doesNotMatch(stderr, /sse_c_key_file/);
});
