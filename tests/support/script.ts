import { type Outcome, ROOT, type Sandbox } from "./sandbox.ts";

/** Runs a script that imports `@s3peek/cli/api`, from the sandbox's home and with no right to write. */
export function runScript(sandbox: Sandbox, code: string): Promise<Outcome> {
  const flags = [
    "run",
    "-q",
    "-P",
    "--no-prompt",
    "--cached-only",
    "--config",
    `${ROOT}/deno.json`,
  ];
  return sandbox.exec(Deno.execPath(), [...flags, sandbox.write("script.ts", code)]);
}
