import assert from "node:assert/strict";
import { sparse } from "../support/content.ts";
import { DENIED, fails, json, ok, serverTest } from "../support/expect.ts";
import { s3Error } from "../support/s3_replies.ts";
import { S3Server } from "../support/s3_server.ts";
import { document, element } from "../support/s3_xml.ts";
import { TEST_KEYS } from "../support/sandbox.ts";

const LS = ["ls", "s3://b/"];

serverTest("no request and no link has an x-id", async ({ server, bucket, sandbox }) => {
  bucket.put("a.json", "{}");
  const outputs = [];
  for (const command of ["peek", "stat", "cat", "share", "ls"]) {
    outputs.push(await ok(sandbox.run([command, "s3://b/a.json"])));
  }
  assert.doesNotMatch([...outputs, ...server.log.map(({ query }) => query)].join(), /x-id/);
});

serverTest(
  "an object that is sent in place of its tags is asked for once, and dropped",
  async ({ server, bucket, sandbox }) => {
    const body = sparse(2 ** 31);
    bucket.put("a", body);
    server.intercept = ({ query }) => query.has("tagging") ? { status: 200, body } : undefined;
    const { code, stderr } = await sandbox.run(["stat", "s3://b/a"]);
    assert.match(stderr, /Tags are left out/);
    assert.deepEqual([code, server.log.length, server.bytesSent < 2 ** 26], [0, 2, true]);
  },
);

serverTest("a region is found where the refusal does not name it", async ({ server, sandbox }) => {
  const refusals = [
    s3Error(307, "TemporaryRedirect"),
    s3Error(400, "IllegalLocationConstraintException"),
  ];
  for (const refusal of refusals) {
    server.log = [];
    server.intercept = ({ method, region }) => {
      if (method === "HEAD") {
        return { status: 400, headers: { "x-amz-bucket-region": "af-south-1" } };
      }
      if (region !== "af-south-1") return refusal;
    };
    await ok(sandbox.run(LS));
    assert.deepEqual(server.log.map(({ method, region }) => `${method} ${region}`), [
      "GET us-east-1",
      "HEAD us-east-1",
      "GET af-south-1",
    ]);
  }
});

serverTest("a bucket is asked for with no slash after it", async ({ server, sandbox }) => {
  await ok(sandbox.run(LS));
  assert.match(server.log[0].url, /^\/b\?/);
});

serverTest("the bucket list follows a store to its own region", async ({ server, sandbox }) => {
  const code = element("Code", "AuthorizationHeaderMalformed");
  const refusal = { status: 400, body: document("Error", code, element("Region", "garage")) };
  server.intercept = ({ region }) => region === "garage" ? undefined : refusal;
  assert.equal(await ok(sandbox.run(["ls", "--uris"])), "s3://b/\n");
});

serverTest("a store whose seeks go astray still gives every key", async (given) => {
  const { server, bucket, sandbox } = given;
  const column = { name: "id", type: "long", nullable: true, metadata: {} };
  const schemaString = JSON.stringify({ type: "struct", fields: [column] });
  const log = (name) => `t/_delta_log/${name}`;
  for (let version = 0; version < 700; version++) {
    const add = { path: `${version}.parquet`, size: 1, stats: '{"numRecords":1}' };
    const protocol = { minReaderVersion: 1, minWriterVersion: 2 };
    const actions = [{ protocol }, { metaData: { schemaString, partitionColumns: [] } }, { add }];
    const text = actions.map((action) => JSON.stringify(action)).join("\n");
    bucket.put(log(`${String(version).padStart(20, "0")}.json`), text);
  }
  bucket.put(log("_last_checkpoint"), '{"version":300}');
  server.quirks = { pageSize: 100, startAfterPrefix: "upstream/" };
  const keys = await ok(sandbox.run(["ls", "-r", "s3://b/", "--uris"]));
  assert.equal(keys.trim().split("\n").length, 701);
  const [table] = (await json(sandbox.run(["peek", "s3://b/t/", "--all", "-o", "json"]))).headers;
  assert.deepEqual([table.version, table.num_rows], [699, 700]);
});

