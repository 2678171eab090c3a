import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { authServer } from "../support/auth_server.ts";
import { DENIED, fails, ok, serverTest } from "../support/expect.ts";
import { Pty } from "../support/pty.ts";

/** Set by `deno task test:real`, so that boto3 is held to the same table. */
const PYTHON = Deno.env.get("S3PEEK_TEST_PYTHON");
const BOTO =
  "import sys, boto3; boto3.Session(*[None] * 5, *sys.argv[1:]).client('s3').list_objects_v2(Bucket='b')";

const NO_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
const LS = ["ls", "s3://b/"];
const keys = (name) => `aws_access_key_id = ${name}\naws_secret_access_key = secret-of-${name}\n`;
const role = (name) => `role_arn = arn:aws:iam::123456789012:role/${name}\n`;
const ENV_KEYS = { AWS_ACCESS_KEY_ID: "ENV", AWS_SECRET_ACCESS_KEY: "secret" };
const POD = {
  AWS_ROLE_ARN: "arn:aws:iam::123456789012:role/pod",
  AWS_WEB_IDENTITY_TOKEN_FILE: "token",
};
const PROCESS = "credential_process = ./keys\n";
const LAB = `[lab]\n${keys("LAB")}`;
const READER = `[profile r]\n${role("reader")}source_profile = lab\n`;
const printsKeys = (name) =>
  `#!/bin/sh\necho '{"Version": 1, "AccessKeyId": "${name}", "SecretAccessKey": "s"}'`;
const hashed = (hash, text) => createHash(hash).update(text).digest("hex");

const SET_UPS = {
  "keys in the environment beat AWS_PROFILE": [
    { credentials: LAB, env: { ...ENV_KEYS, AWS_PROFILE: "lab" } },
    "ENV",
  ],
  "a named profile beats keys in the environment": [
    { credentials: LAB, env: ENV_KEYS, profile: "lab" },
    "LAB",
  ],
  "a role in AWS_PROFILE beats the pod's": [
    { credentials: LAB, config: READER, env: { ...POD, AWS_PROFILE: "r" } },
    "reader by LAB",
  ],
  "the pod's role beats keys in AWS_PROFILE": [
    { credentials: LAB, env: { ...POD, AWS_PROFILE: "lab" } },
    "pod by nobody",
  ],
  "a named profile's keys beat the pod's role": [
    { credentials: LAB, env: POD, profile: "lab" },
    "LAB",
  ],
  "a named profile with no credentials does not take the pod's role": [
    { config: "[profile bare]\nregion = us-east-1\n", env: POD, profile: "bare" },
    "nobody",
  ],
  "a process beats keys in config": [
    { config: `[default]\n${keys("CONFIG")}${PROCESS}` },
    "PROCESS",
  ],
  "keys in credentials beat a process": [
    { credentials: `[default]\n${keys("FILE")}`, config: `[default]\n${PROCESS}` },
    "FILE",
  ],
  "names in upper case, with colons": [
    { credentials: "[default]\nAWS_ACCESS_KEY_ID: UPPER\nAWS_SECRET_ACCESS_KEY: s\n" },
    "UPPER",
  ],
  "a quoted name in config": [
    { config: `[profile "my lab"]\n${keys("QUOTED")}`, profile: "my lab" },
    "QUOTED",
  ],
  "a name with a blank in credentials": [
    { credentials: `[my lab]\n${keys("BLANK")}`, profile: "my lab" },
    "BLANK",
  ],
  "an empty section is a profile": [
    { config: "[profile empty]\n", env: { ...ENV_KEYS, AWS_PROFILE: "empty" } },
    "ENV",
  ],
  "AWS_SECURITY_TOKEN is a session's token": [
    { env: { ...ENV_KEYS, AWS_SECURITY_TOKEN: "older-name" } },
    "ENV with older-name",
  ],
  "a role is assumed through another": [
    {
      credentials: LAB,
      config: `${READER}[profile far]\n${role("far")}source_profile = r\n`,
      profile: "far",
    },
    "reader by LAB, far by AssumeRole",
  ],
  "a role takes its keys from the environment": [
    {
      config: `[profile r]\n${role("reader")}credential_source = Environment\n`,
      env: ENV_KEYS,
      profile: "r",
    },
    "reader by ENV",
  ],
  "a profile's own web identity": [
    {
      config: `[profile w]\n${role("web")}web_identity_token_file = token\n`,
      env: POD,
      profile: "w",
    },
    "web by nobody",
  ],
};

