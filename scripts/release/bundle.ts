/**
 * Builds dist/bundle/: the program and its libraries, split so that a command loads what it uses.
 * @module
 */
import {
  DEFER_NODE_MODULES,
  extractWasm,
  HIDE_LAZY_IMPORTS,
  noLongerMatches,
  REPLACE_EMITTER,
  rewrite,
} from "./start_up.ts";
import { DIST, script, step } from "./steps.ts";

/** Fills `folder` anew with the bundle, and gives the file to run. */
export async function bundle(folder: string): Promise<string> {
  // Chunks are named by their content, so an earlier build's would pile up.
  await Deno.remove(folder, { recursive: true }).catch(() => {});
  const flags = ["bundle", "-q", "--frozen-lockfile", "--minify"];
  // With this condition the AWS SDK's packages resolve to one build each, and not to two.
  const env = { DENO_CONDITIONS: "module" };
  await step(Deno.execPath(), [...flags, "--code-splitting", "--outdir", folder, "src/main.ts"], {
    env,
  });
  await rewrite(folder, [...DEFER_NODE_MODULES, REPLACE_EMITTER]);
  // The signer shares chunks with the SDK's client, and with them 60 ms of Node's modules. Its
  // build for browsers needs none.
  const signer = [...Deno.readDirSync(folder)].find(({ name }) => name.startsWith("signer-"));
  if (!signer) throw noLongerMatches(["the signer's chunk"]);
  const output = ["--platform", "browser", "-o", `${folder}/${signer.name}`];
  await step(Deno.execPath(), [...flags, ...output, "src/s3/signer.ts"]);
  return `${folder}/main.js`;
}

/** As {@link bundle}, with the further rewrites that `deno compile` cannot take. */
export async function bundleForDenoRun(folder: string): Promise<string> {
  const program = await bundle(folder);
  await rewrite(folder, [HIDE_LAZY_IMPORTS, extractWasm(folder, "hdf5.wasm")]);
  return program;
}

if (import.meta.main) await script(async () => console.log(await bundle(`${DIST}/bundle`)));