serverTest("FIPS and dual-stack settings leave an endpoint alone", async ({ sandbox }) => {
  await ok(sandbox.run(LS, { AWS_USE_FIPS_ENDPOINT: "true", AWS_USE_DUALSTACK_ENDPOINT: "true" }));
});

serverTest("a profile or a bucket table can ask for virtual hosts", async ({ server, sandbox }) => {
  server.bucket("lab");
  const hostOf = async () => {
    await ok(
      sandbox.run(["ls", "s3://lab/"], {
        AWS_ENDPOINT_URL: "http://store.test",
        HTTP_PROXY: server.url,
      }),
    );
    return server.log.at(-1).headers.host;
  };
  assert.equal(await hostOf(), "store.test");
  sandbox.write(".aws/config", "[default]\ns3 =\n  addressing_style = virtual\n");
  assert.equal(await hostOf(), "lab.store.test");
  sandbox.configure('[buckets.lab]\naddressing_style = "path"');
  assert.equal(await hostOf(), "store.test");
});

serverTest("throttling is retried whatever its status", async ({ server, sandbox }) => {
  server.intercept = () => server.log.length < 3 ? s3Error(400, "Throttling") : undefined;
  await ok(sandbox.run(LS));
  assert.equal(server.log.length, 3);
});

serverTest(
  "the bucket list is paged only where the store wants that",
  async ({ server, sandbox }) => {
    const names = async () => (await ok(sandbox.run(["ls", "--uris"]))).trim().split("\n");
    server.intercept = ({ query }) => query.size > 0 ? s3Error(400, "InvalidArgument") : undefined;
    assert.deepEqual(await names(), ["s3://b/"]);
    server.intercept = ({ query }) => {
      if (!query.has("max-buckets")) {
        return s3Error(
          400,
          "InvalidRequest",
          "Use a paginated request",
        );
      }
      const isLast = query.has("continuation-token");
      const row = `<Buckets><Bucket>${element("Name", isLast ? "two" : "one")}</Bucket></Buckets>`;
      return {
        status: 200,
        body: document("ListAllMyBucketsResult", row, !isLast && element("ContinuationToken", "t")),
      };
    };
    assert.deepEqual(await names(), ["s3://one/", "s3://two/"]);
  },
);

for (const name of ["fast--use1-az4--x-s3", "point--use1-az4--xa-s3"]) {
  serverTest(
    `a directory bucket is read through a session: ${name}`,
    async ({ server, sandbox }) => {
      const files = ["f2.json", "f1.json", "g1.json"];
      for (const file of files) server.bucket(name).put(`d/${file}`, "{}");
      const session = {
        AccessKeyId: "SESSION",
        SecretAccessKey: "s",
        SessionToken: "session-token",
        Expiration: new Date(Date.now() + 300_000).toISOString(),
      };
      server.intercept = ({ key, query }) => {
        if (query.has("session")) {
          const fields = Object.entries(session).map(([field, text]) => element(field, text));
          return {
            status: 200,
            body: document("CreateSessionResult", "<Credentials>", ...fields, "</Credentials>"),
          };
        }
        if (query.has("tagging") || query.has("start-after")) return s3Error(501, "NotImplemented");
        if (key) return;
        if (!query.get("prefix").endsWith("/")) return s3Error(400, "InvalidRequest");
        if (query.get("prefix") !== "d/") return;
        const at = Number(query.get("continuation-token"));
        const row = `<Contents>${element("Key", `d/${files[at]}`)}<Size>2</Size></Contents>`;
        const more = at < 2 &&
          element("IsTruncated", true) + element("NextContinuationToken", at + 1);
        return { status: 200, body: document("ListBucketResult", row, more) };
      };
      const at = `s3://${name}/d/`;
      const listed = async (pattern) =>
        (await ok(sandbox.run(["ls", at + pattern, "--uris"]))).replaceAll(at, "").trim().split(
          "\n",
        ).sort();
      assert.deepEqual(await listed("f1.json"), ["f1.json"]);
      assert.deepEqual(await listed("f*.json"), ["f1.json", "f2.json"]);
      assert.deepEqual(await listed("{*.json,*1.json}"), files.toSorted());
      const { accessKey, headers } = server.log.at(-1);
      assert.deepEqual([accessKey, headers["x-amz-s3session-token"]], ["SESSION", "session-token"]);
      const link = await ok(sandbox.run(["share", `${at}f1.json`]));
      assert.match(link, new RegExp(`Credential=${TEST_KEYS.AWS_ACCESS_KEY_ID}.*s3express`));
      assert.equal((await sandbox.run(["stat", `${at}f1.json`])).stderr, "");
      server.intercept = () => s3Error(403, "AccessDenied");
      await fails(sandbox.run(["ls", at]), DENIED, /s3express:CreateSession/);
    },
  );
}

