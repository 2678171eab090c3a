import type { Sandbox } from "../support/sandbox.ts";

/** The paths of other people's programs by their names, which `deno task test:real` installs. */
const PROGRAMS: Record<string, string> = JSON.parse(Deno.env.get("S3PEEK_TEST_PROGRAMS") ?? "{}");

/** Set in a run that has none of them. */
export const LACKS_PROGRAMS = Object.keys(PROGRAMS).length === 0;

/** Where the tests' ds9 saves the image that it shows, before it exits. */
export const SHOWN_BY_DS9 = "shown.fits";

/** Puts them on the sandbox's PATH. */
export function addPrograms(sandbox: Sandbox): void {
  for (const [name, path] of Object.entries(PROGRAMS)) {
    sandbox.write(`bin/${name}`, `#!/bin/sh\nexec '${path}' "$@"\n`);
  }
  // It draws on a display of its own, and listens for XPA on a file, and not on a port.
  const ds9 = `xvfb-run -a ds9 "$@" -save fits ${SHOWN_BY_DS9} -exit`;
  sandbox.write(
    "bin/ds9",
    `#!/bin/sh\nPATH=/usr/bin:/bin XPA_METHOD=local XPA_TMPDIR=~ exec ${ds9}\n`,
  );
}
