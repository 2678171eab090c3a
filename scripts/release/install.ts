/**
 * Installs s3peek as ROOT/bin/s3peek, with no tie to the checkout: `install [--root ROOT]`.
 * @module
 */
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundle } from "./bundle.ts";
import { extractWasm, HIDE_LAZY_IMPORTS, rewrite } from "./start_up.ts";
import { RUNTIME_FLAGS, script } from "./steps.ts";

const quote = (word: string) => `'${word.replaceAll("'", `'\\''`)}'`;

/** Installs below `root`, and gives the command's path. */
export async function install(root: string): Promise<string> {
  const folder = `${root}/share/s3peek`;
  // Built beside it, so that a failed build leaves the installed one as it was.
  const built = `${folder}.new`;
  await bundle(built);
  await rewrite(built, [HIDE_LAZY_IMPORTS, extractWasm(built, "hdf5.wasm")]);
  await Deno.remove(folder, { recursive: true }).catch(() => {});
  await Deno.rename(built, folder);
  const program = `${folder}/main.js`;
  const command = `${root}/bin/s3peek`;
  // Not `deno install`, whose command needs `deno` on the PATH, where npx does not leave it.
  const shim = `#!/bin/sh
deno=${quote(Deno.execPath())}
[ -x "$deno" ] || deno=deno
DENO_NO_PACKAGE_JSON=1 DENO_NO_UPDATE_CHECK=1 exec "$deno" run -q ${RUNTIME_FLAGS.join(" ")} ${
    quote(program)
  } "$@"
`;
  await Deno.mkdir(`${root}/bin`, { recursive: true });
  await Deno.writeTextFile(command, shim, { mode: 0o755 });
  return command;
}

if (import.meta.main) {
  await script(async () => {
    const { values } = parseArgs({ args: Deno.args, options: { root: { type: "string" } } });
    const root = resolve(
      Deno.env.get("INIT_CWD") ?? ".",
      values.root ?? `${Deno.env.get("HOME")}/.local`,
    );
    console.log(`Installed ${await install(root)}`);
    if (!Deno.env.get("PATH")?.split(":").includes(`${root}/bin`)) {
      console.log(`Add ${root}/bin to your PATH.`);
    }
  });
}