for (
  const [name, [{ credentials = "", config = "", env, profile }, expected]] of Object.entries(
    SET_UPS,
  )
) {
  serverTest(`identity: ${name}`, async ({ server, sandbox }) => {
    await using auth = await authServer();
    sandbox.write(".aws/credentials", credentials);
    sandbox.write(".aws/config", config);
    sandbox.write("token", "a-web-identity-token");
    sandbox.write("keys", printsKeys("PROCESS"));
    const all = {
      ...NO_KEYS,
      AWS_DEFAULT_REGION: "us-east-1",
      AWS_ENDPOINT_URL_STS: auth.url,
      ...env,
    };
    const signer = () => {
      const { accessKey = "nobody", headers = {} } = server.log.splice(0)[0] ?? {};
      const roles = auth.log.splice(0).map((line) =>
        /role%2F(\w+).*( by \D+)/.exec(line).slice(1).join("")
      );
      const token = headers["x-amz-security-token"];
      if (roles.length > 0) assert.match(accessKey, /^AssumeRole/);
      return roles.join(", ") || (token ? `${accessKey} with ${token}` : accessKey);
    };
    await sandbox.run(profile ? [...LS, "--profile", profile] : LS, all);
    assert.equal(signer(), expected);
    if (!PYTHON) return;
    const { stderr } = await sandbox.exec(PYTHON, ["-c", BOTO, ...profile ? [profile] : []], all);
    assert.match(stderr, expected === "nobody" ? /NoCredentialsError/ : /^$/);
    assert.equal(signer(), expected);
  });
}

serverTest("STS is asked at the named profile's endpoint", async ({ server, sandbox }) => {
  await using auth = await authServer();
  sandbox.write(".aws/credentials", LAB);
  sandbox.write(".aws/config", `${READER}endpoint_url = ${auth.url}\n`);
  // Should the endpoint be missed, the request ends at this proxy.
  const env = {
    AWS_ENDPOINT_URL: undefined,
    AWS_ENDPOINT_URL_S3: server.url,
    HTTPS_PROXY: "http://127.0.0.1:9",
  };
  await ok(sandbox.run([...LS, "--profile", "r"], env));
  assert.deepEqual([auth.log.length, server.log[0].accessKey], [1, "AssumeRole1"]);
});

serverTest(
  "a login session is read while it lasts, and then renewed by the AWS CLI",
  async ({ server, sandbox }) => {
    const session = "arn:aws:iam::123456789012:user/reader";
    sandbox.write(".aws/config", `[default]\nlogin_session = ${session}\n`);
    const save = (expiresAt) =>
      sandbox.write(
        `.aws/login/cache/${hashed("sha256", session)}.json`,
        JSON.stringify({
          accessToken: { accessKeyId: "SAVED", secretAccessKey: "s", sessionToken: "t", expiresAt },
        }),
      );
    save("2999-01-01T00:00:00Z");
    await ok(sandbox.run(LS, NO_KEYS));
    save("2020-01-01T00:00:00Z");
    await fails(
      sandbox.run(LS, NO_KEYS),
      DENIED,
      /renewed by the AWS CLI.*aws login --profile default/,
    );
    sandbox.write("bin/aws", printsKeys("RENEWED"));
    await ok(sandbox.run(LS, NO_KEYS));
    assert.deepEqual(server.log.map(({ accessKey }) => accessKey), ["SAVED", "RENEWED"]);
  },
);

serverTest(
  "an old SSO token is refreshed by the AWS CLI, or else in memory",
  async ({ server, sandbox }) => {
    await using auth = await authServer();
    sandbox.write(
      ".aws/config",
      "[default]\nsso_session = uni\nsso_account_id = 1\nsso_role_name = R\n" +
        "[sso-session uni]\nsso_start_url = https://sso.invalid/start\nsso_region = us-east-1\n",
    );
    const token = {
      accessToken: "old",
      expiresAt: "2020-01-01T00:00:00Z",
      refreshToken: "r",
      clientId: "c",
      clientSecret: "s",
    };
    sandbox.write(`.aws/sso/cache/${hashed("sha1", "uni")}.json`, JSON.stringify(token));
    const env = { ...NO_KEYS, AWS_ENDPOINT_URL: auth.url, AWS_ENDPOINT_URL_S3: server.url };
    await ok(sandbox.run(LS, env));
    assert.match(auth.log.at(-1), /by refreshed$/);
    sandbox.write("bin/aws", printsKeys("RENEWED"));
    await ok(sandbox.run(LS, env));
    assert.deepEqual(server.log.map(({ accessKey }) => accessKey), ["sso1", "RENEWED"]);
  },
);

serverTest(
  "an MFA code is asked for before the browser starts, and only on a terminal",
  async ({ bucket, sandbox }) => {
    await using auth = await authServer();
    bucket.put("first", "");
    sandbox.write(".aws/credentials", LAB);
    sandbox.write(".aws/config", `${READER}mfa_serial = arn:aws:iam::123456789012:mfa/phone\n`);
    const env = { AWS_ENDPOINT_URL_STS: auth.url };
    await fails(
      sandbox.run([...LS, "--profile", "r"], env),
      DENIED,
      /needs an MFA code.*export-credentials --profile r/,
    );
    await using pty = await Pty.start(sandbox, ["s3://b/", "--profile", "r"], { env });
    await pty.waitFor("MFA code for");
    assert.equal(pty.terminal.buffer.active.type, "normal");
    pty.send("123456\r");
    await pty.waitFor("first");
    assert.deepEqual(auth.log.map((line) => /TokenCode=(\d+)/.exec(line)[1]), ["123456"]);
  },
);
