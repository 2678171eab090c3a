import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { unzipSync } from "fflate";
import { archiveName, pack, TARGETS, WHEEL_NAME } from "../../scripts/release/archives.ts";
import { compileArguments, explainFailure, platformsOf } from "../../scripts/release/compile.ts";
import { formula } from "../../scripts/release/formula.ts";
import { install } from "../../scripts/release/install.ts";
import { prepare, releaseNotes } from "../../scripts/release/prepare.ts";
import { smoke } from "../../scripts/release/smoke.ts";
import { wheelOf } from "../../scripts/release/wheel.ts";
import { PERMISSION_FLAGS, VERSION } from "../../src/base/manifest.ts";
import { fixturePath, utf8Text } from "../support/content.ts";
import { ok } from "../support/expect.ts";
import { hasTool, ROOT, Sandbox } from "../support/sandbox.ts";

/** Packs a stand-in for each binary, and prepares a release of them in the sandbox's home. */
async function release(sandbox) {
  for (const [target, platform] of TARGETS) {
    sandbox.write(`${target}/s3peek`, `#!/bin/sh\necho ${target}`);
    await pack(`${sandbox.home}/${target}`, `${sandbox.home}/${archiveName(platform)}`);
  }
  await assert.rejects(prepare("some/where", `v${VERSION}`, sandbox.home), /There is no .*\.whl/);
  sandbox.write("bundle/main.js", "console.log(1)");
  sandbox.write(WHEEL_NAME, wheelOf(`${sandbox.home}/bundle`));
  await prepare("some/where", `v${VERSION}`, sandbox.home);
}

Deno.test("the formula has each archive's own URL and checksum", async () => {
  using sandbox = new Sandbox();
  await release(sandbox);
  const read = (name) => Deno.readTextFileSync(`${sandbox.home}/${name}`);
  for (const platform of TARGETS.values()) {
    const name = archiveName(platform);
    const sum = createHash("sha256").update(Deno.readFileSync(`${sandbox.home}/${name}`)).digest(
      "hex",
    );
    const block = read("s3peek.rb").split(`on_${platform.os} do`)[1].split(
      platform.arch === "arm64" ? "on_arm do" : "on_intel do",
    )[1];
    assert.deepEqual(block.match(/"[^"]+"/g).slice(0, 2), [
      `"https://github.com/some/where/releases/download/v${VERSION}/${name}"`,
      `"${sum}"`,
    ]);
    assert.ok(read("SHA256SUMS").includes(`${sum}  ${name}\n`));
  }
  assert.equal(
    await ok(sandbox.shell("tar -tzf s3peek-linux-arm64.tar.gz")),
    "s3peek\nLICENSE\nREADME.md\n",
  );
  await assert.rejects(
    smoke(`${sandbox.home}/s3peek-linux-arm64.tar.gz`),
    /s3peek version exited 0, and should print/,
  );
});

Deno.test("a release has a wheel that records its files, and notes whose links work", async () => {
  using sandbox = new Sandbox();
  await release(sandbox);
  const read = (name) => Deno.readFileSync(`${sandbox.home}/${name}`);
  const sumOf = (bytes, form) => createHash("sha256").update(bytes).digest(form);
  const wheel = read(WHEEL_NAME);
  assert.ok(utf8Text(read("SHA256SUMS")).includes(`${sumOf(wheel, "hex")}  ${WHEEL_NAME}\n`));
  const info = `s3peek_cli-${VERSION}.dist-info`;
  const { [`${info}/RECORD`]: record, ...files } = unzipSync(wheel);
  assert.deepEqual(utf8Text(record).trimEnd().split("\n"), [
    ...Object.entries(files).map(([path, bytes]) =>
      `${path},sha256=${sumOf(bytes, "base64url")},${bytes.length}`
    ),
    `${info}/RECORD,,`,
  ]);
  assert.match(
    utf8Text(files[`${info}/METADATA`]),
    /^Name: s3peek-cli$[^]*^Requires-Dist: deno>=/m,
  );
  const flags = utf8Text(files["s3peek_cli/deno_arguments.txt"]).split("\n");
  assert.deepEqual(flags.filter((flag) => flag.startsWith("--allow")), PERMISSION_FLAGS);
  const links = utf8Text(read("NOTES.md")).match(/(?<=\]\()[^)]*/g);
  assert.deepEqual(links.filter((link) => !link.startsWith("https://")), []);
});

Deno.test(
  "the formula is Ruby, and is pushed to the tap's branch",
  { ignore: !hasTool("ruby") || !hasTool("git") },
  async () => {
    using sandbox = new Sandbox();
    await release(sandbox);
    const output = await ok(sandbox.shell(`set -e
    git init -q --bare origin && git clone -q origin clone && cd clone
    git -c user.name=test -c user.email=test@example.invalid commit -q --allow-empty -m start
    git push -q origin HEAD:refs/heads/trunk
    '${ROOT}/scripts/release/push_formula.sh' ../s3peek.rb trunk v9
    git -C ../origin show trunk:Formula/s3peek.rb`));
    assert.equal(output, `Syntax OK\n${Deno.readTextFileSync(`${sandbox.home}/s3peek.rb`)}`);
  },
);

Deno.test("a release stops at a wrong tag, a missing archive or a missing entry", async () => {
  using sandbox = new Sandbox();
  await assert.rejects(prepare("some/where", "v99.0.0", sandbox.home), /deno\.json has/);
  await assert.rejects(
    prepare("some/where", `v${VERSION}`, sandbox.home),
    /no checksum for s3peek-macos-arm64/,
  );
  assert.throws(() => formula('a/b"; system "x', "1.0.0", new Map()), /not owner\/name/);
  assert.equal(releaseNotes("# Log\n\n## 1.0.10\n\nNew.\n\n## 1.0.1\n\nOld.\n", "1.0.1"), "Old.\n");
  assert.throws(() => releaseNotes("## 1.0.1\n", "1.0.2"), /no entry/);
});

Deno.test("compile knows its targets, and says when it has no runtime", () => {
  assert.deepEqual(
    platformsOf(["macos-arm64", "x86_64-unknown-linux-gnu"]).map(([target]) => target),
    ["aarch64-apple-darwin", "x86_64-unknown-linux-gnu"],
  );
  assert.ok(compileArguments("t", "main.js", "s3peek").includes("--no-code-cache"));
  assert.equal(platformsOf(["all"]).length, 4);
  assert.throws(() => platformsOf(["windows"]), /Unknown target/);
  assert.match(
    explainFailure("t", "error: Setting up base binary: denort-t.zip"),
    /could not download its runtime/,
  );
  assert.equal(explainFailure("t", "disk full"), "disk full");
});

// Every other test runs the same bundle, and .ci/run gives each kind of install the smoke test.
Deno.test("the installed command runs from an empty cache, and finds HDF5's code", async () => {
  using sandbox = new Sandbox();
  const args = ["peek", fixturePath("demo/tas.nc")];
  const env = { DENO_DIR: `${sandbox.home}/cache`, DENO_COVERAGE_DIR: undefined };
  assert.match(await ok(sandbox.exec(await install(sandbox.home), args, env)), /every month/);
});
