import { type Outcome, RUN_ARGS, type Sandbox } from "./sandbox.ts";

/** Runs a script that imports `@s3peek/cli/api`, from the sandbox's home and with no right to write. */
export function runScript(sandbox: Sandbox, code: string): Promise<Outcome> {
  return sandbox.exec(Deno.execPath(), RUN_ARGS.with(-1, sandbox.write("script.ts", code)));
}
