import { type Outcome, type Sandbox, SOURCE_ARGS } from "./sandbox.ts";

/** Runs a script that imports `@s3peek/cli/api`, from the sandbox's home and with no right to write. */
export function runScript(sandbox: Sandbox, code: string): Promise<Outcome> {
  return sandbox.exec(Deno.execPath(), SOURCE_ARGS.with(-1, sandbox.write("script.ts", code)));
}
