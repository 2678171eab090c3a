/**
 * Builds binaries and packs them in dist/: `compile [--target T]…`, where T is one of Deno's
 * targets, a name such as `linux-arm64`, or `all`. The default is this machine's.
 * @module
 */
import { parseArgs } from "node:util";
import { VERSION } from "../../src/base/manifest.ts";
import { archiveName, pack, TARGETS, writeChecksums } from "./archives.ts";
import { bundle } from "./bundle.ts";
import { RUNTIME_FLAGS } from "./runtime.ts";
import { DIST, script, step } from "./steps.ts";

/** The platforms that some `--target` values name. */
export function platformsOf(names: string[]): [target: string, { os: string; arch: string }][] {
  return names.flatMap((name) => {
    const found = [...TARGETS].filter(([target, { os, arch }]) =>
      ["all", target, `${os}-${arch}`].includes(name)
    );
    if (found.length > 0) return found;
    throw new Error(
      `Unknown target "${name}". Use all, or one of: ${[...TARGETS.keys()].join(", ")}.`,
    );
  });
}

/** A failure of `deno compile`, in plain words where the cause is that it has no runtime. */
export function explainFailure(target: string, output: string): string {
  if (!/denort/.test(output)) return output;
  return `Cannot build for ${target}: deno compile could not download its runtime (denort).\n` +
    "No binary was made. Try again with access to Deno's downloads, or use: deno task install";
}

/** The arguments with which Deno compiles `program` to `binary`. */
export function compileArguments(target: string, program: string, binary: string): string[] {
  // A binary would keep its code cache in the temporary folder that all users share.
  const flags = [...RUNTIME_FLAGS, "--no-check", "--no-code-cache"];
  return ["compile", "-q", ...flags, "--target", target, "-o", binary, program];
}

async function compile(names: string[]): Promise<void> {
  const platforms = platformsOf(names);
  // The bundle is what gets compiled, so no lazily imported module can be left out.
  const program = await bundle(`${DIST}/bundle`);
  for (const [target, platform] of platforms) {
    const folder = `${DIST}/${target}`;
    const args = compileArguments(target, program, `${folder}/s3peek`);
    await step(Deno.execPath(), args).catch(({ message }) =>
      Promise.reject(new Error(explainFailure(target, message)))
    );
    // Given another runtime through DENORT_BIN, Deno writes a file that is no s3peek at all.
    if (
      target === Deno.build.target &&
      !(await step(`${folder}/s3peek`, ["version"]).catch(() => "")).includes(VERSION)
    ) {
      throw new Error(`The binary for ${target} does not run, so it was not packed.`);
    }
    await pack(folder, `${DIST}/${archiveName(platform)}`);
    writeChecksums(DIST);
    console.log(`${DIST}/${archiveName(platform)}`);
  }
}

if (import.meta.main) {
  await script(() => {
    const { values } = parseArgs({
      args: Deno.args,
      options: { target: { type: "string", multiple: true } },
    });
    return compile(values.target ?? [Deno.build.target]);
  });
}
