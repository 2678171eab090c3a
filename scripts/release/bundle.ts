/**
 * Builds dist/s3peek.js: the program and its libraries in one file.
 * @module
 */
import { DIST, script, step } from "./steps.ts";

/** Writes the bundle to `path`. */
export async function bundle(path: string): Promise<string> {
  // With this condition the AWS SDK's packages resolve to one build each, and not to two.
  const env = { DENO_CONDITIONS: "module" };
  await step(Deno.execPath(), [
    "bundle",
    "-q",
    "--frozen-lockfile",
    "--minify",

    "-o",
    path,
    "src/main.ts",
  ], { env });
  return path;
}

if (import.meta.main) await script(async () => console.log(await bundle(`${DIST}/s3peek.js`)));
