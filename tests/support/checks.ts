import { createHash } from "node:crypto";
import { type CheckOptions, type CheckResult, connect } from "../../src/mod.ts";
import type { Body } from "./content.ts";
import { serverTest } from "./expect.ts";

type Given = Parameters<Parameters<typeof serverTest>[1]>[0];

/** What a test of `check` gets beside the server. */
interface Checking {
  /** Stores some files in the bucket `b`. */
  put(files: Record<string, Body>): void;
  /** Checks a path in that bucket, and gives the results by key. */
  check(path: string, options?: CheckOptions): Promise<Record<string, CheckResult>>;
  /** The same, with only each file's status, or the kinds of its problems if it has any. */
  verdicts(path: string, options?: CheckOptions): Promise<Record<string, string>>;
  warnings: string[];
}

/** A test that checks files on our server through the library. */
export function checkTest(name: string, body: (given: Given & Checking) => Promise<void>): void {
  serverTest(name, async (given) => {
    const warnings: string[] = [];
    await using client = await connect({
      env: given.sandbox.options([]).env,
      onWarning: (message, _, level) => level === "warning" && warnings.push(message),
    });
    const check: Checking["check"] = async (path, options) => {
      const results = await Array.fromAsync(client.check(`s3://b/${path}`, options));
      return Object.fromEntries(results.map((one) => [one.s3_uri.slice("s3://b/".length), one]));
    };
    await body({
      ...given,
      warnings,
      check,
      put(files) {
        // This tag does not look like an MD5, and so leaves a file to its format's own checks.
        for (const [key, body] of Object.entries(files)) {
          given.bucket.put(key, body, { etag: "1-2" });
        }
      },
      verdicts: async (path, options) =>
        Object.fromEntries(
          Object.entries(await check(path, options)).map(([key, { status, problems }]) => [
            key,
            problems.map(({ kind }) => kind).join() || status,
          ]),
        ),
    });
  });
}

/** A digest in hexadecimal. */
export function digestOf(algorithm: string, bytes: string | Uint8Array): string {
  return createHash(algorithm).update(bytes).digest("hex");
}

/** A copy with one bit changed. A negative offset counts from the end. */
export function flipped(bytes: Uint8Array, offset: number): Uint8Array {
  return bytes.with(offset, (bytes.at(offset) ?? 0) ^ 1);
}
