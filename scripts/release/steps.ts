import { PERMISSION_FLAGS } from "../../src/base/manifest.ts";
import { ROOT } from "../../tests/support/sandbox.ts";

/** Where builds go. */
export const DIST = `${ROOT}/dist`;

const V8_FLAGS = [
  // V8 starts with a young heap so small that a scan spends a tenth of its time on growing it.
  "--min-semi-space-size=8",
  // It would let each thread's young heap grow so large that it adds a tenth to an index of wide tables.
  "--max-semi-space-size=16",
  // It lets the old heap grow to four times what is in use, which is a quarter of a long run's memory.
  "--heap-growing-percent=100",
  // It takes each file's headers for long-lived data, which costs a fifth of a search of all of them.
  "--no-allocation-site-pretenuring",
];

/** The flags of the installed command and of the binary. */
export const RUNTIME_FLAGS: string[] = [
  ...PERMISSION_FLAGS,
  "--no-prompt",
  "--no-config",
  `--v8-flags=${V8_FLAGS.join(",")}`,
];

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
