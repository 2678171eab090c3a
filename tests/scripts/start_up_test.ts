import assert from "node:assert/strict";
import {
  DEFER_NODE_MODULES,
  extractWasm,
  HIDE_LAZY_IMPORTS,
  REPLACE_EMITTER,
  rewrite,
} from "../../scripts/release/start_up.ts";
import { Sandbox } from "../support/sandbox.ts";

const IMPORTS = [
  ...["child_process", "fs", "path", "process"].map((name) => `import a from"node:${name}"`),
  'import{stripVTControlCharacters as b}from"node:util"',
  'import{createRequire as c}from"node:module"',
];

Deno.test("the build fails when any one of the start-up patterns no longer matches", async () => {
  using sandbox = new Sandbox();
  const path = sandbox.write("main.js", IMPORTS.join(";"));
  await rewrite(sandbox.home, DEFER_NODE_MODULES);
  assert.doesNotMatch(Deno.readTextFileSync(path), /import/);
  for (const [at, line] of IMPORTS.entries()) {
    const module = /node:\w+/.exec(line)[0];
    sandbox.write("main.js", IMPORTS.with(at, `import*as d from"${module}"`).join(";"));
    await assert.rejects(
      rewrite(sandbox.home, DEFER_NODE_MODULES),
      new RegExp(`has the import of ${module} in`),
    );
  }
  for (const each of [REPLACE_EMITTER, HIDE_LAZY_IMPORTS, extractWasm(sandbox.home, "a.wasm")]) {
    await assert.rejects(rewrite(sandbox.home, [each]), new RegExp(each.target));
  }
});
