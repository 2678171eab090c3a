import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { authServer } from "../support/auth_server.ts";
import { fixture } from "../support/content.ts";
import { DENIED, fails, json, ok, serverTest } from "../support/expect.ts";
import { listen } from "../support/listen.ts";
import { Pty } from "../support/pty.ts";
import { s3Error } from "../support/s3_replies.ts";
import { S3Server } from "../support/s3_server.ts";
import { TEST_KEYS } from "../support/sandbox.ts";

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
const LS = ["ls", "s3://b/"];
const keysOf = (name) => `aws_access_key_id = ${name}\naws_secret_access_key = secret-of-${name}\n`;
const metadataAt = (url) => ({
  ...NO_KEYS,
  AWS_EC2_METADATA_DISABLED: undefined,
  AWS_EC2_METADATA_SERVICE_ENDPOINT: url,
});

function writeSso(sandbox, expiresAt) {
  const startUrl = "https://sso.invalid/start";
  sandbox.write(
    ".aws/config",
    `[profile sso]\nsso_start_url = ${startUrl}\nsso_region = us-east-1\nsso_account_id = 1\nsso_role_name = R\n`,
  );
  sandbox.write(
    `.aws/sso/cache/${createHash("sha1").update(startUrl).digest("hex")}.json`,
    JSON.stringify({ accessToken: "t", expiresAt }),
  );
}

serverTest(
  "a public bucket works without credentials, and shares as a plain URL",
  async ({ server, sandbox }) => {
    server.bucket("open", { isPublic: true }).put("a b.json", "{}");
    for (
      const [flags, env, why] of [[[], NO_KEYS, /no AWS credentials/], [
        ["--no-sign-request"],
        {},
        /--no-sign-request/,
      ]]
    ) {
      await ok(sandbox.run(["peek", "s3://open/a b.json", ...flags], env));
      const { stdout, stderr } = await sandbox.run(["share", "s3://open/a b.json", ...flags], env);
      assert.equal(stdout, `${server.url}/open/a%20b.json\n`);
      assert.match(stderr, why);
    }
    assert.ok(server.log.every(({ headers }) => !headers.authorization));
    await fails(sandbox.run(LS, NO_KEYS), DENIED, /unsigned, as no AWS credentials were found/);
  },
);

serverTest(
  "a public read works beside a silent metadata service",
  async ({ server, sandbox }) => {
    server.bucket("b", { isPublic: true });
    await using silent = await listen(() => {});
    await ok(sandbox.run(LS, metadataAt(silent.url)));
    assert.deepEqual(server.log.map(({ accessKey }) => accessKey), [undefined]);
  },
);

serverTest(
  "keys in the environment win, unless a profile is named",
  async ({ server, sandbox }) => {
    sandbox.write(".aws/credentials", `[default]\n${keysOf("DEFAULT")}[lab]\n${keysOf("LAB")}`);
    sandbox.write(
      ".aws/config",
      `[profile lab]\nregion = eu-north-1\nendpoint_url = ${server.url}\n`,
    );
    await ok(sandbox.run(LS));
    await ok(sandbox.run(LS, NO_KEYS));
    await ok(sandbox.run([...LS, "--profile", "lab"], { AWS_ENDPOINT_URL: undefined }));
    await ok(sandbox.run(LS, { S3PEEK_AWS_PROFILE: "lab", S3PEEK_AWS_REGION: "sa-east-1" }));
    await ok(
      sandbox.run(LS, {
        ...NO_KEYS,
        AWS_PROFILE: "lab",
        AWS_ENDPOINT_URL: "http://127.0.0.1:9",
        AWS_ENDPOINT_URL_S3: server.url,
      }),
    );
    assert.deepEqual(server.log.map(({ accessKey, region }) => `${accessKey} ${region}`), [
      `${TEST_KEYS.AWS_ACCESS_KEY_ID} us-east-1`,
      "DEFAULT us-east-1",
      "LAB eu-north-1",
      "LAB sa-east-1",
      "LAB eu-north-1",
    ]);
    await fails(sandbox.run([...LS, "--profile", "lob"]), DENIED, /no AWS profile "lob".*lab/);
    await fails(
      sandbox.run(LS, { AWS_SECRET_ACCESS_KEY: undefined }),
      DENIED,
      /only one of the two keys/,
    );
  },
);

