import assert from "node:assert/strict";
import { concat } from "../../src/base/bytes.ts";
import { Backoff, TransientError } from "../../src/net/retry.ts";
import { seededRandom } from "../support/content.ts";
import { ok, serverTest } from "../support/expect.ts";
import { IndexBench } from "../support/indexing.ts";
import { runScript } from "../support/script.ts";

/** Enough that does not compress for an index to have several chunks. */
function putMany(bucket) {
  const random = seededRandom(1);
  for (let at = 0; at < 400; at++) {
    bucket.put(`${at}.json`, JSON.stringify(Array.from({ length: 200 }, random)));
  }
}

const SCRIPTS = {
  "a stat is aborted on a connection that was used before": `
    await client.stat("s3://b/0.json");
    const signal = AbortSignal.timeout(200);
    await client.stat("s3://b/silent", { signal }).catch(() => {});`,
  "a stat is still waiting": `
    await client.stat("s3://b/0.json");
    client.stat("s3://b/silent").catch(() => {});
    await new Promise((resolve) => setTimeout(resolve, 200));`,
  "index() is left at its first chunk": `await client.index("s3://b/").next();`,
  "a loop over index() is left": `for await (const _ of client.index("s3://b/")) break;`,
  "cat() is left at its first chunk": `await client.cat("s3://b/stalled").next();`,
};

for (const [situation, work] of Object.entries(SCRIPTS)) {
  serverTest(`close() lets the process end when ${situation}`, async (given) => {
    const { server, bucket, sandbox } = given;
    putMany(bucket.put("stalled", "x".repeat(1e6)));
    server.intercept = ({ key }) => ({ silent: "silence", stalled: "stalled body" })[key];
    // Whatever was left behind would outlast the sandbox's patience.
    sandbox.env.S3PEEK_STALL_TIMEOUT = "3600";
    const code = `import { connect } from "@s3peek/cli/api";
      const client = await connect();
      ${work.replace('"s3://b/"', '"s3://b/*.json"')}
      await client.close();
      console.log("closed");`;
    assert.equal(await ok(runScript(sandbox, code)), "closed\n");
  });
}

Deno.test("an index that is read on after close() still ends as a valid, partial one", async () => {
  await using bench = await IndexBench.start();
  putMany(bench.bucket);
  bench.server.intercept = ({ key }) => key === "99.json" ? "silence" : undefined;
  const chunks = [];
  await assert.rejects(async () => {
    for await (const chunk of bench.client.index("s3://b/")) {
      if (chunks.push(chunk) === 1) await bench.client.close();
    }
  }, { message: "The client is closed" });
  bench.sandbox.write("a.parquet", concat(chunks));
  const { code, stderr } = await bench.sandbox.run(["scan", "--index", "a.parquet", "--uris"]);
  assert.deepEqual([code, stderr.includes("The index is partial")], [0, true]);
});

Deno.test("a wait between tries ends as soon as it is aborted", async () => {
  const stopping = new AbortController();
  const waiting = new Backoff(stopping.signal).after(new TransientError("broken", "h", "No"));
  stopping.abort("stopped");
  // Its timer could only fire after this one, which is shorter.
  const later = new Promise((resolve) => setTimeout(resolve, 0, "still waiting"));
  assert.equal(await Promise.race([waiting.catch((reason) => reason), later]), "stopped");
  await later;
});
