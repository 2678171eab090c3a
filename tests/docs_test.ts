import assert from "node:assert/strict";
import { PERMISSION_FLAGS } from "../src/base/manifest.ts";
import { SETTING_CHECKS } from "../src/config/settings.ts";
import { fixture } from "./support/content.ts";
import { addDemoArchive } from "./support/demo_archive.ts";
import { ok, serverTest } from "./support/expect.ts";
import { hasTool, ROOT } from "./support/sandbox.ts";
import { runScript } from "./support/script.ts";

const read = (path) => Deno.readTextFileSync(`${ROOT}/${path}`);
const PAGES = [
  "README.md",
  ...Array.from(Deno.readDirSync(`${ROOT}/docs`), ({ name }) => `docs/${name}`),
].filter((path) => path.endsWith(".md") && path !== "docs/recipes.md");

serverTest(
  "the examples in the docs and in --help run on the demo archive",
  async ({ server, sandbox }) => {
    addDemoArchive(server);
    const helps = await Promise.all(
      ["peek", "share", "ls", "du", "scan", "stat", "cat", "firefly"].map((name) =>
        ok(sandbox.run([name, "--help"]))
      ),
    );
    const examples = [...PAGES.map(read), ...helps].join("\n").match(
      /^ *s3peek .*demo-archive.*$/gm,
    );
    assert.ok(examples.length >= 25);
    for (const example of examples) {
      const output = await ok(sandbox.shell(example));
      assert.ok(output.split("\n").length > (/ (share|firefly) /.test(example) ? 1 : 2), example);
      assert.doesNotMatch(output, /No \w+ matches/, example);
    }
  },
);

serverTest(
  "the library's examples are well typed, and print what the page says",
  async ({ server, sandbox }) => {
    addDemoArchive(server);
    const examples = [...read("docs/library.md").matchAll(/^```ts\n(.*?)^```/gms)].map(([, code]) =>
      code
    );
    assert.ok(examples.length >= 3);
    for (const code of examples) {
      const promised = code.match(/(?<=\/\/ → ).*/g);
      assert.deepEqual((await ok(runScript(sandbox, code))).trimEnd().split("\n"), promised);
    }
    const files = examples.map((code, at) => sandbox.write(`example_${at}.ts`, code));
    await ok(
      sandbox.exec(Deno.execPath(), ["check", "-q", "--config", `${ROOT}/deno.json`, ...files]),
    );
  },
);

/** Programs that a test machine need not have. Each does as much as shows that its arguments fit. */
const STAND_INS = {
  aws: 's3peek cat "$3" > "$4/copy_${3##*/}"',
  sbatch: 'sh -c "$2"',
  ...Object.fromEntries(
    ["python3", "duckdb", "topcat"].map((name) => [name, "test -s frames.csv"]),
  ),
};

serverTest("the recipes run on the demo archive", async ({ server, sandbox }) => {
  addDemoArchive(server);
  for (const [name, line] of Object.entries(STAND_INS)) {
    sandbox.write(`bin/${name}`, `#!/bin/sh\n${line}`);
  }
  let output = "";
  for (const [, recipe] of read("docs/recipes.md").matchAll(/^```sh\n(.*?)^```/gms)) {
    output += await ok(sandbox.shell(`set -e\n${recipe}`));
  }
  const made = (name) => Deno.readFileSync(`${sandbox.home}/${name}`);
  const rows = (name) => new TextDecoder().decode(made(name)).trimEnd().split("\n");
  for (const lead of ["", "copy_"]) {
    assert.deepEqual(made(`${lead}r0000101_wfi01_f158_cal.asdf`), fixture("sample.asdf"));
  }
  const counts = ["links.txt", "frames.csv", "all.jsonl", "shard_ac.filters", "faults.csv"];
  assert.deepEqual(counts.map((name) => rows(name).length), [2, 25, 24, 4, 4]);
  assert.match(rows("frames.csv")[1], /,F090W,161\.052,159\.\d+,-58\.\d+,$/);
  assert.match(
    output,
    /mosaic_0001\.fits +193 SCI,65 .*Deep field 1\n[^]*Npix=\d+\.parquet[^]*whole/,
  );
}, { ignore: !hasTool("curl") });

Deno.test("every link between the pages leads somewhere", () => {
  for (const page of [...PAGES, "docs/recipes.md"]) {
    for (const [link, path, anchor] of read(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)) {
      const text = read(path ? page.replace(/[^/]*$/, path) : page);
      const anchors = (text.match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
        title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

Deno.test("the docs name every setting, and the one permission set", () => {
  for (const key of Object.keys(SETTING_CHECKS)) {
    for (const path of ["docs/settings.md", ".env.example"]) {
      assert.ok(read(path).includes(`S3PEEK_${key.toUpperCase()}`), key);
    }
  }
  assert.ok(read("README.md").includes(`${PERMISSION_FLAGS.join(" ")} jsr:`));
  assert.doesNotMatch(PERMISSION_FLAGS.join(), /write|ffi|all\b/);
});
