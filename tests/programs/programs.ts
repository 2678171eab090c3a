import type { Sandbox } from "../support/sandbox.ts";

/** The paths of other people's programs by their names, which `deno task test:real` installs. */
const PROGRAMS: Record<string, string> = JSON.parse(Deno.env.get("S3PEEK_TEST_PROGRAMS") ?? "{}");

/** Set in a run that has none of them. */
export const LACKS_PROGRAMS = Object.keys(PROGRAMS).length === 0;

/** Puts them on the sandbox's PATH. */
export function addPrograms(sandbox: Sandbox): void {
  for (const [name, path] of Object.entries(PROGRAMS)) {
    sandbox.write(`bin/${name}`, `#!/bin/sh\nexec '${path}' "$@"\n`);
  }
}