serverTest("each source in the standard chain signs requests", async ({ server, sandbox }) => {
  await using auth = await authServer();
  const env = { ...NO_KEYS, AWS_ENDPOINT_URL: auth.url, AWS_ENDPOINT_URL_S3: server.url };
  const signer = async (flags, more) => {
    await ok(sandbox.run([...LS, ...flags], { ...env, ...more }));
    return server.log.at(-1).accessKey.replace(/\d+$/, "");
  };
  const role = "arn:aws:iam::123456789012:role/reader";
  assert.equal(
    await signer([], {
      AWS_ROLE_ARN: role,
      AWS_WEB_IDENTITY_TOKEN_FILE: sandbox.write("token", "jwt"),
    }),
    "AssumeRoleWithWebIdentity",
  );
  assert.equal(
    await signer([], { AWS_CONTAINER_CREDENTIALS_FULL_URI: `${auth.url}/container` }),
    "container",
  );
  assert.equal(await signer([], metadataAt(auth.url)), "instance");
  writeSso(sandbox, "2999-01-01T00:00:00Z");
  assert.equal(await signer(["--profile", "sso"]), "sso");
  const program = sandbox.write(
    "keys",
    `#!/bin/sh\necho '{"Version": 1, "AccessKeyId": "process", "SecretAccessKey": "s"}'`,
  );
  sandbox.write(
    ".aws/config",
    `[profile p]\ncredential_process = ${program}\n[profile r]\nrole_arn = ${role}\nsource_profile = p\n`,
  );
  assert.equal(await signer(["--profile", "p"], { LD_LIBRARY_PATH: "/nowhere" }), "process");
  assert.equal(await signer(["--profile", "r"]), "AssumeRole");
});

serverTest(
  "a broken source is named, and no other identity takes its place",
  async ({ server, sandbox }) => {
    writeSso(sandbox, "2020-01-01T00:00:00Z");
    await fails(
      sandbox.run([...LS, "--profile", "sso"]),
      DENIED,
      /expired.*aws sso login --profile sso/,
    );
    sandbox.write(".aws/config", "[default]\ncredential_process = /bin/sh -c 'exit 1' hunter2\n");
    const { stderr } = await fails(
      sandbox.run(LS, NO_KEYS),
      DENIED,
      /profile "default" \(credential_process\)/,
    );
    assert.doesNotMatch(stderr, /hunter2/);
    assert.equal(server.log.length, 0);
  },
);

serverTest("a long browse outlives a token's rotation", async ({ server, bucket, sandbox }) => {
  await using auth = await authServer();
  bucket.put("first", "");
  const env = {
    ...NO_KEYS,
    AWS_ENDPOINT_URL_STS: auth.url,
    AWS_ROLE_ARN: "arn:aws:iam::123456789012:role/reader",
    AWS_WEB_IDENTITY_TOKEN_FILE: sandbox.write("token", "old-jwt"),
  };
  await using pty = await Pty.start(sandbox, ["browse", "s3://b/"], { env });
  await pty.waitFor("first");
  const stale = server.log[0].accessKey;
  server.intercept = ({ accessKey }) =>
    accessKey === stale ? s3Error(400, "ExpiredToken") : undefined;
  sandbox.write("token", "new-jwt");
  bucket.put("second", "");
  pty.send("r");
  await pty.waitFor("second");
  assert.deepEqual(auth.log.map((line) => /\w+-jwt/.exec(line)[0]), ["old-jwt", "new-jwt"]);
});

serverTest(
  "a link says when temporary credentials end it, and --verbose shows no secret",
  async ({ bucket, sandbox }) => {
    await using auth = await authServer();
    bucket.put("a", "");
    const share = (env, ...flags) => sandbox.run(["share", "s3://b/a", "--verbose", ...flags], env);
    const container = { ...NO_KEYS, AWS_CONTAINER_CREDENTIALS_FULL_URI: `${auth.url}/container` };
    const { stderr } = await share(container);
    assert.match(
      stderr,
      /region us-east-1, endpoint http.*\ncredentials: from the container\nHEAD http\S+\/b\/a → 200[^]*ends early/,
    );
    assert.doesNotMatch(stderr, /from-the-mock|Signature/);
    assert.doesNotMatch((await share(container, "--expires", "30m")).stderr, /early/);
    assert.match(
      (await share({ AWS_SESSION_TOKEN: "token" })).stderr,
      /at the latest[^]*that time is unknown/,
    );
  },
);

serverTest(
  "a bucket's region is found once, and links are signed for it",
  async ({ server, sandbox }) => {
    const bucket = server.bucket("far", { region: "ap-south-1" });
    const uris = [1, 2, 3, 4, 5].map((
      index,
    ) => (bucket.put(`${index}.json`, "{}"), `s3://far/${index}.json`));
    await ok(sandbox.run(["scan", ...uris]));
    assert.deepEqual(server.log.map(({ region }) => region), [
      "us-east-1",
      ...Array(5).fill("ap-south-1"),
    ]);
    assert.match(await ok(sandbox.run(["share", uris[0]])), /%2Fap-south-1%2Fs3/);
  },
);