serverTest(
  "what people paste is read as an S3 location, decoded once",
  async ({ server, sandbox }) => {
    const point = "arn:aws:s3:us-east-1:123456789012:accesspoint/point";
    for (const name of ["lab", point]) server.bucket(name).put("d/a b%20.json", '{"a": 1}');
    const escaped = "d/a%20b%2520.json";
    // Should one be taken for a plain URL, the request ends at this proxy.
    const env = { HTTPS_PROXY: "http://127.0.0.1:9" };
    const objects = [
      "s3n://lab/d/a b%20.json",
      "arn:aws:s3:::lab/d/a b%20.json",
      `${point}/object/d/a b%20.json`,
      `s3://${point}/d/a b%20.json`,
      `https://eu-west-1.console.aws.amazon.com/s3/object/lab?region=eu-west-1&prefix=${escaped}`,
      `https://lab.s3.eu-west-1.amazonaws.com/${escaped.replace("%20", "+")}`,
      `https://s3.amazonaws.com/lab/${escaped}`,
      `${server.url}/lab/${escaped}`,
    ];
    for (const text of objects) {
      assert.deepEqual(
        (await json(sandbox.run(["peek", text, "-o", "json"], env))).headers[0].keys,
        ["a"],
        text,
      );
    }
    const folders = [
      "https://s3.console.aws.amazon.com/s3/buckets/lab?prefix=d/&showversions=false",
      "https://lab.s3.amazonaws.com/d/",
      `${server.url}/lab/d/`,
    ];
    for (const text of folders) {
      assert.equal(await ok(sandbox.run(["ls", text, "--uris"], env)), "s3://lab/d/a b%20.json\n");
    }
    assert.ok(server.log.every(({ accessKey }) => accessKey));
  },
);

serverTest(
  "credentials go to no other host, and a link stays a link",
  async ({ server, bucket, sandbox }) => {
    await using other = await S3Server.start();
    other.bucket("b", { isPublic: true }).put("a.json", "{}");
    await ok(sandbox.run(["peek", `${other.url}/b/a.json`]));
    bucket.put("a.json", "{}");
    await ok(sandbox.run(["peek", (await ok(sandbox.run(["share", "s3://b/a.json"]))).trim()]));
    assert.deepEqual(
      [other.log[0], server.log.at(-1)].map(({ headers }) => headers.authorization),
      [undefined, undefined],
    );
  },
);

serverTest(
  "a URL's password is never printed, and is sent only to a server that asks",
  async ({ server, sandbox }) => {
    server.bucket("b", { isPublic: true }).put("a.json", "{}");
    const at = server.url.replace("//", "//user:hunter2@");
    const commands = [
      ["peek"],
      ["peek", "-o", "json"],
      ["stat"],
      ["stat", "-o", "json"],
      ["scan"],
      [
        "ls",
      ],
      ["share"],
    ];
    for (const command of commands) {
      for (const key of ["a.json", "none.json"]) {
        const { stdout, stderr } = await sandbox.run([...command, `${at}/b/${key}`, "--verbose"]);
        assert.doesNotMatch(stdout + stderr, /hunter2/);
      }
    }
    assert.ok(server.log.every(({ headers }) => !headers.authorization));
    server.intercept = ({ headers }) =>
      headers.authorization === `Basic ${btoa("user:hunter2")}`
        ? { status: 200, body: "{}" }
        : { status: 401, headers: { "www-authenticate": 'Basic realm="lab"' }, body: "" };
    await ok(sandbox.run(["peek", `${at}/b/a.json`]));
    await fails(
      sandbox.run(["peek", `${at.replace("hunter2", "wrong")}/b/a.json`]),
      /refused/,
      /401/,
    );
  },
);
