/**
 * Runs the tests: `test [FILE…] [FLAG…]`, with the flags of `deno test`. They start s3peek thousands
 * of times, so they share one bundle, which starts in half the time. Coverage is of the source, so a
 * run that measures it has no bundle.
 * @module
 */
import { globSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { ROOT } from "../tests/support/sandbox.ts";
import { bundleForDenoRun } from "./release/bundle.ts";

// With V8's default young heap, the tests spend a tenth of their time on collecting it.
const V8_FLAGS = "--v8-flags=--min-semi-space-size=32,--no-allocation-site-pretenuring";
const FILES_IN_GROUP = 6;

/**
 * Writes modules that each import a few test files, and gives their names. Deno would load and
 * compile the library, and build the demo archive, anew for each file.
 */
function writeGroups(folder: string): string[] {
  const files = globSync("tests/**/*_test.ts", { cwd: ROOT }).sort();
  const groups = Map.groupBy(files, (_, at) => Math.floor(at / FILES_IN_GROUP));
  return Array.from(groups, ([number, group]) => {
    const name = `group_${String(number).padStart(2, "0")}.ts`;
    const urls = group.map((file) => JSON.stringify(pathToFileURL(`${ROOT}/${file}`)));
    Deno.writeTextFileSync(`${folder}/${name}`, urls.map((url) => `import ${url};\n`).join(""));
    return name;
  });
}

const folder = await Deno.makeTempDir({ prefix: "s3peek-tests-" });
try {
  const env: Record<string, string> = Deno.env.has("DENO_COVERAGE_DIR") ? {} : {
    S3PEEK_TEST_BUNDLE: await bundleForDenoRun(`${folder}/bundle`),
    // Many tests wait for a timeout or a retry, which leaves a core free.
    DENO_JOBS: Deno.env.get("DENO_JOBS") ?? String(navigator.hardwareConcurrency + 1),
  };
  const namesFiles = Deno.args.some((word) => /^(\.\/)?tests\b/.test(word));
  const flags = ["-A", "--no-check", "--parallel", "--config", `${ROOT}/deno.json`, V8_FLAGS];
  const args = ["test", ...flags, ...namesFiles ? [] : writeGroups(folder), ...Deno.args];
  const cwd = namesFiles ? ROOT : folder;
  // Ctrl-C reaches the tests too, and the folder is removed once they have ended.
  Deno.addSignalListener("SIGINT", () => {});
  Deno.exitCode = (await new Deno.Command(Deno.execPath(), { args, cwd, env }).spawn().status)
    .code;
} finally {
  await Deno.remove(folder, { recursive: true });
}
Deno.exit();
