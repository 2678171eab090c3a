import assert from "node:assert/strict";
import { S3Server } from "./s3_server.ts";
import { type Outcome, Sandbox } from "./sandbox.ts";
import { WebServer } from "./web_server.ts";

/** The sentence for every failure of credentials or permissions. */
export const DENIED = "AWS credentials missing or insufficient permissions";

/** The output of a run that must have worked. */
export async function ok(run: Promise<Outcome>): Promise<string> {
  const { code, stdout, stderr } = await run;
  assert.equal(code, 0, stderr);
  return stdout;
}

/** The parsed output of a run that must have worked. */
export async function json(run: Promise<Outcome>): Promise<ReturnType<typeof JSON.parse>> {
  return JSON.parse(await ok(run));
}

/** Checks a failed run's exit code, its first line, and the cause on its second. */
export async function fails(
  run: Promise<Outcome>,
  sentence: string | RegExp,
  cause: RegExp,
  code = 1,
): Promise<Outcome> {
  const outcome = await run;
  const [first = "", second = ""] = outcome.stderr.split("\n");
  if (typeof sentence === "string") assert.equal(first, `s3peek: ${sentence}`, outcome.stderr);
  else assert.match(first, sentence);
  assert.match(second, cause);
  assert.doesNotMatch(outcome.stderr, /^\s+at /m);
  assert.equal(outcome.code, code);
  return outcome;
}

/** A test that gets our server, its empty bucket `b`, and a sandbox that reaches them. */
export function serverTest(
  name: string,
  body: (
    given: { server: S3Server; bucket: ReturnType<S3Server["bucket"]>; sandbox: Sandbox },
  ) => Promise<void>,
  options: { ignore?: boolean } = {},
): void {
  Deno.test(name, options, async () => {
    await using server = await S3Server.start();
    using sandbox = new Sandbox(server.url);
    await body({ server, bucket: server.bucket("b"), sandbox });
  });
}

/** A test that gets a web server with no files, and a sandbox. */
export function webTest(
  name: string,
  body: (given: { web: WebServer; sandbox: Sandbox }) => Promise<void>,
  options: { ignore?: boolean } = {},
): void {
  Deno.test(name, options, async () => {
    await using web = await WebServer.start();
    using sandbox = new Sandbox();
    await body({ web, sandbox });
  });
}
