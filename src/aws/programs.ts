/**
 * Credentials that other programs give, or have left in their caches.
 * @module
 */
import { type Credentials, credentialsOf } from "./credentials.ts";
import { shellWords } from "./ini.ts";
import type { AwsFiles } from "./profile.ts";

/** What ends sooner than this is not worth starting on. */
const MIN_LIFE_MS = 5 * 60_000;

/** Runs a `credential_process`. */
export function processCredentials(command: string): Promise<Credentials> {
  const unquoted = command.replace(/'[^']*'|"(?:\\.|[^"\\])*"/g, "''");
  // The AWS CLI uses no shell, and the SDKs do. Only a line that makes no sense without one gets it.
  const needsShell = /^\w+=|(^|\s)~\/|\$[{(\w]|\s(\|\|?|&&|\d?>|<)|;\s/.test(unquoted) ||
    /^"?\$/.test(command);
  return fromProgram(needsShell ? ["/bin/sh", "-c", command] : shellWords(command));
}

/** Asks the AWS CLI, which can renew a session and save it. */
export function cliCredentials(profile: string): Promise<Credentials> {
  return fromProgram([
    "aws",
    "configure",
    "export-credentials",
    "--profile",
    profile,
    "--format",
    "process",
  ]);
}

/** The credentials of an `aws login` session. Renewing replaces its token, so that is left to the CLI. */
export async function loginCredentials(
  files: AwsFiles,
  profile: string,
  session: string,
): Promise<Credentials> {
  type Saved = {
    accessToken?: Partial<
      Record<"accessKeyId" | "secretAccessKey" | "sessionToken" | "expiresAt", string>
    >;
  };
  const folder = files.expand(files.env.AWS_LOGIN_CACHE_DIRECTORY || "~/.aws/login/cache");
  const keys = (await cachedJson<Saved>(folder, "SHA-256", session))?.accessToken;
  const saved = () =>
    credentialsOf({
      AccessKeyId: keys?.accessKeyId,
      SecretAccessKey: keys?.secretAccessKey,
      SessionToken: keys?.sessionToken,
      Expiration: keys?.expiresAt,
    });
  if (isValidFor(keys?.expiresAt)) return saved();
  return cliCredentials(profile).catch((error) => {
    if (isValidFor(keys?.expiresAt, 0)) return saved();
    throw new Error(`the session must be renewed by the AWS CLI, but ${error.message}`);
  });
}

/** Whether a time is more than a margin away. */
export function isValidFor(expiresAt: string | undefined, marginMs = MIN_LIFE_MS): boolean {
  return Date.parse(expiresAt?.replace(/UTC$/, "Z") ?? "") - Date.now() > marginMs;
}

/** A file of the AWS CLI's caches, which are named by a hash. Undefined if it cannot be read. */
export async function cachedJson<T>(
  folder: string,
  hash: string,
  id: string,
): Promise<T | undefined> {
  const name = new Uint8Array(await crypto.subtle.digest(hash, new TextEncoder().encode(id)))
    .toHex();
  return Deno.readTextFile(`${folder}/${name}.json`).then(JSON.parse).catch(() => undefined);
}

/** Neither the command line nor the output is ever repeated, since both may hold a secret. */
async function fromProgram([program = "", ...args]: string[]): Promise<Credentials> {
  let outcome: Deno.CommandOutput;
  try {
    outcome = await new Deno.Command(program, { args, stdin: "null" }).output();
  } catch {
    throw new Error(`${program} could not be run`);
  }
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  if (!outcome.success) throw new Error(`the command failed. ${text(outcome.stderr)}`);
  let answer;
  try {
    answer = JSON.parse(text(outcome.stdout));
  } catch {
    throw new Error("the command printed no JSON");
  }
  if (answer?.Version !== 1) throw new Error("the command's JSON is not of Version 1");
  return credentialsOf(answer);
}
