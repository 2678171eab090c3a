import assert from "node:assert/strict";
import { PERMISSION_FLAGS } from "../src/base/manifest.ts";
import { SETTING_CHECKS } from "../src/config/settings.ts";
import { addDemoArchive } from "./support/demo_archive.ts";
import { ok, serverTest } from "./support/expect.ts";
import { ROOT } from "./support/sandbox.ts";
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
      ["peek", "share", "ls", "du", "scan", "index", "stat", "cat", "firefly"].map((name) =>
        ok(sandbox.run([name, "--help"]))
      ),
    );
    const examples = [...PAGES.map(read), ...helps].join("\n").match(
      /^ *s3peek .*demo-archive.*$/gm,
    );
    assert.ok(examples.length >= 25);
    for (const example of examples) {
      const saved = / > (\S+)$/.exec(example)?.[1];
      const output = await ok(
        sandbox.shell(saved ? `${example} && s3peek peek ${saved}` : example),
      );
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
