/**
 * Installs s3peek as ROOT/bin/s3peek, with its own copy of Deno in ROOT/share/s3peek: `install [--root ROOT]`.
 * Nothing in ROOT names its own path, so it can be moved.
 * @module
 */
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { bundleForDenoRun } from "./bundle.ts";
import { DENO_RUN } from "./runtime.ts";
import { script } from "./steps.ts";

/** The command finds its folder from its own place, following any links to it. */
const COMMAND = `#!/bin/sh
self=$0
case $self in */*) ;; *) self=./$self ;; esac
while [ -L "$self" ]; do
  target=$(command -p readlink "$self") || exit
  case $target in /*) self=$target ;; *) self=\${self%/*}/$target ;; esac
done
folder=\${self%/*}/../share/s3peek
DENO_NO_PACKAGE_JSON=1 DENO_NO_UPDATE_CHECK=1 exec "$folder/deno" ${
  DENO_RUN.join(" ")
} "$folder/main.js" "$@"
`;

/** Installs below `root`, and gives the command's path. */
export async function install(root: string): Promise<string> {
  const folder = `${root}/share/s3peek`;
  // Built beside it, so that a failed build leaves the installed one as it was.
  const built = `${folder}.new`;
  await bundleForDenoRun(built);
  // The Deno that runs this may lie in npm's cache, which can be cleared at any time.
  await Deno.copyFile(Deno.execPath(), `${built}/deno`);
  await Deno.remove(folder, { recursive: true }).catch(() => {});
  await Deno.rename(built, folder);
  const command = `${root}/bin/s3peek`;
  await Deno.mkdir(`${root}/bin`, { recursive: true });
  await Deno.writeTextFile(command, COMMAND, { mode: 0o755 });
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
