/**
 * Failures of STS and SSO that the loopback servers do not produce. The SDK's clients are mocked,
 * and S3 is the test server, so each test can see what reached the bucket.
 * @module
 */
import { GetRoleCredentialsCommand, SSOClient } from "@aws-sdk/nested-clients/sso";
import {
  AssumeRoleCommand,
  AssumeRoleWithWebIdentityCommand,
  STSClient,
} from "@aws-sdk/nested-clients/sts";
import { mockClient } from "aws-sdk-client-mock";
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { connect } from "../../src/mod.ts";
import { DENIED, serverTest } from "../support/expect.ts";

const ROLE = "arn:aws:iam::123456789012:role/reader";
const CONFIG = `[profile base]
aws_access_key_id = BASE
aws_secret_access_key = base-secret-access-key
[profile role]
role_arn = ${ROLE}
source_profile = base
[profile sso]
sso_start_url = https://sso.example/start
sso_region = us-east-1
sso_account_id = 123456789012
sso_role_name = Reader
`;

const sdkError = (name, message) => Object.assign(new Error(message), { name });
const inMinutes = (count) => new Date(Date.now() + count * 60_000);
const keysOf = (AccessKeyId, Expiration) => ({
  Credentials: { AccessKeyId, SecretAccessKey: "s", SessionToken: "t", Expiration },
});

/** A test that gets the two mocks, and `open`, which connects as a profile. */
function mockTest(name, body) {
  serverTest(name, async ({ server, bucket, sandbox }) => {
    bucket.put("a.json", "{}");
    sandbox.write(".aws/config", CONFIG);
    const { AWS_ACCESS_KEY_ID: _, ...env } = sandbox.env;
    const open = (profile, more) => connect({ profile, env: { ...env, ...more } });
    const [sts, sso] = [STSClient, SSOClient].map((client) => mockClient(client));
    const saveToken = (token) => {
      const id = createHash("sha1").update("https://sso.example/start").digest("hex");
      sandbox.write(`.aws/sso/cache/${id}.json`, JSON.stringify(token));
    };
    try {
      await body({ server, sandbox, open, saveToken, sts, sso });
    } finally {
      for (const mock of [sts, sso]) mock.restore();
    }
  });
}

const denial = (detail) => ({ kind: "denied", message: DENIED, detail });

mockTest(
  "a role that cannot be assumed does not fall back to its source",
  async ({ server, open, sts }) => {
    await using client = await open("role");
    sts.on(AssumeRoleCommand).rejects(
      sdkError("RegionDisabledException", "STS is not activated in this region."),
    );
    await assert.rejects(
      client.peek("s3://b/a.json"),
      denial(/profile "role" \(assume-role\): STS is not activated/),
    );
    sts.on(AssumeRoleCommand).resolves({ Credentials: { AccessKeyId: "HALF" } });
    await assert.rejects(client.peek("s3://b/a.json"), denial(/the answer lacks a key/));
    assert.deepEqual(server.log, []);

    sts.on(AssumeRoleCommand).resolves(keysOf("ROLE", inMinutes(60)));
    await client.peek("s3://b/a.json");
    assert.deepEqual(server.log.map(({ accessKey }) => accessKey), ["ROLE"]);
  },
);

mockTest(
  "a failed renewal keeps the credentials that still work",
  async ({ server, open, sts }) => {
    await using client = await open("role");
    sts.on(AssumeRoleCommand).resolvesOnce(keysOf("FIRST", inMinutes(60))).rejects(
      sdkError("Throttling", "Rate exceeded"),
    );
    await client.peek("s3://b/a.json");
    const { now } = Date;
    try {
      Date.now = () => now() + 57 * 60_000;
      await client.peek("s3://b/a.json");
      Date.now = () => now() + 61 * 60_000;
      await assert.rejects(client.peek("s3://b/a.json"), denial(/Rate exceeded/));
    } finally {
      Date.now = now;
    }
    assert.deepEqual(server.log.map(({ accessKey }) => accessKey), ["FIRST", "FIRST"]);
    assert.equal(sts.commandCalls(AssumeRoleCommand).length, 3);
  },
);

mockTest(
  "a pod whose identity provider is down is told so",
  async ({ server, sandbox, open, sts }) => {
    const token = sandbox.write("token", "jwt");
    await using client = await open(undefined, {
      AWS_ROLE_ARN: ROLE,
      AWS_WEB_IDENTITY_TOKEN_FILE: token,
    });
    sts.on(AssumeRoleWithWebIdentityCommand, { WebIdentityToken: "jwt" })
      .rejects(sdkError("IDPCommunicationErrorException", "The identity provider did not answer"));
    await assert.rejects(
      client.peek("s3://b/a.json"),
      denial(/web identity .* did not answer\. Check the token/),
    );
    assert.deepEqual(server.log, []);
  },
);

mockTest("a revoked SSO session says how to log in again", async ({ open, saveToken, sso }) => {
  saveToken({ accessToken: "revoked", expiresAt: inMinutes(60) });
  sso.on(GetRoleCredentialsCommand).rejects(
    sdkError("UnauthorizedException", "Session token not found"),
  );
  await using client = await open("sso");
  await assert.rejects(
    client.peek("s3://b/a.json"),
    denial(/token not found\. Log in again: aws sso login --profile sso/),
  );
});
