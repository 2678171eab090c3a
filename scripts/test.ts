/**
 * Runs the tests: `test [FILE…] [FLAG…]`, with the flags of `deno test`. They start s3peek thousands
 * of times, so they share one bundle, which starts in half the time. Coverage is of the source, so a
 * run that measures it has no bundle.
 * @module
 */
import { ROOT } from "../tests/support/sandbox.ts";
import { bundleForDenoRun } from "./release/bundle.ts";

// With V8's default young heap, the tests spend a tenth of their time on collecting it.
const V8_FLAGS = "--v8-flags=--min-semi-space-size=32,--no-allocation-site-pretenuring";
const DENO_TEST = ["test", "-A", "--no-check", "--parallel", V8_FLAGS];

const folder = await Deno.makeTempDir({ prefix: "s3peek-bundle-" });
try {
  const env: Record<string, string> = Deno.env.has("DENO_COVERAGE_DIR") ? {} : {
    S3PEEK_TEST_BUNDLE: await bundleForDenoRun(folder),
    // Many tests wait for a timeout or a retry, which leaves a core free.
    DENO_JOBS: Deno.env.get("DENO_JOBS") ?? String(navigator.hardwareConcurrency + 1),
  };
  const namesFiles = Deno.args.some((word) => /^(\.\/)?tests\b/.test(word));
  const args = [...DENO_TEST, ...namesFiles ? [] : ["tests/"]];
  const tests = new Deno.Command(Deno.execPath(), {
    args: [...args, ...Deno.args],
    cwd: ROOT,
    env,
  });
  // Ctrl-C reaches the tests too, and the folder is removed once they have ended.
  Deno.addSignalListener("SIGINT", () => {});
  Deno.exitCode = (await tests.spawn().status).code;
} finally {
  await Deno.remove(folder, { recursive: true });
}
Deno.exit();
