import manifest from "../../deno.json" with { type: "json" };
import { ROOT } from "../../tests/support/sandbox.ts";

/** The version that is being built. */
export const VERSION: string = manifest.version;

/** Where builds go. */
export const DIST = `${ROOT}/dist`;

/** The one permission set, from deno.json, as flags for where that file is not at hand. */
export const PERMISSION_FLAGS: string[] = Object.entries(manifest.permissions.default)
  .map(([name, scope]) => `--allow-${name}${Array.isArray(scope) ? `=${scope.join(",")}` : ""}`);

/** The flags of the installed command and of the binary. */
export const RUNTIME_FLAGS: string[] = [...PERMISSION_FLAGS, "--no-prompt", "--no-config"];

/** Runs a program, and gives its output. A failure throws with all that it printed. */
export async function step(
  program: string,
  args: string[],
  options: Deno.CommandOptions = {},
): Promise<string> {
  const { success, stdout, stderr } = await new Deno.Command(program, {
    args,
    cwd: ROOT,
    ...options,
  }).output();
  const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
  if (!success) {
    throw new Error(`${program} ${args.join(" ")} failed:\n${text(stdout)}${text(stderr)}`);
  }
  return text(stdout);
}

/** Runs a script's work. An error is printed as its message alone, and exits 1. */
export async function script(work: () => Promise<void>): Promise<void> {
  try {
    await work();
  } catch (error) {
    console.error(error instanceof Error ? error.message : error);
    Deno.exit(1);
  }
}
