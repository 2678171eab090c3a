import assert from "node:assert/strict";
import { loadConfig } from "../../src/config/mod.ts";
import { DEFAULTS } from "../../src/config/settings.ts";
import { Sandbox } from "../support/sandbox.ts";

async function load(toml, env = {}, flags = {}) {
  using sandbox = new Sandbox();
  sandbox.configure(toml);
  return await loadConfig({ HOME: sandbox.home, ...env }, flags);
}

Deno.test("a config.toml of 0.1.0 with every key loads whole, with a BOM and CRLF too", async () => {
  const toml = `default_expiry = "6h"
fits_max_hdus = 3
parquet_max_cols = 4
clipboard = false
page_size = 5
theme = "light"
stall_timeout = 2.5
aws_profile = "top"
aws_region = "eu-west-1"

[buckets."lab-*"]
endpoint_url = "http://localhost:9000"
aws_profile = "lab"
aws_region = "ceph"
anonymous = true
requester_pays = true
sse_c_key_file = "/keys/lab"
`;
  for (const text of [toml, `\ufeff${toml.replaceAll("\n", "\r\n")}`]) {
    const { settings, forBucket, warnings } = await load(text);
    assert.deepEqual(warnings, []);
    assert.deepEqual(Object.values(settings), ["6h", 3, 4, false, 5, "light", 2.5]);
    assert.deepEqual([forBucket("other").aws_profile, forBucket("other").aws_region], [
      "top",
      "eu-west-1",
    ]);
    assert.deepEqual(Object.values(forBucket("lab-1")), [
      "lab",
      "ceph",
      "http://localhost:9000",
      true,
      true,
      "/keys/lab",
    ]);
  }
});

Deno.test("flag, then environment, then the bucket's table, then the top of the file", async () => {
  const toml =
    'aws_profile = "top"\n[buckets."b*"]\naws_profile = "glob"\n[buckets.b]\naws_profile = "table"';
  const profile = async (bucket, env, flags) =>
    (await load(toml, env, flags)).forBucket(bucket).aws_profile;
  const env = { S3PEEK_AWS_PROFILE: "env" };
  assert.deepEqual(
    [
      await profile("b", env, { aws_profile: "flag" }),
      await profile("b", env),
      await profile("b"),
      await profile("bb"),
      await profile("c"),
    ],
    ["flag", "env", "table", "glob", "top"],
  );
});

Deno.test("the file is S3PEEK_CONFIG, else below XDG_CONFIG_HOME, else below HOME", async () => {
  using sandbox = new Sandbox();
  const size = async (env) => (await load("page_size = 1", env)).settings.page_size;
  sandbox.write("s3peek/config.toml", "page_size = 2");
  const [XDG_CONFIG_HOME, S3PEEK_CONFIG] = [
    sandbox.home,
    sandbox.write("own.toml", "page_size = 3"),
  ];
  assert.deepEqual([
    await size(),
    await size({ XDG_CONFIG_HOME }),
    await size({ XDG_CONFIG_HOME, S3PEEK_CONFIG }),
  ], [1, 2, 3]);
  assert.deepEqual((await loadConfig({ HOME: sandbox.home }, {})).settings, DEFAULTS);
  await assert.rejects(size({ S3PEEK_CONFIG: `${sandbox.home}/none` }), { detail: /no such file/ });
});

Deno.test("a bad value names the setting and where it came from", async () => {
  const cases = [
    ["page_size = 0", {}, /page_size in .*config\.toml.*from 1 to 1000/],
    ["", { S3PEEK_THEME: "blue" }, /S3PEEK_THEME.*dark or light/],
    ["", { S3PEEK_DEFAULT_EXPIRY: "9d" }, /Maximum expiry.*S3PEEK_DEFAULT_EXPIRY/],
    ["[buckets.b]\nanonymous = [1]", {}, /anonymous in \[buckets\."b"\].*true or false/],
    ["buckets = 1", {}, /buckets in .*must be a table/],
    ["a = = 1", {}, /Invalid TOML.*Line 1/],
  ];
  for (const [toml, env, words] of cases) {
    await assert.rejects(load(toml, env), ({ oneLine }) => words.test(oneLine));
  }
  assert.match(
    (await load("[buckets.a.b]\nanonymous = true")).warnings[0],
    /Unknown key "b".*needs quotes/,
  );
});

Deno.test("a host's table is found by its name or a glob, and a misplaced one is a warning", async () => {
  const { forHost, warnings } = await load(`[hosts."*.Example.org"]
token_env = "ALL"
max_requests = 2
[hosts."a.example.org"]
token_env = "OWN"
[hosts."https://b.example.org/"]
[hosts.c.org]
token_env = "LOST"`);
  assert.deepEqual(forHost("a.example.org"), { token_env: "OWN", max_requests: 2 });
  assert.deepEqual(forHost("b.example.org").token_env, "ALL");
  assert.deepEqual([forHost("example.org"), forHost("a.example.org.test")], [{}, {}]);
  assert.match(warnings[0], /needs quotes: \[hosts\."a\.b"\]/);
  assert.match(warnings[1], /Name the host alone/);
  assert.match((await load('hosts = "any"')).warnings[0], /Unknown key "hosts"/);
});
