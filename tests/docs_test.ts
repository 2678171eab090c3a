import assert from "node:assert/strict";
import { PERMISSION_FLAGS } from "../src/base/manifest.ts";
import { SETTING_CHECKS } from "../src/config/settings.ts";
import { addDemoArchive } from "./support/demo_archive.ts";
import { json, ok, serverTest } from "./support/expect.ts";
import { libraryExamples, PAGES, readPage } from "./support/manual.ts";
import { KEY, Pty } from "./support/pty.ts";
import { runScript } from "./support/script.ts";

// The recipes have a test of their own.
const TEXT = PAGES.filter((path) => path !== "docs/recipes.md").map(readPage).join("");

/** Runs an example, and checks that it shows something. */
async function tryExample(sandbox, example) {
  if (/^s3peek (browse|s3:\S+\/( |$))/.test(example)) {
    await using pty = await Pty.shell(sandbox);
    await pty.press([example, KEY.enter], /\n❯ /);
    await pty.quitToShell();
    return;
  }
  const saved = / > (\S+)$/.exec(example)?.[1];
  const run = sandbox.shell(
    saved ? `${example} && s3peek peek ${saved}` : example.replace(/tar x$/, "tar xv"),
  );
  const output = await ok(run);
  // An example that has something to warn of belongs in a session, which shows what it prints.
  assert.deepEqual((await run).stderr.match(/^s3peek: warning: .*/gm), null, example);
  assert.ok(output.split("\n").length > (/ (share|firefly|check) /.test(example) ? 1 : 2), example);
  assert.doesNotMatch(output, /No \w+ matches/, example);
}

/** Copies parts of the demo archive to the names that --help uses. */
async function addOwnBucket(server, sandbox) {
  const names = [
    [/^jwst\/jw03215\/jw03215_nrca1_f090w_cal/, "images/frame"],
    [/^jwst\/jw03215\/(?!preview)/, "images/"],
    [/^survey\/mosaic_0001/, "mosaic"],
    [/^catalogs\/sources/, "catalog"],
    [/^(roman\/|scenes\/|README)/, "$1"],
    [/^catalogs\/hats\//, "hats/"],
  ];
  for (const { key } of await json(sandbox.run(["ls", "-r", "s3://demo-archive/", "-o", "json"]))) {
    const [pattern, name] = names.find(([pattern]) => pattern.test(key)) ?? [];
    const [{ content, etag }] = server.bucket("demo-archive").versionsOf(key);
    if (pattern) server.bucket("my-bucket").put(key.replace(pattern, name), content, { etag });
  }
}

serverTest("the examples in the docs and in --help run", async ({ server, sandbox }) => {
  addDemoArchive(server);
  await addOwnBucket(server, sandbox);
  sandbox.write("galaxies.csv", "name,ra,dec\nA,53.16,-27.78\n");
  const commands = "index cutout rows check summary browse peek share ls du scan stat cat firefly"
    .split(
      " ",
    );
  const helps = await Promise.all(
    [...commands.map((name) => [name]), []].map((words) => ok(sandbox.run([...words, "--help"]))),
  );
  const inHelp = helps.join("").match(/(?<=^ {2})s3peek .*/gm);
  const inPages = TEXT.match(/^s3peek .*(demo-archive|my-bucket).*$/gm);
  assert.ok(inHelp.length >= 30 && inPages.length >= 30);
  assert.doesNotMatch(inHelp.join(), /demo/);
  for (const example of new Set([...inPages, ...inHelp])) await tryExample(sandbox, example);
});

serverTest("the output that the docs show is what the commands print", async (given) => {
  addDemoArchive(given.server);
  const sessions = TEXT.match(/(?<=^```console\n).*?(?=^```)/gms);
  assert.ok(sessions.length >= 8);
  for (const step of sessions.flatMap((session) => session.split(/^\$ /m).slice(1))) {
    const [command, ...shown] = step.split(/(?<=\n)/);
    // A line that holds only an ellipsis stands for any number of lines.
    const pattern = shown.map((line) => line === "…\n" ? "(.*\\n)+" : RegExp.escape(line)).join("");
    const printed = await ok(given.sandbox.shell(`exec 2>&1; ${command}`));
    assert.match(printed, new RegExp(`^${pattern}$`), command);
  }
});

serverTest("the settings that the docs show are valid", async ({ sandbox }) => {
  const examples = TEXT.match(/(?<=^```toml\n).*?(?=^```)/gms);
  assert.ok(examples.length >= 4);
  for (const example of examples) {
    sandbox.configure(example);
    const { code, stderr } = await sandbox.run(["ls", "."]);
    assert.deepEqual([code, stderr], [0, ""], example);
  }
});

serverTest(
  "the library's examples print what the page says",
  async ({ server, sandbox }) => {
    addDemoArchive(server);
    const examples = libraryExamples();
    assert.ok(examples.length >= 3);
    for (const code of examples) {
      const promised = code.match(/(?<=\/\/ → ).*/g);
      assert.deepEqual((await ok(runScript(sandbox, code))).trimEnd().split("\n"), promised);
    }
  },
);

Deno.test("the guide can be read in 20 minutes, and the README names every page", () => {
  const guide = PAGES.filter((path) => path.startsWith("docs/guide/")).map(readPage).join("");
  assert.ok(guide.match(/\w\S*/g).length < 4000);
  const readme = readPage("README.md");
  assert.deepEqual(PAGES.slice(1).filter((path) => !readme.includes(`(${path})`)), []);
});

Deno.test("every link between the pages leads somewhere", () => {
  for (const page of [...PAGES, "CHANGELOG.md"]) {
    for (
      const [link, path, anchor] of readPage(page).matchAll(/\]\((?!http)([^)#]*)#?([^)]*)\)/g)
    ) {
      const text = readPage(path ? page.replace(/[^/]*$/, path) : page);
      const anchors = (text.match(/(?<=^#+ ).*/gm) ?? []).map((title) =>
        title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
      );
      assert.ok(!anchor || anchors.includes(anchor), `${page}: ${link}`);
    }
  }
});

Deno.test("the docs name every setting, and the one permission set", () => {
  for (const key of Object.keys(SETTING_CHECKS)) {
    for (const path of ["docs/reference/settings.md", ".env.example"]) {
      assert.ok(readPage(path).includes(`S3PEEK_${key.toUpperCase()}`), key);
    }
  }
  assert.ok(readPage("docs/releasing.md").includes(`${PERMISSION_FLAGS.join(" ")} jsr:`));
  assert.doesNotMatch(PERMISSION_FLAGS.join(), /write|ffi|all\b/);
});
