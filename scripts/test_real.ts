/**
 * Runs tests/e2e against two S3 servers that we did not write: rclone's, which checks signatures,
 * and moto, which has versions and STS. Then it checks that boto3 signs as s3peek does in each set-up
 * of credentials. It needs python3, and rclone or micromamba.
 * @module
 */
import { listen } from "../tests/support/listen.ts";
import { type Env, ROOT, Sandbox, TEST_KEYS } from "../tests/support/sandbox.ts";
import { rclone } from "./programs.ts";
import { pythonTools } from "./python_tools.ts";
import { script } from "./release/steps.ts";

async function freePort(): Promise<string> {
  await using taken = await listen(() => {});
  return new URL(taken.url).port;
}

async function untilItAnswers(url: string): Promise<void> {
  for (let tries = 0; tries < 600; tries++) {
    if (await fetch(url).then((reply) => reply.text()).then(() => true, () => false)) return;
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  throw new Error(`The server at ${url} did not start.`);
}

async function passesAgainst(
  name: string,
  program: string,
  argsFor: (port: string, home: string) => string[],
) {
  const port = await freePort();
  const endpoint = `http://127.0.0.1:${port}`;
  using sandbox = new Sandbox(endpoint);
  await Deno.mkdir(`${sandbox.home}/buckets`);
  const silent = { stdout: "null", stderr: "null" } as const;
  await using _server = new Deno.Command(program, {
    ...sandbox.options(argsFor(port, sandbox.home)),
    ...silent,
  }).spawn();
  await untilItAnswers(endpoint);
  console.log(`\nAgainst ${name}:`);
  return await passes(
    "tests/e2e",
    { S3PEEK_TEST_SERVER: name, S3PEEK_TEST_ENDPOINT: endpoint },
    endpoint,
  );
}

async function passes(tests: string, env: Env, endpoint?: string): Promise<boolean> {
  using sandbox = new Sandbox(endpoint);
  const { PATH, NO_COLOR } = Deno.env.toObject();
  const options = sandbox.options(["test", "-A", "--no-check", tests, ...Deno.args], {
    ...env,
    PATH,
    NO_COLOR,
  });
  return (await new Deno.Command(Deno.execPath(), { ...options, cwd: ROOT }).spawn().status)
    .success;
}

await script(async () => {
  const bin = await pythonTools("servers", ["moto[server]", "boto3"]);
  const key = Object.values(TEST_KEYS).join(",");
  const results = [
    await passesAgainst("rclone", await rclone(), (port, home) => {
      return ["serve", "s3", "--addr", `127.0.0.1:${port}`, "--auth-key", key, `${home}/buckets`];
    }),
    await passesAgainst(
      "moto",
      `${bin}/moto_server`,
      (port) => ["--host", "127.0.0.1", "--port", port],
    ),
    await passes("tests/aws/identity_test.ts", { S3PEEK_TEST_PYTHON: `${bin}/python` }),
  ];
  if (results.includes(false)) throw new Error("Some tests failed.");
});
