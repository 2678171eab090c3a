import assert from "node:assert/strict";
import { inspect } from "node:util";
import { format as json } from "../../src/formats/json/mod.ts";
import { connect } from "../../src/mod.ts";
import { bytesOf, fixture } from "../support/content.ts";
import { webTest } from "../support/expect.ts";
import { clientTest } from "../support/library.ts";
import { TEST_KEYS } from "../support/sandbox.ts";

const SECRET = TEST_KEYS.AWS_SECRET_ACCESS_KEY;
const errorOf = (promise) => promise.then(() => assert.fail("It did not fail"), (error) => error);
const everything = (error) => inspect(error, { depth: 20, showHidden: true });

clientTest("an error keeps what caused it", async ({ client, sandbox }) => {
  const missing = await errorOf(client.peek(`${sandbox.home}/none.fits`));
  assert.deepEqual([missing.kind, missing.cause.code], ["not-found", "ENOENT"]);
  await using offline = await connect({ env: sandbox.env, endpointUrl: "http://127.0.0.1:9" });
  const unreachable = await errorOf(offline.stat("s3://b/a"));
  assert.deepEqual([unreachable.kind, unreachable.cause.code], ["network", "ECONNREFUSED"]);
});

clientTest("a bug is internal, and neither it nor its cause holds a secret", async (given) => {
  const { client, bucket } = given;
  bucket.put("a.json", "{}");
  const { read } = json;
  json.read = () => {
    const cause = Object.assign(new Error("https://h/k?X-Amz-Signature=abc123"), { key: SECRET });
    throw new TypeError(`No ${SECRET}`, { cause });
  };
  try {
    const error = await errorOf(client.peek("s3://b/a.json"));
    assert.deepEqual([error.kind, error.message], ["internal", "Unexpected error: No …"]);
    assert.deepEqual([error.cause.name, error.cause.cause.message], [
      "TypeError",
      "https://h/k?X-Amz-Signature=…",
    ]);
    assert.match(error.cause.stack, /errors_test\.ts/);
    const rows = await Array.fromAsync(client.scan("s3://b/a.json"));
    assert.equal(rows[0].error_kind, "internal");
    assert.doesNotMatch(everything([error, rows]), new RegExp(`${SECRET}|abc123`));
  } finally {
    json.read = read;
  }
});

clientTest("a warning about tags goes to the call that asked", async ({ client, server }) => {
  server.bucket("c", { denies: (action) => action !== "GetObject" }).put("a", "x");
  const heard = [];
  const { tags } = await client.stat("s3://c/a", { onWarning: (text) => heard.push(text) });
  assert.deepEqual([tags, heard.length], [null, 1]);
  assert.match(heard[0], /^Tags are left out/);
});

clientTest("a secret that a server repeats is not in the error", async ({ client, server }) => {
  const body = `<Error><Code>Odd</Code><Message>The key is ${SECRET}</Message></Error>`;
  server.intercept = () => ({ status: 400, body });
  const error = await errorOf(client.peek("s3://b/a.fits"));
  assert.match(error.detail, /The key is …/);
  assert.doesNotMatch(everything(error), new RegExp(SECRET));
});

clientTest("a row's error has a kind, in JSON too", async ({ client, bucket, sandbox }) => {
  bucket.put("a.fits", fixture("sample.fits")).put(
    "cut.fits",
    bytesOf(fixture("sample.fits")).slice(0, 99),
  )
    .put("denied.fits", "").rules.denies = (_, key) => key === "denied.fits";
  const locations = ["s3://b/", "s3://b/none.fits"];
  const { stdout } = await sandbox.run(["scan", ...locations, "-o", "json"]);
  for (const rows of [await Array.fromAsync(client.scan(locations)), JSON.parse(stdout)]) {
    assert.deepEqual(rows.map(({ error_kind }) => error_kind), [
      undefined,
      "corrupt",
      "denied",
      "not-found",
    ]);
  }
});

clientTest("what a caller's own handler throws comes back as it is", async ({ client, bucket }) => {
  bucket.put("a.json", "{}");
  const own = new RangeError("No warnings allowed");
  const onWarning = () => {
    throw own;
  };
  assert.equal(await errorOf(client.peek("s3://b/a.json", { hdu: 1, onWarning })), own);
  const rows = client.scan("s3://b/", { keywords: ["NONE"], onWarning });
  assert.equal(await errorOf(Array.fromAsync(rows)), own);
});

webTest("calls share neither a limit nor a handler of warnings", async ({ web, sandbox }) => {
  for (let at = 0; at < 60; at++) web.files[`d/${at}.json`] = "{}";
  web.files["d/closed/a.json"] = "{}";
  sandbox.write("local/a.json", "{}");
  const warnings = { client: [], call: [] };
  await using client = await connect({
    env: sandbox.env,
    onWarning: (text) => warnings.client.push(text),
  });
  let [open, most, local] = [0, 0];
  web.intercept = async ({ url }, reply) => {
    if (url === "/d/closed/") return reply.writeHead(403).end();
    await (local ??= Array.fromAsync(client.scan(`${sandbox.home}/local/`, { concurrency: 64 })));
    most = Math.max(most, ++open);
    await new Promise((resolve) => setTimeout(resolve, 20));
    open--;
  };
  const onWarning = (text) => warnings.call.push(text);
  assert.equal((await Array.fromAsync(client.scan(`${web.url}/d/`, { onWarning }))).length, 60);
  assert.ok(most <= 6, `${most} requests`);
  await client.du(`${web.url}/d/`, { onWarning });
  assert.deepEqual(warnings.client, []);
  assert.deepEqual(warnings.call.map((text) => text.startsWith("Left out")), [true, true]);
});