serverTest("bucket tables let one command span stores", async ({ server, bucket, sandbox }) => {
  await using lab = await S3Server.start();
  const customerKey = btoa("k".repeat(32));
  bucket.put("a.json", "{}");
  lab.bucket("lab-1", { requesterPays: true }).put("a.json", "{}", { customerKey });
  lab.bucket("lab-open", { isPublic: true }).put("a.json", "{}");
  sandbox.write(".aws/credentials", `[lab]\n${keysOf("LAB")}`);
  sandbox.write("key.bin", "k".repeat(32));
  const shared =
    `[buckets."lab-*"]\nendpoint_url = "${lab.url}"\naws_profile = "lab"\naws_region = "ceph"\n`;
  sandbox.configure(
    `${shared}[buckets.lab-open]\nanonymous = true\n[buckets.lab-1]\nrequester_pays = true\nsse_c_key_file = "~/key.bin"`,
  );
  const { stderr, code } = await sandbox.run([
    "scan",
    "s3://b/a.json",
    "s3://lab-1/a.json",
    "s3://lab-open/a.json",
    "--verbose",
  ]);
  assert.deepEqual([code, server.log.length, stderr.includes(customerKey)], [0, 1, false]);
  assert.deepEqual(lab.log.map(({ accessKey, region }) => `${accessKey} ${region}`).sort(), [
    "LAB ceph",
    "undefined undefined",
  ]);
  assert.equal(
    (await json(sandbox.run(["stat", "s3://lab-1/a.json", "-o", "json"]))).encryption,
    "SSE-C",
  );
  lab.bucket("lab-1").put("plain", "no key");
  assert.equal(await ok(sandbox.run(["cat", "s3://lab-1/plain"])), "no key");
  assert.equal(
    await (await fetch(await ok(sandbox.run(["share", "s3://lab-1/plain"])))).text(),
    "no key",
  );
  const keyed = await sandbox.run(["share", "s3://lab-1/a.json"]);
  assert.match(keyed.stderr, /only with the SSE-C key/);
  assert.ok(!decodeURIComponent(keyed.stdout).includes(customerKey));
  sandbox.write("key.bin", "short");
  await fails(sandbox.run(["cat", "s3://lab-1/a.json"]), /Cannot use sse_c_key_file/, /32 bytes/);
  sandbox.configure(shared);
  await fails(
    sandbox.run(["cat", "s3://lab-1/a.json", "--requester-pays"]),
    /refused/,
    /need sse_c_key_file/,
  );
});

serverTest(
  "requester pays is never turned on silently, and is signed into links",
  async ({ server, sandbox }) => {
    server.bucket("b", { requesterPays: true }).put("a", "paid");
    await fails(sandbox.run(LS), DENIED, /add --requester-pays/);
    assert.equal(server.log.length, 1);
    await ok(sandbox.run([...LS, "--requester-pays"]));
    const link = await ok(sandbox.run(["share", "s3://b/a", "--request-payer", "requester"]));
    assert.equal(await (await fetch(link)).text(), "paid");
  },
);

serverTest(
  "GetObject alone is enough to peek, share, scan and stat",
  async ({ server, sandbox }) => {
    server.bucket("b", { denies: (action) => action !== "GetObject" }).put(
      "a",
      fixture("sample.fits"),
    );
    for (const command of ["peek", "share", "scan"]) await ok(sandbox.run([command, "s3://b/a"]));
    const { code, stderr } = await sandbox.run(["stat", "s3://b/a"]);
    assert.deepEqual([code, /Tags are left out.*s3:GetObjectTagging/.test(stderr)], [0, true]);
    server.log = [];
    const empty = await sandbox.run(["cat", "s3://b/a", "--head", "0"]);
    assert.deepEqual([empty.code, empty.stderr, server.log.length], [0, "", 1]);
    for (const command of ["peek", "share"]) {
      await fails(
        sandbox.run([command, "s3://b/none"]),
        DENIED,
        /denied or missing/,
      );
    }
  },
);

serverTest("each refusal has its own cause and next step", async ({ server, sandbox }) => {
  const cases = [
    [s3Error(403, "RequestTimeTooSkewed"), /clock/, /Set the clock/],
    [s3Error(400, "ExpiredToken"), DENIED, /from the environment have expired.*Set fresh values/],
    [s3Error(403, "InvalidAccessKeyId"), DENIED, /does not know the access key/],
    [
      s3Error(403, "AccessDenied", `\x1b[2J ${TEST_KEYS.AWS_SECRET_ACCESS_KEY}`),
      DENIED,
      /said: \\x1b\[2J …\./,
    ],
    [
      { status: 200, body: "<html><body>Console</body></html>" },
      /did not answer as S3 does/,
      /web console/,
    ],
  ];
  for (const [reply, sentence, cause] of cases) {
    server.intercept = () => reply;
    await fails(sandbox.run(LS), sentence, cause);
  }
});
