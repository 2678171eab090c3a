import assert from "node:assert/strict";
import { ok } from "./support/expect.ts";
import { libraryExamples } from "./support/manual.ts";
import { ROOT, Sandbox } from "./support/sandbox.ts";

// They are checked together, since each check goes through the whole library.
Deno.test("the manual's programs, and the one written for 0.3.0, are well typed", async () => {
  using sandbox = new Sandbox();
  const programs = [
    ...libraryExamples(),
    Deno.readTextFileSync(`${ROOT}/tests/compat/library_0_3.ts`),
  ];
  assert.ok(programs.length >= 4);
  const files = programs.map((code, at) => sandbox.write(`program_${at}.ts`, code));
  await ok(
    sandbox.exec(Deno.execPath(), ["check", "-q", "--config", `${ROOT}/deno.json`, ...files]),
  );
});
